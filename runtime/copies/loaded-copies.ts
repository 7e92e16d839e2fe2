// Finds the copies of this package that Node has loaded. Those inside a bundle cannot be found.

function moduleCache(): NodeJS.Dict<NodeJS.Module> {
  try {
    return process.getBuiltinModule("node:module").createRequire(process.execPath).cache ?? {};
  } catch {
    // This runtime has no CommonJS loader, so nothing was loaded by one.
    return {};
  }
}

/** The loaded modules whose path ends in `runtime/<entry>` and that export all of `names`. */
export function loadedEntries(
  entry: string,
  names: readonly string[],
): { file: string; exports: Record<string, unknown> }[] {
  const cache = moduleCache();
  const endings = [`/runtime/${entry}`, `/runtime/${entry}`.replaceAll("/", "\\")];
  return Object.keys(cache)
    .filter((file) => endings.some((ending) => file.endsWith(ending)))
    .map((file) => ({ file, exports: Object(cache[file]?.exports) as Record<string, unknown> }))
    .filter(({ exports }) => names.every((name) => name in exports));
}
