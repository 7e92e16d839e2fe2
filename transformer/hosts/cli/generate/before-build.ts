// The part of `weft-http build` and `check` that refreshes the generated files. It comes before the compiler runs,
// since the project may import them.
import { resolve } from "node:path";
import { isBuildFlag, type Command } from "../../../backends/command";
import { findAbove } from "../../../backends/runner/configs";
import { isFile } from "../../../backends/runner/files";
import { configPathOf, configuredJobs } from "./config";
import { refresh } from "./refresh";
import { watch, type Task } from "./watch";

/** In watch mode it resolves after the first round. A failure does not stop the compiler, but fails the command. */
export async function generateBeforeBuild({ name, args }: Command): Promise<void> {
  const has = (flags: string): boolean =>
    args.some((arg, index) => new RegExp(`^--?(?:${flags})$`, "i").test(arg) && args[index + 1] !== "false");
  const isSolution = isBuildFlag(args[0]);
  // With these the compiler builds nothing. After `--build`, `-v` is `--verbose`.
  if (has(isSolution ? "clean|dry" : "init|v|version|all|showConfig|listFilesOnly")) return;

  const configs = configsOf(args, isSolution);
  const adviceIfStale =
    name === "check" || has("noEmit") ? 'Run "weft-http build" to refresh it.' : undefined;
  if (has("w|watch")) {
    const task: Task = async (onFile) =>
      refresh(configuredJobs(configs, isSolution, onFile), { adviceIfStale, onFile });
    return watch(task, { persistent: false });
  }
  if (await refresh(configuredJobs(configs, isSolution), { adviceIfStale })) return;
  // The driver of TypeScript 5 ends the process itself.
  process.on("exit", (code) => (process.exitCode = code || 1));
}

function configsOf(args: readonly string[], isSolution: boolean): string[] {
  if (isSolution) {
    const named = args
      .filter((arg) => !arg.startsWith("-"))
      .map(configPathOf)
      .filter(isFile);
    return named.length > 0 ? named : [configPathOf(".")];
  }
  const project = args.find((_arg, index) => /^--?(?:p|project)$/i.test(args[index - 1] ?? ""));
  if (project !== undefined) return [configPathOf(project)];
  // Given source files, the compiler reads no config.
  if (args.some((arg) => /\.[cm]?[jt]sx?$/.test(arg))) return [];
  const nearest = findAbove(resolve("tsconfig.json"), "tsconfig.json");
  return nearest === undefined ? [] : [nearest];
}
