// Reads a parameter's type annotation to find which part of the request it comes from. The checker reduces
// `Json<T>` to `T`, so this follows the syntax through aliases until it reaches a source marker. The markers
// are declared in runtime/decorators/sources.ts.
import type * as Ast from "../../compiler/ast";
import type { Type, TypeSymbol } from "../../compiler/checker";
import type { TypeContext } from "../../compiler/program";
import { defaultTypeOf } from "../../compiler/syntax";
import { argumentSyntax, type TypeSyntax } from "../../schema/type-syntax";
import { DecoratorError, spanOf } from "./model";

const SOURCE_MARKER = "~weft/source/";
const MAX_ALIASES = 100;

export type Annotation = { readonly optional: boolean } & (
  | { readonly kind: "plain" }
  | {
      readonly kind: "marked";
      readonly from: string;
      readonly value?: TypeSyntax;
      readonly detail?: TypeSyntax;
    }
  /** A type whose name also refers to a value, such as a class, that has a `fromRequest` filter. */
  | { readonly kind: "extractor"; readonly name: Ast.EntityName; readonly filter: Type }
);

export function resolveSymbol({ ts, checker }: TypeContext, symbol: TypeSymbol): TypeSymbol {
  return checker.getExportSymbolOfSymbol(
    symbol.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol,
  );
}

function nameIn({ ts }: TypeContext, node: Ast.Node): Ast.EntityName | undefined {
  if (ts.isTypeReferenceNode(node)) return node.typeName;
  return ts.isImportTypeNode(node) && !node.isTypeOf ? node.qualifier : undefined;
}

function symbolOf(context: TypeContext, name: Ast.EntityName | undefined): TypeSymbol | undefined {
  const symbol = name && context.checker.getSymbolAtLocation(name);
  return symbol && resolveSymbol(context, symbol);
}

/** Unwraps one level of parentheses, type parameter or alias. Returns undefined if there is none. */
function expand(context: TypeContext, syntax: TypeSyntax): TypeSyntax | undefined {
  const { ts } = context;
  const { node, bindings } = syntax;
  if (!node) return undefined;
  if (ts.isParenthesizedTypeNode(node)) return { ...syntax, node: node.type };
  const declarations = symbolOf(context, nameIn(context, node))?.declarations ?? [];
  const alias = declarations.find(ts.isTypeAliasDeclaration);
  if (!alias) return declarations[0] && bindings.get(declarations[0]);
  const given = argumentSyntax(syntax);
  const inner = new Map<Ast.Node, TypeSyntax>();
  alias.typeParameters?.forEach((parameter, index) => {
    inner.set(
      parameter,
      given[index] ?? { node: defaultTypeOf(parameter), bindings: new Map(inner), docNodes: [] },
    );
  });
  return { node: alias.type, bindings: inner, docNodes: [] };
}

/** Returns the type node that remains after expanding every alias. */
export function expandAll(context: TypeContext, syntax: TypeSyntax, depth = 0): Ast.TypeNode | undefined {
  const next = depth < MAX_ALIASES ? expand(context, syntax) : undefined;
  return next ? expandAll(context, next, depth + 1) : syntax.node;
}

export function readAnnotation(
  context: TypeContext,
  syntax: TypeSyntax,
  errorNode: Ast.Node,
  depth = 0,
): Annotation {
  const { ts, checker } = context;
  const { node } = syntax;
  if (!node || depth > MAX_ALIASES) return { kind: "plain", optional: false };

  if (ts.isUnionTypeNode(node)) {
    const present = node.types.filter(({ kind }) => kind !== ts.SyntaxKind.UndefinedKeyword);
    const members = present.map((each) =>
      readAnnotation(context, { ...syntax, node: each }, errorNode, depth + 1),
    );
    const optional = present.length < node.types.length || members.some((member) => member.optional);
    if (members.every(({ kind }) => kind === "plain")) return { kind: "plain", optional };
    if (members[0] && members.length === 1) return { ...members[0], optional };
    throw new DecoratorError(
      spanOf(errorNode),
      "A parameter has one source, but this is a union. Only '| undefined' may be added, to make it optional. " +
        "For a choice, join filters with '|' and write From<typeof filter>.",
    );
  }

  const [marker, value, detail] = argumentSyntax(syntax);
  const text = marker?.node && ts.isLiteralTypeNode(marker.node) ? marker.node.literal : undefined;
  if (text && ts.isStringLiteral(text) && text.text.startsWith(SOURCE_MARKER)) {
    return { kind: "marked", from: text.text.slice(SOURCE_MARKER.length), value, detail, optional: false };
  }

  const name = nameIn(context, node);
  const symbol = symbolOf(context, name);
  const isValue = symbol && symbol.flags & ts.SymbolFlags.Value;
  const extractor = isValue ? checker.getTypeOfSymbol(symbol).getProperty("fromRequest") : undefined;
  if (name && extractor) {
    return { kind: "extractor", name, filter: checker.getTypeOfSymbol(extractor), optional: false };
  }
  const next = expand(context, syntax);
  return next ? readAnnotation(context, next, errorNode, depth + 1) : { kind: "plain", optional: false };
}
