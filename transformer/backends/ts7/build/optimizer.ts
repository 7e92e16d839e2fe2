// Tunes V8's optimizing compiler for a build, in which much code is warm and little is hot.
import { setFlagsFromString } from "node:v8";

/** From V8 13, as in Node 24, a faster compiler takes the warm code, and the flag gains almost nothing. */
const LAST_VERSION_TO_TUNE = 12;

/**
 * With inlining, optimizing the transformer takes about as much CPU as running it, and competes with the compiler's
 * process for cores. The flag applies to the whole process, so only the command sets it, and never a plugin.
 * Call this after modules are loaded: a change of flags invalidates the code cache of Node's own.
 */
export function limitInlining(): void {
  if (parseInt(process.versions.v8) <= LAST_VERSION_TO_TUNE) setFlagsFromString("--no-turbo-inlining");
}
