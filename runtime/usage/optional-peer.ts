// Loads optional peer dependencies.
import { createRequire } from "node:module";
import { resolve } from "node:path";

/** `__filename` is undefined in an ES module bundle, so resolution then starts from the entry script. */
function requireHere(): NodeJS.Require {
  return createRequire(typeof __filename === "string" ? __filename : resolve(process.argv[1] ?? "script"));
}

/**
 * Calls `use` with a `require` function. If a module is missing, throws an error saying that `user` needs the
 * package `name`.
 */
export function withPeer<T>(name: string, user: string, use: (require: NodeJS.Require) => T): T {
  try {
    return use(requireHere());
  } catch (cause) {
    if ((cause as NodeJS.ErrnoException).code !== "MODULE_NOT_FOUND") throw cause;
    throw new Error(`${user} needs the package ${name}, which is not installed. Run "npm install ${name}".`, {
      cause,
    });
  }
}
