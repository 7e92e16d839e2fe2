// The compiler options and the output handling that are the same for every compiler.
import { nodesOf } from "../../compiler/traverse";
import type * as Ast from "../../compiler/ast";
import type { TypeSymbol } from "../../compiler/checker";
import type { Compiler } from "../../compiler/syntax";
import type { CompiledFile, SourceMap } from "./backend";

/** Overrides that make a project emit JavaScript and a source map for each file, and nothing else. */
export const RUNNER_OPTIONS = {
  sourceMap: true,
  inlineSourceMap: false,
  sourceRoot: undefined,
  mapRoot: undefined,
  outFile: undefined,
  noCheck: false,
  noEmit: false,
  noEmitOnError: false,
  emitBOM: false,
  emitDeclarationOnly: false,
  declaration: false,
  declarationMap: false,
  isolatedDeclarations: false,
  composite: false,
  incremental: false,
  rewriteRelativeImportExtensions: false,
  allowImportingTsExtensions: true,
} as const;

/** What the compiler emitted for one source file. */
export interface Output {
  code?: string;
  map?: string;
  /** Whether the transformer changed the file. */
  isChanged: boolean;
}

export function toCompiledFile(
  ts: Compiler,
  path: string,
  file: Ast.SourceFile,
  { code, map, isChanged }: Output,
  dependencies: readonly string[],
): CompiledFile {
  if (code === undefined || map === undefined) {
    throw new Error(`${path} gives no JavaScript. Import a declaration file with "import type" only.`);
  }
  const { version, names, mappings } = JSON.parse(map) as SourceMap;
  return {
    code: code.replace(/\/\/# sourceMappingURL=.*\s*$/, ""),
    map: { version, names, mappings, sources: [path], sourcesContent: [file.text] },
    needsPlugin: isChanged || nodesOf(ts, file).some(ts.isDecorator),
    dependencies,
  };
}

export function unreadableFile(path: string): Error {
  return new Error(`weft-http cannot read ${path}. Check that it exists and is a TypeScript file.`);
}

/** The names of the exports that may be values, except `default`. */
export function valueNames(
  { SymbolFlags }: Compiler,
  exports: readonly Pick<TypeSymbol, "name" | "flags">[],
): string[] {
  return exports
    .filter(({ name, flags }) => name !== "default" && flags & (SymbolFlags.Value | SymbolFlags.Alias))
    .map(({ name }) => name);
}
