// Which files' types can depend on which, judged by imports alone.
import type * as Ast from "../compiler/ast";
import type { Compiler } from "../compiler/syntax";
import { MARKER_PREFIX } from "./recognize";

export interface ImportGraph<File> {
  readonly files: readonly File[];
  importsOf(file: File): readonly File[];
  /** Whether the file can add to types that do not import it. */
  affectsGlobalScope(file: File): boolean;
}

export interface Users {
  /** The files that import the framework, however indirectly. */
  readonly importers: ReadonlySet<Ast.SourceFile>;
  /** The files in which some value may be a filter: those, or all where one of them declares globals. */
  readonly users: readonly Ast.SourceFile[];
}

export function usersOf(graph: ImportGraph<Ast.SourceFile>): Users {
  const { files } = graph;
  // A library's declarations can spell out a mark, with no import.
  const importers = importersOf(
    graph,
    files.filter(({ text }) => text.includes(MARKER_PREFIX)),
  );
  const isEverywhere = [...importers].some((file) => graph.affectsGlobalScope(file));
  return { importers, users: isEverywhere ? files : files.filter((file) => importers.has(file)) };
}

/** `origins`, and the files that import one of them, however indirectly. */
export function importersOf<File>(graph: ImportGraph<File>, origins: readonly File[]): Set<File> {
  const importers = new Map<File, File[]>();
  for (const file of graph.files) {
    for (const imported of graph.importsOf(file)) {
      const known = importers.get(imported);
      if (known) known.push(file);
      else importers.set(imported, [file]);
    }
  }
  return reachedFrom(origins, (file) => importers.get(file) ?? []);
}

/** `starts`, and every file that repeated steps lead to. */
export function reachedFrom<File>(starts: readonly File[], step: (file: File) => readonly File[]): Set<File> {
  const reached = new Set(starts);
  for (const file of reached) for (const next of step(file)) reached.add(next);
  return reached;
}

/** Whether a file can add to types that do not import it. */
export function affectsGlobalScope(ts: Compiler, file: Ast.SourceFile): boolean {
  if (!ts.isExternalModule(file)) return !(file.flags & ts.NodeFlags.JsonFile);
  if (file.flags & ts.NodeFlags.JavaScriptFile)
    return file.statements.some((node) => mayAddProperty(ts, node));
  return file.statements.some(
    (node) =>
      ts.isNamespaceExportDeclaration(node) ||
      (ts.isModuleDeclaration(node) && (ts.isStringLiteral(node.name) || node.name.text === "global")),
  );
}

/** At the top of a JavaScript module, `globalThis.a = b` and its like declare a global. */
function mayAddProperty(ts: Compiler, node: Ast.Statement): boolean {
  if (!ts.isExpressionStatement(node)) return false;
  const { expression } = node;
  if (!ts.isCallExpression(expression))
    return ts.isBinaryExpression(expression) || ts.isPropertyAccessExpression(expression);
  return (
    ts.isPropertyAccessExpression(expression.expression) &&
    expression.expression.name.text === "defineProperty"
  );
}
