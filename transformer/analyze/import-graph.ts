// Which files' types can depend on which, judged by imports alone.
import type TS from "typescript";
import { importedFiles, type Compiler } from "../backends/ts5/internals";
import { declaresMarks } from "./recognize";

export interface Users {
  /** The files that import the framework, however indirectly. */
  readonly importers: ReadonlySet<TS.SourceFile>;
  /** The files in which some value may be a filter: those, or all where one of them declares globals. */
  readonly users: readonly TS.SourceFile[];
}

export function usersOf(ts: Compiler, program: TS.Program): Users {
  const files = program.getSourceFiles();
  const importers = importersOf(program, files.filter(declaresMarks));
  const isEverywhere = [...importers].some((file) => isGlobal(ts, file));
  return { importers, users: isEverywhere ? files : files.filter((file) => importers.has(file)) };
}

/** The files that import one of `origins`, however indirectly. */
export function importersOf(program: TS.Program, origins: readonly TS.SourceFile[]): Set<TS.SourceFile> {
  const importers = new Map<TS.SourceFile, TS.SourceFile[]>();
  for (const file of program.getSourceFiles()) {
    for (const imported of importedFiles(program, file)) {
      const known = importers.get(imported);
      if (known) known.push(file);
      else importers.set(imported, [file]);
    }
  }
  return reachedFrom(origins, (file) => importers.get(file) ?? []);
}

/** `starts`, and every file that repeated steps lead to. */
export function reachedFrom(
  starts: readonly TS.SourceFile[],
  step: (file: TS.SourceFile) => readonly TS.SourceFile[],
): Set<TS.SourceFile> {
  const reached = new Set(starts);
  for (const file of reached) for (const next of step(file)) reached.add(next);
  return reached;
}

/** Whether a file can add to types that do not import it. */
export function isGlobal(ts: Compiler, file: TS.SourceFile): boolean {
  if (!ts.isExternalModule(file)) return !(file.flags & ts.NodeFlags.JsonFile);
  if (file.flags & ts.NodeFlags.JavaScriptFile)
    return file.statements.some((node) => mayAddProperty(ts, node));
  return file.statements.some(
    (node) =>
      ts.isNamespaceExportDeclaration(node) ||
      (ts.isModuleDeclaration(node) &&
        (ts.isStringLiteral(node.name) || node.flags & ts.NodeFlags.GlobalAugmentation)),
  );
}

/** At the top of a JavaScript module, `globalThis.a = b` and its like declare a global. */
function mayAddProperty(ts: Compiler, node: TS.Statement): boolean {
  if (!ts.isExpressionStatement(node)) return false;
  const { expression } = node;
  if (!ts.isCallExpression(expression))
    return ts.isBinaryExpression(expression) || ts.isPropertyAccessExpression(expression);
  return (
    ts.isPropertyAccessExpression(expression.expression) &&
    expression.expression.name.text === "defineProperty"
  );
}
