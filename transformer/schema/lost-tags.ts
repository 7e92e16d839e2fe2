// Detects validation tags that are missing from a referenced project's declaration files, which is where its
// types are read from. Declaration emit drops every comment under `removeComments`, and always drops a
// comment that shares a line with the preceding token.
import { basename } from "node:path";
import type * as Ast from "../compiler/ast";
import type { TypeContext } from "../compiler/program";
import type { Compiler } from "../compiler/syntax";
import { commentOf } from "./comments";
import { isConstraintTag } from "./tags";

/** For each source file, maps a declaration's path to its first tag that affects validation. */
const sourceTags = new WeakMap<Ast.SourceFile, ReadonlyMap<string, string>>();

/**
 * Returns an error message if `docNode` has a tag in the original source but none in the declaration file.
 */
export function lostTag(context: TypeContext, docNode: Ast.Node): string | undefined {
  const { ts, program } = context;
  const file = docNode.getSourceFile();
  const original = file.isDeclarationFile ? program.getSourceOfDeclarations(file) : undefined;
  if (!original || firstTag(ts, docNode)) return undefined;
  if (!sourceTags.has(original)) sourceTags.set(original, tagsIn(ts, original));
  const tag = sourceTags.get(original)?.get(pathOf(ts, docNode));
  return (
    tag &&
    `@${tag} is in ${basename(original.fileName)}, but not in the declaration file that its project emits. ` +
      "Put the comment on a line of its own above what it describes, turn off removeComments there, and build it again."
  );
}

function firstTag(ts: Compiler, node: Ast.Node): string | undefined {
  return commentOf(ts, node).tags.find((tag) => isConstraintTag(tag) || tag.name === "default")?.name;
}

function tagsIn(ts: Compiler, file: Ast.SourceFile): Map<string, string> {
  const tags = new Map<string, string>();
  function visit(node: Ast.Node): void {
    const isDocNode =
      ts.isTypeElement(node) || ts.isPropertyDeclaration(node) || ts.isTypeAliasDeclaration(node);
    const tag = (isDocNode || ts.isInterfaceDeclaration(node)) && firstTag(ts, node);
    if (tag) tags.set(pathOf(ts, node), tag);
    if (!ts.isBlock(node)) ts.forEachChild(node, visit);
  }
  visit(file);
  return tags;
}

/** Identifies a node by the names of its ancestors, and by its index in each enclosing union or tuple. */
function pathOf(ts: Compiler, node: Ast.Node): string {
  const { parent } = node;
  if (ts.isSourceFile(node)) return "";
  const isJoined = ts.isUnionTypeNode(parent) || ts.isIntersectionTypeNode(parent);
  const siblings: readonly Ast.Node[] = isJoined
    ? parent.types
    : ts.isTupleTypeNode(parent)
      ? parent.elements
      : [];
  const name = (node as Partial<Ast.NamedDeclaration>).name?.getText();
  return `${pathOf(ts, parent)}/${name ?? siblings.indexOf(node)}`;
}
