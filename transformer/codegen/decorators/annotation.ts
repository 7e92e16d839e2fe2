// Finds the source that a parameter's annotation names. The checker has erased `Json<T>` to `T`, so this
// follows the text, through aliases, to the mark that runtime/decorators/sources.ts puts on each.
import type * as Ast from "../../compiler/ast";
import type { Type, TypeSymbol } from "../../compiler/checker";
import type { TypeContext } from "../../compiler/program";
import { defaultTypeOf } from "../../compiler/syntax";
import { argumentsIn, type Written } from "../../schema/written";
import { Refusal, spanOf } from "./model";

const SOURCE_MARK = "~weft/source/";
const MOST_ALIASES = 100;

export type Annotation = { readonly optional: boolean } & (
  | { readonly kind: "plain" }
  | { readonly kind: "marked"; readonly from: string; readonly value?: Written; readonly detail?: Written }
  /** A type whose name is also a value with a `fromRequest`. */
  | { readonly kind: "extractor"; readonly name: Ast.EntityName; readonly filter: Type }
);

export function resolved({ ts, checker }: TypeContext, symbol: TypeSymbol): TypeSymbol {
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
  return symbol && resolved(context, symbol);
}

/** What a parenthesis, a type parameter or an alias stands for. */
function expand(context: TypeContext, written: Written): Written | undefined {
  const { ts } = context;
  const { node, scope } = written;
  if (!node) return undefined;
  if (ts.isParenthesizedTypeNode(node)) return { ...written, node: node.type };
  const declarations = symbolOf(context, nameIn(context, node))?.declarations ?? [];
  const alias = declarations.find(ts.isTypeAliasDeclaration);
  if (!alias) return declarations[0] && scope.get(declarations[0]);
  const given = argumentsIn(written);
  const inner = new Map<Ast.Node, Written>();
  alias.typeParameters?.forEach((parameter, index) => {
    inner.set(
      parameter,
      given[index] ?? { node: defaultTypeOf(parameter), scope: new Map(inner), notes: [] },
    );
  });
  return { node: alias.type, scope: inner, notes: [] };
}

/** The text at the end of all aliases. */
export function expandAll(context: TypeContext, written: Written, depth = 0): Ast.TypeNode | undefined {
  const next = depth < MOST_ALIASES ? expand(context, written) : undefined;
  return next ? expandAll(context, next, depth + 1) : written.node;
}

export function readAnnotation(
  context: TypeContext,
  written: Written,
  place: Ast.Node,
  depth = 0,
): Annotation {
  const { ts, checker } = context;
  const { node } = written;
  if (!node || depth > MOST_ALIASES) return { kind: "plain", optional: false };

  if (ts.isUnionTypeNode(node)) {
    const present = node.types.filter(({ kind }) => kind !== ts.SyntaxKind.UndefinedKeyword);
    const members = present.map((each) =>
      readAnnotation(context, { ...written, node: each }, place, depth + 1),
    );
    const optional = present.length < node.types.length || members.some((member) => member.optional);
    if (members.every(({ kind }) => kind === "plain")) return { kind: "plain", optional };
    if (members[0] && members.length === 1) return { ...members[0], optional };
    throw new Refusal(
      spanOf(place),
      "A parameter has one source, but this is a union. Only '| undefined' may be added, to make it optional. " +
        "For a choice, join filters with '|' and write From<typeof filter>.",
    );
  }

  const [mark, value, detail] = argumentsIn(written);
  const text = mark?.node && ts.isLiteralTypeNode(mark.node) ? mark.node.literal : undefined;
  if (text && ts.isStringLiteral(text) && text.text.startsWith(SOURCE_MARK)) {
    return { kind: "marked", from: text.text.slice(SOURCE_MARK.length), value, detail, optional: false };
  }

  const name = nameIn(context, node);
  const symbol = symbolOf(context, name);
  const isValue = symbol && symbol.flags & ts.SymbolFlags.Value;
  const extractor = isValue ? checker.getTypeOfSymbol(symbol).getProperty("fromRequest") : undefined;
  if (name && extractor) {
    return { kind: "extractor", name, filter: checker.getTypeOfSymbol(extractor), optional: false };
  }
  const next = expand(context, written);
  return next ? readAnnotation(context, next, place, depth + 1) : { kind: "plain", optional: false };
}
