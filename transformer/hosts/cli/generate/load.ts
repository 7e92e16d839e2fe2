// Loads the user's module in a process of its own, which can be ended whatever the module does.
import { spawn, type ChildProcess } from "node:child_process";
import { join } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { isFile } from "../../../backends/runner/files";
import type { Result, ResultMessage } from "./child";
import { shown, type Source } from "./job";

const REGISTER = pathToFileURL(join(__dirname, "../../runners/register.js")).href;
const SIGNALS = ["SIGINT", "SIGTERM", "SIGHUP"] as const;
const HAS_PROCESS_GROUPS = process.platform !== "win32";

/** Node and `weft-http/register` send these when WATCH_REPORT_DEPENDENCIES is set. */
interface DependencyMessage {
  /** Node sends `null` for a module that has no file. */
  readonly "watch:require": readonly (string | null)[];
  readonly "watch:import": readonly string[];
}

/** `onFile` gets each file that the document depends on, even if loading fails. */
export function loadDocument(source: Source, onFile?: (path: string) => void): Promise<Result> {
  const name = shown(source.module);
  onFile?.(source.module);
  if (!isFile(source.module))
    return Promise.resolve({ failure: `There is no file ${name}. Name the module that exports the filter.` });

  const child = spawn(
    process.execPath,
    ["--import", REGISTER, join(__dirname, "child.js"), JSON.stringify(source)],
    {
      // What the module prints goes to standard error, since standard output may carry the document.
      stdio: ["ignore", 2, 2, "ipc"],
      detached: HAS_PROCESS_GROUPS,
      env: { ...process.env, WATCH_REPORT_DEPENDENCIES: onFile && "1" },
    },
  );
  const release = endWithParent(child);
  let result: Result | undefined;

  const timer = setTimeout(() => {
    result ??= {
      failure:
        `${name} did not finish loading in ${source.timeout} s, and was stopped. ` +
        'Move work such as connecting to a database out of the modules that define the routes, or raise the option "timeout".',
    };
    killGroup(child);
  }, source.timeout * 1000);

  child.on("message", (message: Partial<ResultMessage & DependencyMessage> | null) => {
    result ??= message?.weftResult;
    for (const path of message?.["watch:require"] ?? []) if (path !== null) onFile?.(path);
    for (const url of message?.["watch:import"] ?? [])
      if (url.startsWith("file:")) onFile?.(fileURLToPath(url));
  });
  child.on("error", (error) => (result ??= { failure: `Node could not be started: ${error.message}` }));
  child.on("exit", () => killGroup(child));
  return new Promise((resolve) => {
    child.on("close", (code, signal) => {
      clearTimeout(timer);
      release();
      const ending = signal ?? `exit code ${code}`;
      resolve(
        result ?? {
          failure: `${name} ended the process while it was loading (${ending}). Name a module that only defines the routes.`,
        },
      );
    });
  });
}

/** Also ends the compiler, and any process that the module started. */
function killGroup(child: ChildProcess): void {
  try {
    if (HAS_PROCESS_GROUPS && child.pid !== undefined) process.kill(-child.pid, "SIGKILL");
    else child.kill("SIGKILL");
  } catch {
    // All have ended already.
  }
}

/** A detached process does not get the terminal's signals. Call the returned function once it has ended. */
function endWithParent(child: ChildProcess): () => void {
  const onExit = (): void => killGroup(child);
  const onSignal = (signal: NodeJS.Signals): void => {
    killGroup(child);
    release();
    process.kill(process.pid, signal);
  };
  const release = (): void => {
    process.off("exit", onExit);
    for (const signal of SIGNALS) process.off(signal, onSignal);
  };
  process.on("exit", onExit);
  for (const signal of SIGNALS) process.on(signal, onSignal);
  return release;
}
