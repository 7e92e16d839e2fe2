// Uses the import graph, without a checker, to find which files' types can depend on which other files.
import type * as Ast from "../compiler/ast";
import type { Compiler } from "../compiler/syntax";
import { MARKER_PREFIX } from "./recognize";

export interface ImportGraph<File> {
  readonly files: readonly File[];
  importsOf(file: File): readonly File[];
  /** Whether the file can change the types in files that do not import it. */
  affectsGlobalScope(file: File): boolean;
}

export interface Users {
  /** The files that import the framework, directly or transitively. */
  readonly importers: ReadonlySet<Ast.SourceFile>;
  /**
   * The files that may contain a filter: `importers`, or every file if an importer affects the global scope.
   */
  readonly users: readonly Ast.SourceFile[];
}

export function usersOf(graph: ImportGraph<Ast.SourceFile>): Users {
  const { files } = graph;
  // Search the text, because a library's declarations can contain a marker without importing the framework.
  const importers = importersOf(
    graph,
    files.filter(({ text }) => text.includes(MARKER_PREFIX)),
  );
  const isEverywhere = [...importers].some((file) => graph.affectsGlobalScope(file));
  return { importers, users: isEverywhere ? files : files.filter((file) => importers.has(file)) };
}

/** Returns `origins` and every file that imports one of them, directly or transitively. */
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

/** Returns the transitive closure of `starts` under `step`. */
export function reachedFrom<File>(starts: readonly File[], step: (file: File) => readonly File[]): Set<File> {
  const reached = new Set(starts);
  for (const file of reached) for (const next of step(file)) reached.add(next);
  return reached;
}

/** Whether a file can change the types in files that do not import it. */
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

/** At the top level of a JavaScript module, a statement such as `globalThis.a = b` declares a global. */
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
