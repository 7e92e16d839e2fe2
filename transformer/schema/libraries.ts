// Decides whose doc tags a file holds. An installed package writes `@default` or `@format` for its own readers, and
// the user cannot correct them.
import { readFileSync, realpathSync } from "node:fs";
import type * as Ast from "../compiler/ast";

interface Manifest {
  readonly name?: unknown;
  readonly "weft-http"?: { readonly tags?: unknown } | null;
  readonly dependencies?: Record<string, unknown> | null;
  readonly peerDependencies?: Record<string, unknown> | null;
  readonly devDependencies?: Record<string, unknown> | null;
}

const PACKAGE_FOLDER = /^.*\/node_modules\/(?:@[^/]+\/)?[^/]+(?=\/)/;

const verdicts = new WeakMap<Ast.SourceFile, boolean>();

/** Whether `node` is in a declaration file of an installed package that has not opted in to our tags. */
export function isThirdParty(node: Ast.Node): boolean {
  if (node.pos < 0) return false;
  const file = node.getSourceFile();
  let verdict = verdicts.get(file);
  if (verdict === undefined) {
    const isInstalled = file.isDeclarationFile && PACKAGE_FOLDER.test(file.fileName);
    const folder = isInstalled ? PACKAGE_FOLDER.exec(realPathOf(file.fileName))?.[0] : undefined;
    verdicts.set(file, (verdict = folder !== undefined && !optsIn(folder)));
  }
  return verdict;
}

/** Under `preserveSymlinks`, a linked workspace has a path in node_modules. */
function realPathOf(name: string): string {
  try {
    return realpathSync(name).replaceAll("\\", "/");
  } catch {
    return name;
  }
}

function optsIn(folder: string): boolean {
  const library = manifestIn(folder);
  const stated = library["weft-http"]?.tags;
  if (stated !== undefined) return stated !== false;
  const lists = [library.dependencies, library.peerDependencies, library.devDependencies];
  if (library.name === "weft-http" || lists.some((list) => list?.["weft-http"] !== undefined)) return true;
  const scope = scopeOf(library);
  return (
    scope !== undefined && scope === scopeOf(manifestIn(folder.slice(0, folder.indexOf("/node_modules/"))))
  );
}

function scopeOf({ name }: Manifest): string | undefined {
  return typeof name === "string" ? /^@[^/]+/.exec(name)?.[0] : undefined;
}

function manifestIn(folder: string): Manifest {
  try {
    return (JSON.parse(readFileSync(`${folder}/package.json`, "utf8").trim()) as Manifest | null) ?? {};
  } catch {
    return {};
  }
}
