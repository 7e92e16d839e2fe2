// Selects the errors that stop a runner. Most type errors do not, since they change nothing that is emitted.
// An error inside a type may: `interface A extends Missing` lacks properties, and so would its validator.
import { decoratorRole, typedSource } from "../../analyze/recognize";
import { isUnusedFilter } from "../../check/dropped/statements";
import type * as Ast from "../../compiler/ast";
import type { Checker } from "../../compiler/checker";
import type { Compiler } from "../../compiler/syntax";
import { nodesOf } from "../../compiler/traverse";
import type { Span } from "../../notation/code";
import { discardedBy } from "../../scan/expressions";

interface AnyDiagnostic {
  readonly code: number;
  readonly reportsUnnecessary?: unknown;
}

/** A lowered program. `File` and `Diagnostic` are the back end's own. */
export interface CheckedProgram<File, Diagnostic extends AnyDiagnostic> {
  readonly ts: Compiler;
  readonly checker: Checker;
  treeOf(file: File): Ast.SourceFile;
  /** The project's own files whose types `file` can see, itself included. */
  visibleFrom(file: File): readonly File[];
  syntacticDiagnostics(file: File): readonly Diagnostic[];
  /** Includes the plugin's own errors. */
  semanticDiagnostics(file: File): readonly Diagnostic[];
  /** Whether a diagnostic of `file` starts inside `span`, which is a range of `treeOf(file)`. */
  startsIn(file: File, diagnostic: Diagnostic, span: Span): boolean;
}

export function fatalErrors<File, Diagnostic extends AnyDiagnostic>(
  program: CheckedProgram<File, Diagnostic>,
  file: File,
): readonly Diagnostic[] {
  const { ts, checker } = program;
  const syntax = program.syntacticDiagnostics(file);
  if (syntax.length > 0) return syntax;
  const tree = program.treeOf(file);
  const errors = program.semanticDiagnostics(file);
  // A type error inside an unused filter is reported in place of the plugin's error, so it is fatal too.
  const unused = errors.length > 0 ? unusedFilters(ts, checker, tree) : [];
  const own = errors.filter(
    (error) =>
      (error.code >= 77000 && error.code < 78000) ||
      unused.some((span) => program.startsIn(file, error, span)),
  );
  if (own.length > 0 || !mayHaveValidator(ts, checker, tree)) return own;
  return program.visibleFrom(file).flatMap((each) => errorsInTypes(program, each));
}

function unusedFilters(ts: Compiler, checker: Checker, tree: Ast.SourceFile): Span[] {
  return nodesOf(ts, tree)
    .flatMap((node) => discardedBy(ts, node) ?? [])
    .filter((node) => isUnusedFilter(ts, checker, node))
    .map((node) => ({ pos: node.getStart(tree), end: node.end }));
}

function mayHaveValidator(ts: Compiler, checker: Checker, tree: Ast.SourceFile): boolean {
  return nodesOf(ts, tree)
    .filter(ts.isCallExpression)
    .some(({ parent, expression, typeArguments }) =>
      ts.isDecorator(parent)
        ? decoratorRole(ts, checker, expression)
        : typeArguments && typedSource(ts, checker, expression),
    );
}

function errorsInTypes<File, Diagnostic extends AnyDiagnostic>(
  program: CheckedProgram<File, Diagnostic>,
  file: File,
): readonly Diagnostic[] {
  const syntax = program.syntacticDiagnostics(file);
  if (syntax.length > 0) return syntax;
  const errors = program.semanticDiagnostics(file).filter((error) => !error.reportsUnnecessary);
  if (errors.length === 0) return [];
  const nodes = typesAndBrokenImports(program.ts, program.checker, program.treeOf(file));
  return errors.filter((error) => nodes.some((node) => program.startsIn(file, error, node)));
}

/** Other errors in an import, such as one about `rootDir`, leave its types complete. */
function typesAndBrokenImports(ts: Compiler, checker: Checker, tree: Ast.SourceFile): Ast.Node[] {
  const types = nodesOf(ts, tree).filter((node) => describesType(ts, node));
  const exports = tree.statements.filter(ts.isExportDeclaration);
  const used = new Set([...types, ...exports].flatMap((node) => namesIn(ts, node)).map(({ text }) => text));
  const isUnresolved = (name: Ast.Identifier): boolean => {
    const symbol = used.has(name.text) ? checker.getSymbolAtLocation(name) : undefined;
    const isAlias = symbol !== undefined && (symbol.flags & ts.SymbolFlags.Alias) !== 0;
    return isAlias && checker.isUnknownSymbol(checker.getAliasedSymbol(symbol));
  };
  const broken = tree.statements.filter((node) => {
    const isExport = ts.isExportDeclaration(node);
    if (isExport && node.moduleSpecifier && !checker.getSymbolAtLocation(node.moduleSpecifier)) return true;
    const hasAliases = isExport || ts.isImportDeclaration(node) || ts.isImportEqualsDeclaration(node);
    return hasAliases && namesIn(ts, node).some(isUnresolved);
  });
  return [...types, ...broken];
}

function namesIn(ts: Compiler, node: Ast.Node): Ast.Identifier[] {
  return nodesOf(ts, node).filter(ts.isIdentifier);
}

function describesType(ts: Compiler, node: Ast.Node): boolean {
  return (
    ts.isTypeNode(node) ||
    ts.isInterfaceDeclaration(node) ||
    ts.isTypeAliasDeclaration(node) ||
    ts.isEnumDeclaration(node)
  );
}
