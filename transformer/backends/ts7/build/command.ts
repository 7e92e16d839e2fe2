// `weft-http build` and `check` on TypeScript 7.
import { spawnSync } from "node:child_process";
import { existsSync, rmSync } from "node:fs";
import { dirname, join } from "node:path";
import type { Command } from "../../command";
import type { InstalledPackage } from "../../installed";
import { loadNative, type Native } from "../native";
import { startSession, type Session } from "../session";
import { parseArguments, type Arguments } from "./arguments";
import { isIncremental } from "./builder";
import { findConfig, refuseUnsupportedOptions } from "./config";
import { closeSession, CompilerStopped, explainFailure } from "./context";
import { Disk } from "./disk";
import { limitInlining } from "./optimizer";
import { Reporter } from "./reporter";
import { EXIT, Solution } from "./solution";
import { cachePathOf } from "./state";
import { Watch } from "./watch";

/** With one of these tsc compiles nothing, so the command is passed on to it. */
const INFORMATIONAL_OPTIONS = ["init", "version", "all", "showConfig", "listFilesOnly"];

/** Sets the exit code. In watch mode it returns after the first round. */
export function runCommand(compiler: InstalledPackage, command: Command): void {
  const disk = new Disk();
  let session = startSession(compiler.manifest);
  limitInlining();
  /** Recording file access is slow, so the first process does not. It is replaced if the build needs a record. */
  const startRecording = (): Session =>
    (session = startSession(compiler.manifest, process.cwd(), disk.callbacks(loadNative(compiler.manifest))));
  let isWatching = false;
  try {
    const args = parseArguments(session.api, command.args);
    if (args.errors.length > 0) return reject(session, args, args.errors);
    if (INFORMATIONAL_OPTIONS.some((name) => args.given[name] === true)) return runTsc(compiler, command);
    refuseUnsupportedOptions(args.options);
    const found = args.build ? undefined : findConfig(args);
    if (typeof found === "object") return reject(session, args, [found]);

    const isCheck = command.name === "check";
    const solutionOf = (current: Session): Solution =>
      new Solution({ compiler, session: current, disk, args, isCheck }, args.build ? args.paths : [found]);
    let solution = solutionOf(session);
    if (args.build?.clean) {
      removeCaches(solution);
      return runTsc(compiler, command);
    }
    if (args.options.watch) {
      closeSession(session);
      new Watch(solutionOf(startRecording()), () => solutionOf(startRecording())).start();
      isWatching = true;
      return;
    }

    let projects = solution.readProjects();
    if (args.build || [...projects.configs.values()].some((config) => config && isIncremental(config))) {
      closeSession(session);
      solution = solutionOf(startRecording());
      projects = solution.readProjects();
    }
    const { errors, exitCode } = solution.build(projects);
    solution.reporter.summary(errors);
    process.exitCode = exitCode;
  } catch (error) {
    throw explainFailure(session, error);
  } finally {
    if (!isWatching) closeSession(session);
  }
}

function reject({ modules, api }: Session, args: Arguments, errors: readonly Native.Diagnostic[]): void {
  new Reporter(modules, api, args.options).diagnostics(errors);
  process.exitCode = EXIT.outputsSkipped;
}

function runTsc({ manifest }: InstalledPackage, { args }: Command): void {
  const script = join(dirname(manifest), "bin/tsc");
  const { status, signal, error } = spawnSync(process.execPath, [script, ...args], { stdio: "inherit" });
  if (status === null) throw new CompilerStopped(error ?? signal);
  process.exitCode = status;
}

/** `tsc --build --clean` removes the outputs, but does not know our cache files. */
function removeCaches(solution: Solution): void {
  const { session, args } = solution.context;
  const paths = [...solution.readProjects().configs.values()]
    .flatMap((config) => (config && cachePathOf(session.api, config)) ?? [])
    .filter((path) => existsSync(path));
  if (!args.build?.dry) for (const path of paths) rmSync(path);
  else if (paths.length > 0)
    solution.reporter.status(
      `A non-dry build would delete the following files: ${paths.map((path) => `\r\n * ${path}`).join("")}`,
    );
}
