// `weft-http build` and `check` on TypeScript 5 and 6: tsc's own driver, with every program transformed.
import type { Command } from "../../command";
import { pluginOptionsIn } from "../../plugin-entry";
import { transformProgram } from "../transform-program";
import { loadCompiler } from "./load-compiler";

/** Ends the process, unless it watches. */
export function runCommand(manifest: string, { name, args }: Command): void {
  const ts = loadCompiler(manifest, (create, options, host) => {
    // Validators and descriptions are made from doc comments, which tsc would skip.
    if (host) host.jsDocParsingMode = ts.JSDocParsingMode.ParseAll;
    return transformProgram(ts, create(), host, pluginOptionsIn(options["plugins"]));
  });
  if (name === "check") ts.sys.writeFile = () => undefined;
  ts.executeCommandLine(ts.sys, () => undefined, name === "check" ? [...args, "--noEmit"] : args);
}
