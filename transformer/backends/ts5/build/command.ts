// `weft-http build` and `check` on TypeScript 5 and 6: tsc's own driver, with every program transformed.
import { isBuildFlag, type Command } from "../../command";
import type { InstalledPackage } from "../../installed";
import { pluginOptionsIn, refuseOtherTransformers, refuseUnknownOptions } from "../../plugin-entry";
import { transformProgram } from "../transform-program";
import { guardBuildInfo } from "./build-info";
import { loadCompiler } from "./load-compiler";
import { deferWrites, writeToMemory } from "./system";

/** Ends the process, unless it watches. */
export function runCommand({ manifest }: InstalledPackage, { name, args }: Command): void {
  const ts = loadCompiler(manifest, (create, options, host) => {
    if (!ts.originalCreateProgram) refuseOtherTransformers(options["plugins"]);
    refuseUnknownOptions(options["plugins"]);
    return transformProgram(ts, create(), host, pluginOptionsIn(options["plugins"]));
  });
  const isCheck = name === "check";
  if (isCheck) writeToMemory(ts.sys);
  const flush = isCheck ? undefined : deferWrites(ts.sys);
  const endProject = guardBuildInfo(ts.sys, ts.version);
  // A referenced project must emit its declarations, so `check -b` emits into memory.
  const noEmit = isCheck && !isBuildFlag(args[0]) ? ["--noEmit"] : [];
  const afterProgram = (): void => {
    endProject();
    flush?.();
  };
  ts.executeCommandLine(ts.sys, afterProgram, [...args, ...noEmit]);
}
