// The types of a referenced project are read from its declaration files. Those lose all comments under
// `removeComments`, and always lose one that shares a line with the token before it.
import { basename } from "node:path";
import type TS from "typescript";
import type { Compiler } from "../backends/ts5/internals";
import { commentOf } from "./comments";
import type { TypeContext } from "./kinds";
import { isConstraintTag } from "./tags";

interface Original {
  readonly name: string;
  /** The first tag that affects validation, by the path of its declaration. */
  tags?: ReadonlyMap<string, string>;
}

/** By the name of the declaration file. */
const originals = new WeakMap<TS.Program, Map<string, Original>>();

/** What to report where the source of `note` has a tag that its declaration file lacks. */
export function lostTag(context: TypeContext, note: TS.Node): string | undefined {
  const { ts } = context;
  const file = note.getSourceFile();
  const original = file.isDeclarationFile ? originalsOf(context).get(file.fileName) : undefined;
  if (!original || firstTag(ts, note)) return undefined;
  const tag = (original.tags ??= tagsIn(ts, original.name)).get(pathOf(ts, note));
  return (
    tag &&
    `@${tag} is in ${basename(original.name)}, but not in the declaration file that its project emits. ` +
      "Put the comment on a line of its own above what it describes, and turn off removeComments there."
  );
}

function originalsOf({ ts, program }: TypeContext): Map<string, Original> {
  let known = originals.get(program);
  if (known) return known;
  originals.set(program, (known = new Map<string, Original>()));
  const projects = new Set(program.getResolvedProjectReferences());
  for (const project of projects) {
    if (!project) continue;
    project.references?.forEach((each) => projects.add(each));
    for (const name of project.commandLine.fileNames) {
      if (/\.d\.(?:.+\.)?[cm]?ts$/.test(name)) continue;
      const outputs = ts.getOutputFileNames(project.commandLine, name, !ts.sys.useCaseSensitiveFileNames);
      for (const output of outputs) known.set(output, { name });
    }
  }
  return known;
}

function firstTag(ts: Compiler, node: TS.Node): string | undefined {
  return commentOf(ts, node).tags.find((tag) => isConstraintTag(tag) || tag.name === "default")?.name;
}

function tagsIn(ts: Compiler, name: string): Map<string, string> {
  const tags = new Map<string, string>();
  function visit(node: TS.Node): void {
    const isNote =
      ts.isTypeElement(node) || ts.isPropertyDeclaration(node) || ts.isTypeAliasDeclaration(node);
    const tag = (isNote || ts.isInterfaceDeclaration(node)) && firstTag(ts, node);
    if (tag) tags.set(pathOf(ts, node), tag);
    if (!ts.isBlock(node)) ts.forEachChild(node, visit);
  }
  visit(ts.createSourceFile(name, ts.sys.readFile(name) ?? "", ts.ScriptTarget.Latest, true));
  return tags;
}

/** The names that lead to a node, and its place in each union or tuple on the way. */
function pathOf(ts: Compiler, node: TS.Node): string {
  const { parent } = node;
  if (ts.isSourceFile(node)) return "";
  const isJoined = ts.isUnionTypeNode(parent) || ts.isIntersectionTypeNode(parent);
  const siblings: readonly TS.Node[] = isJoined
    ? parent.types
    : ts.isTupleTypeNode(parent)
      ? parent.elements
      : [];
  const name = (node as Partial<TS.NamedDeclaration>).name?.getText();
  return `${pathOf(ts, parent)}/${name ?? siblings.indexOf(node)}`;
}
