// Finds the source of a declaration file. Its project need not be in `references`: it may be another package of the
// workspace, and the programs of the runners have no references.
import { dirname, join, resolve, sep } from "node:path";
import { stat } from "./files";

/** This package's own declarations. They are outside node_modules if the package is linked. */
const RUNTIME = resolve(__dirname, "../../runtime") + sep;

/** The nearest tsconfig.json above a declaration file. Undefined for an installed package. */
function configOfDeclarations(fileName: string): string | undefined {
  if (/\/node_modules\/|^bundled:/.test(fileName) || resolve(fileName).startsWith(RUNTIME)) return undefined;
  for (let path = resolve(fileName); dirname(path) !== path; path = dirname(path)) {
    const config = join(dirname(path), "tsconfig.json");
    if (stat(config)?.isFile()) return config.replaceAll("\\", "/");
  }
  return undefined;
}

/**
 * Returns a memoised function from a declaration file's name to that of its source. `referenced` lists the sources
 * for the program's references, and `listed` those for one tsconfig.json and its references.
 */
export function sourceFinder(
  ownConfig: unknown,
  referenced: () => ReadonlyMap<string, string>,
  listed: (config: string) => ReadonlyMap<string, string>,
): (fileName: string) => string | undefined {
  const byConfig = new Map<string, ReadonlyMap<string, string>>();
  const found = new Map<string, string | undefined>();
  let references: ReadonlyMap<string, string> | undefined;

  function fromNearestConfig(fileName: string): string | undefined {
    const config = configOfDeclarations(fileName);
    if (config === undefined || config === ownConfig) return undefined;
    if (!byConfig.has(config)) byConfig.set(config, listed(config));
    return byConfig.get(config)!.get(fileName);
  }

  return (fileName) => {
    if (!found.has(fileName))
      found.set(fileName, (references ??= referenced()).get(fileName) ?? fromNearestConfig(fileName));
    return found.get(fileName);
  };
}
