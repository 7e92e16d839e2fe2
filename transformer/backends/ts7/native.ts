// Loads the JavaScript API of TypeScript 7, which talks to the compiler's own process.
import { createRequire } from "node:module";
import type * as NativeAst from "@typescript/native/ast" with { "resolution-mode": "import" };
import type * as NativeFs from "@typescript/native/fs" with { "resolution-mode": "import" };
import type * as Native from "@typescript/native/sync" with { "resolution-mode": "import" };
import type * as Ast from "../../compiler/ast";
import type { Compiler } from "../../compiler/syntax";

export type { Native, NativeAst };

export function nativeNode<T extends NativeAst.Node = NativeAst.Node>(node: Ast.Node): T {
  return node as object as T;
}

export interface NativeModules {
  readonly sync: typeof Native;
  readonly ast: typeof NativeAst;
  readonly fs: typeof NativeFs;
  /** The syntax helpers and flags under the names that the transformer uses. */
  readonly ts: Compiler;
}

/** `manifest` is the path of the compiler's package.json. Its modules are ES modules, which `require` loads. */
export function loadNative(manifest: string): NativeModules {
  const load = createRequire(manifest);
  const { name } = load(manifest) as { name: string };
  const sync = load(`${name}/sync`) as typeof Native;
  const ast = load(`${name}/ast`) as typeof NativeAst;
  return { sync, ast, fs: load(`${name}/fs`) as typeof NativeFs, ts: adaptSyntax(sync, ast) };
}

function adaptSyntax(
  { ElementFlags, SymbolFlags, TypeFlags }: typeof Native,
  ast: typeof NativeAst,
): Compiler {
  // The nodes have the same fields as those of TypeScript 5 but other declarations, so only the names are checked.
  const members: Record<keyof Compiler, unknown> = {
    ...ast,
    ElementFlags,
    SymbolFlags,
    TypeFlags,
    forEachChild: <T>(node: NativeAst.Node, visit: (child: NativeAst.Node) => T) => node.forEachChild(visit),
    getDecorators: ({ modifiers }: { modifiers?: readonly NativeAst.Node[] }) =>
      modifiers?.filter(ast.isDecorator),
    isAccessor: ast.isAccessorDeclaration,
    isClassLike: ast.isClassLikeDeclaration,
    isGetAccessor: ast.isGetAccessorDeclaration,
    isParameter: ast.isParameterDeclaration,
    isStringLiteralLike: ast.isStringLiteralLikeNode,
  };
  return members as Compiler;
}
