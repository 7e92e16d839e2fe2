// `weft-http openapi` and `weft-http client`.
import { resolve } from "node:path";
import { parseArgs } from "node:util";
import { CommandError } from "../../../backends/command";
import {
  DEFAULT_TIMEOUT_SECONDS,
  documentOutput,
  isTimeout,
  typesOutput,
  type Job,
  type Output,
} from "./job";
import { refresh } from "./refresh";
import { watch } from "./watch";

type Name = "openapi" | "client";

const OPTIONS = {
  out: { type: "string", short: "o" },
  export: { type: "string", short: "e" },
  format: { type: "string" },
  info: { type: "string" },
  "operation-ids": { type: "boolean" },
  timeout: { type: "string" },
  watch: { type: "boolean", short: "w" },
  check: { type: "boolean" },
} as const;

export async function generate(name: Name, args: string[]): Promise<void> {
  const { values, positionals } = parseArgs({ args, options: OPTIONS, allowPositionals: true });
  const [module] = positionals;
  if (module === undefined || positionals.length > 1)
    throw new CommandError(
      `weft-http ${name} takes one module, but got ${positionals.length}. Run it as in: weft-http ${name} src/api.ts`,
    );
  if (values.watch && values.check)
    throw new CommandError("--watch and --check cannot be combined. Remove either.");
  if ((values.watch || values.check) && values.out === undefined)
    throw new CommandError(`${values.watch ? "--watch" : "--check"} needs a file. Name it with --out.`);
  const timeout = Number(values.timeout ?? DEFAULT_TIMEOUT_SECONDS);
  if (!isTimeout(timeout))
    throw new CommandError(
      `--timeout is "${values.timeout}", but must be a number of seconds above 0, and at most a day.`,
    );

  const job: Job = {
    source: {
      module: resolve(module),
      export: values.export,
      info: values.info,
      operationIds: values["operation-ids"],
      timeout,
    },
    outputs: [outputOf(name, values.out === undefined ? undefined : resolve(values.out), values.format)],
  };
  if (values.watch) {
    const afterRound = (): void => console.log("Watching for file changes.");
    return watch((onFile) => refresh([job], { onFile }), { persistent: true, afterRound });
  }
  const adviceIfStale = values.check ? "Run the same command without --check." : undefined;
  if (!(await refresh([job], { adviceIfStale }))) process.exitCode = 1;
}

function outputOf(name: Name, path: string | undefined, format: string | undefined): Output {
  if (name === "client") {
    if (format !== undefined)
      throw new CommandError("weft-http client writes TypeScript, so it does not take --format.");
    return path === undefined ? { format: "types" } : typesOutput(path);
  }
  if (format === undefined) return path === undefined ? { format: "json" } : documentOutput(path);
  if (format === "json" || format === "yaml") return { format, path };
  throw new CommandError(`--format is "${format}", but must be json or yaml.`);
}
