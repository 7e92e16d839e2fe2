// Finds a package that only some users install.
import { createRequire } from "node:module";
import { resolve } from "node:path";

/** Inside an ES module bundle this file has no place of its own, so the search starts at the running script. */
function requireHere(): NodeJS.Require {
  return createRequire(typeof __filename === "string" ? __filename : resolve(process.argv[1] ?? "script"));
}

/** Gives what `use` does with a `require`, or says that `user` needs the package `name`. */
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
