// Builds a run-time reference to a value that the source mentions only in a type, as in
// `From<typeof filter>`. The compiler removes imports that are used only in types, so an imported value gets
// a new import.
import { posix } from "node:path";
import type * as Ast from "../../compiler/ast";
import type { TypeSymbol } from "../../compiler/checker";
import type { TypeContext } from "../../compiler/program";
import { resolveSymbol } from "./annotation";
import { DecoratorError, spanOf, type Reference } from "./model";

/** `name` may come from a type alias in a different file from `parameter`. */
export function referenceTo(
  context: TypeContext,
  name: Ast.EntityName,
  parameter: Ast.ParameterDeclaration,
): Reference {
  const { ts, checker } = context;
  const method = parameter.parent;
  const errorAt = (message: string, isReported = false): DecoratorError =>
    new DecoratorError(spanOf(parameter.type ?? parameter), message, isReported);
  const parts = partsOf(context, name);
  const after = (index: number): string[] => parts.slice(index + 1).map(({ text }) => text);
  if (parts[0]?.text === "this") return { root: "this", properties: after(0) };

  // Skip module namespaces: in `auth.session`, where `auth` is a module, the value is `session`.
  const symbols = parts
    .map((part) => checker.getSymbolAtLocation(part))
    .map((it) => it && resolveSymbol(context, it));
  const index = symbols.findIndex(
    (each) => !each?.valueDeclaration || !ts.isSourceFile(each.valueDeclaration),
  );
  const symbol = symbols[index];
  const declaration = symbol?.valueDeclaration;
  if (!symbol || !declaration) throw errorAt(`'${name.getText()}' names no value.`, true);

  const declared = ts.getNameOfDeclaration(declaration);
  const text = declared && ts.isIdentifier(declared) ? declared.text : (parts[index]?.text ?? "");
  if (ts.findAncestor(declaration, ts.isParameter)?.parent === method) {
    throw errorAt(`'${text}' here is the method's own parameter, not a filter. Rename the parameter.`);
  }
  const file = method.getSourceFile();
  const isOwn = declaration.getSourceFile() === file;
  const visible = checker.resolveValue(text, method.parent);
  if (visible && checker.getExportSymbolOfSymbol(visible) === symbol) {
    return {
      root: "name",
      name: text,
      declaredAt: isOwn ? declared?.end : undefined,
      properties: after(index),
    };
  }
  const need = `This parameter needs '${text}' at run time`;
  if (isOwn)
    throw errorAt(`${need}, but that is hidden or out of scope here. Rename it, or move it to this scope.`);

  for (const [statement, node] of file.statements.entries()) {
    const module = isLoadable(context, node) ? checker.getSymbolAtLocation(node.moduleSpecifier) : undefined;
    const exported = module && exportOf(context, module, symbol);
    if (exported !== undefined) return { root: "import", statement, properties: [exported, ...after(index)] };
  }
  throw errorAt(
    `${need}, but no module that this file imports exports its value. ${advise(context, file, symbol)}`,
  );
}

function partsOf(context: TypeContext, name: Ast.EntityName): Ast.Identifier[] {
  return context.ts.isIdentifier(name) ? [name] : [...partsOf(context, name.left), name.right];
}

/**
 * Whether `node` is an import that also works at run time. A type import may use a specifier that does not.
 */
function isLoadable({ ts, program }: TypeContext, node: Ast.Statement): node is Ast.ImportDeclaration {
  if (!ts.isImportDeclaration(node) || !ts.isStringLiteral(node.moduleSpecifier) || node.attributes)
    return false;
  const { text } = node.moduleSpecifier;
  const { allowImportingTsExtensions, rewriteRelativeImportExtensions } = program.options;
  if (allowImportingTsExtensions || rewriteRelativeImportExtensions) return !/\.d\.[cm]?ts$/.test(text);
  return !/\.[cm]?tsx?$/.test(text);
}

/** Returns the name under which `module` exports `symbol` as a value. `export type` does not count. */
function exportOf(context: TypeContext, module: TypeSymbol, symbol: TypeSymbol): string | undefined {
  const { checker } = context;
  const values = checker.getTypeOfSymbol(module);
  return checker
    .getExportsOfModule(module)
    .find((each) => resolveSymbol(context, each) === symbol && checker.getPropertyOfType(values, each.name))
    ?.name;
}

function advise(context: TypeContext, file: Ast.SourceFile, symbol: TypeSymbol): string {
  const home = symbol.valueDeclaration?.getSourceFile() ?? file;
  const packageName = /.*\/node_modules\/((?:@[^/]+\/)?[^/]+)/.exec(home.fileName)?.[1];
  if (packageName) return `Import it from "${packageName}", which must export it.`;
  const path = posix
    .relative(posix.dirname(file.fileName), home.fileName)
    .replace(/^(?!\.\.\/)/, "./")
    .replace(/(?:\.d)?\.([cm]?)tsx?$/, ".$1js");
  const module = context.checker.getSymbolAtLocation(home);
  return module && exportOf(context, module, symbol) !== undefined
    ? `Add this line: import "${path}";`
    : `Export it from "${path}", and import that module here.`;
}
