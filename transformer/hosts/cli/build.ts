// `weft-http build` and `weft-http check`: hands tsc's arguments to the back end of the project's compiler.
import { existsSync } from "node:fs";
import { resolve } from "node:path";
import { CommandError, isBuildFlag, type Command } from "../../backends/command";
import { explainMissingCompiler, findCompilers } from "../../backends/installed";
import { generateBeforeBuild } from "./generate/before-build";

const WRITING_OPTION = /^--?(?:clean|init|generateTrace|generateCpuProfile|pprofDir)$/i;

export async function build(name: Command["name"], given: readonly string[]): Promise<void> {
  const writing = name === "check" ? given.find((arg) => WRITING_OPTION.test(arg)) : undefined;
  if (writing) throw new CommandError(`weft-http check changes no files, so it does not take ${writing}.`);
  // tsc wants `--build` first, which is hard to arrange through `npm run build -- -b`.
  const args = [...given.filter(isBuildFlag), ...given.filter((arg) => !isBuildFlag(arg))];
  const compilers =
    [projectPath(args), "."].map((path) => findCompilers(resolve(path))).find((found) => found.length > 0) ??
    [];
  const compiler = compilers.find(({ backend }) => backend !== undefined);
  if (!compiler) throw new CommandError(explainMissingCompiler(compilers));
  await generateBeforeBuild({ name, args });
  const { runCommand } = await (compiler.backend === "ts7"
    ? import("../../backends/ts7/build/command.js")
    : import("../../backends/ts5/build/command.js"));
  runCommand(compiler, { name, args });
}

/** The project that the arguments name first. Only the compiler, which is not yet known, can parse them in full. */
function projectPath(args: readonly string[]): string {
  const isProject = (arg: string, index: number): boolean =>
    isBuildFlag(args[0])
      ? existsSync(arg.endsWith(".json") ? arg : resolve(arg, "tsconfig.json"))
      : /^--?(?:p|project)$/i.test(args[index - 1] ?? "");
  return args.find(isProject) ?? ".";
}
