// Tunes V8's optimizing compiler for a build, which runs many functions a few thousand times each.
import { setFlagsFromString } from "node:v8";

/** From V8 13, as in Node 24, a quicker optimizer takes such functions, and the flag gains almost nothing. */
const LAST_V8_TO_TUNE = 12;

/**
 * With inlining, optimizing the transformer takes about as much CPU as running it, and competes with the compiler's
 * process for cores. The flag applies to the whole process, so only the command sets it, and never a plugin.
 * Call this after modules are loaded: a change of flags invalidates the code cache of Node's own modules.
 */
export function limitInlining(): void {
  if (parseInt(process.versions.v8) <= LAST_V8_TO_TUNE) setFlagsFromString("--no-turbo-inlining");
}
