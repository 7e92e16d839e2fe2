// Picks the errors that stop a runner. Most type errors do not, since they change nothing that is emitted.
// One inside a type may: `interface A extends Missing` has lost properties, and so would its validator.
import type TS from "typescript";
import { decoratorRole, typedSource } from "../../../analyze/recognize";
import { isUnusedFilter } from "../../../check/dropped/statements";
import type { Checker } from "../../../compiler/checker";
import { discardedBy } from "../../../scan/expressions";
import { adaptChecker } from "../checker";
import type { TypeScript } from "../typescript";
import { visibleFrom } from "./dependencies";

export function fatalErrors(ts: TypeScript, program: TS.Program, file: TS.SourceFile): TS.Diagnostic[] {
  const syntax = program.getSyntacticDiagnostics(file);
  if (syntax.length > 0) return [...syntax];
  const errors = program.getSemanticDiagnostics(file);
  // A type error inside an unused filter is reported in place of the plugin's, so it must stop the run too.
  const unused = errors.length > 0 ? unusedFilters(ts, adaptChecker(ts, program.getTypeChecker()), file) : [];
  const own = errors.filter(
    ({ code, start = -1 }) =>
      (code >= 77000 && code < 78000) ||
      unused.some((node) => node.getStart(file) <= start && start < node.end),
  );
  if (own.length > 0 || !mayHoldValidator(ts, adaptChecker(ts, program.getTypeChecker()), file)) return own;
  return visibleFrom(ts, program, file).flatMap((each) => errorsInTypes(ts, program, each));
}

/** Every node of a tree. Not recursive, since a chain is as deep as it is long. */
export function nodesOf(ts: TypeScript, root: TS.Node): TS.Node[] {
  const nodes = [root];
  for (const node of nodes) ts.forEachChild(node, (child) => void nodes.push(child));
  return nodes;
}

function unusedFilters(ts: TypeScript, checker: Checker, file: TS.SourceFile): TS.Expression[] {
  return nodesOf(ts, file)
    .flatMap((node) => discardedBy(ts, node) ?? [])
    .filter((node) => isUnusedFilter(ts, checker, node));
}

function mayHoldValidator(ts: TypeScript, checker: Checker, file: TS.SourceFile): boolean {
  return nodesOf(ts, file)
    .filter(ts.isCallExpression)
    .some(({ parent, expression, typeArguments }) =>
      ts.isDecorator(parent)
        ? decoratorRole(ts, checker, expression)
        : typeArguments && typedSource(ts, checker, expression),
    );
}

function errorsInTypes(ts: TypeScript, program: TS.Program, file: TS.SourceFile): readonly TS.Diagnostic[] {
  const syntax = program.getSyntacticDiagnostics(file);
  if (syntax.length > 0) return syntax;
  const errors = program.getSemanticDiagnostics(file).filter((error) => !error.reportsUnnecessary);
  if (errors.length === 0) return [];

  const checker = program.getTypeChecker();
  const types = nodesOf(ts, file).filter((node) => describesType(ts, node));
  const exports = file.statements.filter(ts.isExportDeclaration);
  const used = new Set([...types, ...exports].flatMap((node) => namesIn(ts, node)).map(({ text }) => text));
  const isLost = (name: TS.Identifier): boolean => {
    const symbol = checker.getSymbolAtLocation(name);
    const isAlias = symbol !== undefined && (symbol.flags & ts.SymbolFlags.Alias) !== 0;
    return isAlias && used.has(name.text) && checker.isUnknownSymbol(checker.getAliasedSymbol(symbol));
  };
  // Other errors in an import, such as one about `rootDir`, leave its types whole.
  const links = file.statements.filter((node) => {
    const isExport = ts.isExportDeclaration(node);
    if (isExport && node.moduleSpecifier && !checker.getSymbolAtLocation(node.moduleSpecifier)) return true;
    const isLink = isExport || ts.isImportDeclaration(node) || ts.isImportEqualsDeclaration(node);
    return isLink && namesIn(ts, node).some(isLost);
  });
  const places = [...types, ...links];
  return errors.filter(({ start = -1 }) => places.some(({ pos, end }) => pos <= start && start < end));
}

function namesIn(ts: TypeScript, node: TS.Node): TS.Identifier[] {
  return nodesOf(ts, node).filter(ts.isIdentifier);
}

function describesType(ts: TypeScript, node: TS.Node): boolean {
  return (
    ts.isTypeNode(node) ||
    ts.isInterfaceDeclaration(node) ||
    ts.isTypeAliasDeclaration(node) ||
    ts.isEnumDeclaration(node)
  );
}
