// Keeps our .tsbuildinfo files apart from those of plain tsc, whose outputs have no validators. Ours have another
// version, and list the outputs, so that one which is missing or changed is emitted again.
import { dirname, relative, resolve } from "node:path";
import type TS from "typescript";
import { ownVersion } from "../../command";
import { hash } from "../../files";

/** The hash of each output, by its path from the folder of the build info. */
type Outputs = Record<string, string>;

interface BuildInfo {
  readonly version: string;
  readonly weftOutputs?: Outputs;
}

const BUILD_INFO_START = /^\{"(?:program|fileNames|root)":/;
const BUILD_INFO_END = /"version":"[^"]*"\}$/;

/** Call the returned function when a project has been emitted. */
export function guardBuildInfo(system: TS.System, compilerVersion: string): () => void {
  const inner = { ...system };
  const version = `${compilerVersion}+weft-http.${ownVersion()}`;
  const outputsByInfo = new Map<string, Outputs>();
  const written = new Map<string, string>();

  system.writeFile = (path, text, hasMark) => {
    const info = parse(text);
    if (!info) {
      written.set(path, hash(text));
      return inner.writeFile(path, text, hasMark);
    }
    const weftOutputs = { ...outputsByInfo.get(path) };
    for (const [output, value] of written) weftOutputs[relative(dirname(path), output)] = value;
    outputsByInfo.set(path, weftOutputs);
    // `version` stays the last key, which is how `parse` knows the file.
    inner.writeFile(
      path,
      JSON.stringify({ ...info, version: undefined, weftOutputs }).replace(/\}$/, `,"version":"${version}"}`),
    );
  };

  system.readFile = (path, encoding) => {
    const text = inner.readFile(path, encoding);
    const info = text === undefined ? undefined : parse(text);
    if (!info) return text;
    const { weftOutputs = {}, ...rest } = info;
    const isIntact = ([output, value]: [string, string]): boolean => {
      const found = inner.readFile(resolve(dirname(path), output));
      return found !== undefined && hash(found) === value;
    };
    const isValid = info.version === version && Object.entries(weftOutputs).every(isIntact);
    outputsByInfo.set(path, isValid ? weftOutputs : {});
    // The driver discards the build info of any version but its own.
    return JSON.stringify({ ...rest, version: isValid ? compilerVersion : `${info.version} (stale)` });
  };
  return () => written.clear();
}

/** Build info may have any file name, so it is known by its form. */
function parse(text: string): BuildInfo | undefined {
  if (!BUILD_INFO_START.test(text) || !BUILD_INFO_END.test(text.slice(-200))) return undefined;
  try {
    return JSON.parse(text) as BuildInfo;
  } catch {
    return undefined;
  }
}
