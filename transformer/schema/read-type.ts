// Converts a type to a model. It matches each union member to its syntax, to find the doc comments that
// apply, and creates a definition for each named type.
import type * as Ast from "../compiler/ast";
import type { Type, TypeSymbol } from "../compiler/checker";
import { arrayIn, primitiveIn, unionMembers } from "./type-queries";
import { matcher } from "./match-syntax";
import { unionOf, UNKNOWN, type Definition, type Model } from "./model";
import { cleanName, isTrivial, nameOf, namingSymbol } from "./names";
import { sortTypes } from "./order";
import type { TypeReader } from "./type-reader";
import { readNonUnion } from "./read-non-union";
import { argumentConstraints, constraintPlaces } from "./argument-constraints";
import { basesOf, resolveLeaves } from "./resolve-syntax";
import { hasConstraintTag, sharedDocNodes, syntaxOf, type TypeSyntax } from "./type-syntax";

/** One member of the resulting union. */
interface Part {
  readonly model: Model;
  /** The declarations whose doc comments have not been applied to the model yet. */
  readonly docNodes: readonly Ast.Declaration[];
  /** The member's position in the source, for sorting. */
  readonly rank: number;
}

/** Pass `members` to read only some members of a union. */
export function readType(
  reader: TypeReader,
  type: Type,
  written: TypeSyntax,
  members = reader.jsonMembers(type),
): Model {
  return reader.position(() => {
    const leaves = resolveLeaves(reader.context, written);
    return readUnnamed(reader, type, members, leaves) ?? readMembers(reader, type, members, leaves);
  });
}

/**
 * A fast path for most properties: one union member and one leaf, with no name or alias. There is nothing to match, so this
 * gives what `readMembers` would. Returns undefined for any other type.
 */
function readUnnamed(
  reader: TypeReader,
  type: Type,
  members: readonly Type[],
  leaves: readonly TypeSyntax[],
): Model | undefined {
  const { context } = reader;
  if (members.length !== 1 || leaves.length !== 1) return undefined;
  const member = members[0]!;
  const { docNodes } = leaves[0]!;
  const isNamed = (each: Type): boolean => namingSymbol(context, each) !== undefined;
  if (docNodes.some(context.ts.isTypeAliasDeclaration) || isNamed(member)) return undefined;
  if (type !== member && (isNamed(type) || context.checker.getUnionOrigin(type).some(isNamed)))
    return undefined;
  const model = readNonUnion(reader, member, leaves);
  return reader.applyAnnotations(unionOf(reader.applyConstraints([{ model, docNodes }])), docNodes);
}

/** `self` is the symbol being defined, which must not become a reference to itself. */
function readMembers(
  reader: TypeReader,
  type: Type,
  members: readonly Type[],
  allLeaves: readonly TypeSyntax[],
  self?: TypeSymbol,
): Model {
  const { context } = reader;
  const { ts, checker } = context;
  const parts: Part[] = [];
  const all = new Set(members);
  const named = new Set<Type>();
  const isConstrained = (docNodes: readonly Ast.Node[]): boolean =>
    docNodes.some((docNode) => hasConstraintTag(context, docNode));
  const rankOf = (leaf: TypeSyntax | undefined): number =>
    leaf ? allLeaves.indexOf(leaf) : allLeaves.length;

  // First, aliases named in the syntax, which the checker may have erased.
  const aliases = new Set<Ast.Node>();
  const leaves = allLeaves.filter((leaf) => {
    for (const [index, docNode] of leaf.docNodes.entries()) {
      const outer = leaf.docNodes.slice(0, index);
      if (aliases.has(docNode)) return false;
      if (
        !ts.isTypeAliasDeclaration(docNode) ||
        self?.declarations?.includes(docNode) ||
        isConstrained(outer)
      )
        continue;
      const declared = checker.getTypeAtLocation(docNode.name);
      const own = reader.jsonMembers(declared);
      if (!isWorthDefining(reader, docNode, declared) || !own.every((member) => all.has(member))) continue;
      aliases.add(docNode);
      own.forEach((member) => named.add(member));
      parts.push({ model: defineAlias(reader, docNode), docNodes: outer, rank: rankOf(leaf) });
      return false;
    }
    return true;
  });
  const leavesOf = matcher(context, leaves);
  const claimed = new Set(members.flatMap(leavesOf));
  const shared = sharedDocNodes(allLeaves).filter((docNode) => !aliases.has(docNode));

  // Then, named types that the checker knows.
  for (const group of new Set([
    type,
    ...sortTypes(context, checker.getUnionOrigin(type)),
    ...sortTypes(context, members),
  ])) {
    const symbol = namingSymbol(context, group);
    const own = reader.jsonMembers(group);
    if (!symbol || symbol === self || isTrivial(context, group)) continue;
    if (!own.every((member) => all.has(member) && !named.has(member))) continue;
    const matched = [...new Set(own.flatMap(leavesOf))];
    // `Page<Email> | Page<Phone>` is a single type to the checker, and no single name fits it.
    const argumentKeys = new Set(
      matched.map((leaf) => reader.keyOf(...argumentConstraints(context, [leaf]))),
    );
    if (argumentKeys.size > 1 && symbol !== group.aliasSymbol) continue;
    const docNodes = matched.length > 0 ? sharedDocNodes(matched) : shared;
    const cut = docNodes.findIndex((docNode) => symbol.declarations?.includes(docNode));
    const outer = cut < 0 ? docNodes : docNodes.slice(0, cut);
    const model = isConstrained(outer)
      ? undefined
      : defineType(reader, group, symbol, [...matched, ...leaves.filter((leaf) => !claimed.has(leaf))]);
    if (!model) continue;
    own.forEach((member) => named.add(member));
    parts.push({ model, docNodes: outer, rank: Math.min(rankOf(undefined), ...matched.map(rankOf)) });
  }

  for (const member of sortTypes(context, [...members, ...absorbedLiterals(reader, members, leaves)])) {
    const matched = leavesOf(member);
    // `Email | Phone` is just `string` to the checker, but has two members in the model.
    const isObject = !primitiveIn(context, member) && !arrayIn(context, member);
    const versions = new Map<string, TypeSyntax | undefined>();
    for (const leaf of matched) {
      const constraintNodes = [
        ...leaf.docNodes.filter((docNode) => hasConstraintTag(context, docNode)),
        ...argumentConstraints(context, [leaf]),
      ];
      const key = reader
        .keyOf(...constraintNodes)
        .split(",")
        .sort()
        .join();
      if (!versions.has(key) && !(named.has(member) && (isObject || aliases.size === 0)))
        versions.set(key, leaf);
    }
    if (matched.length === 0 && !named.has(member)) versions.set("", undefined);
    for (const leaf of versions.values()) {
      const model = readNonUnion(
        reader,
        member,
        leaf ? [leaf, ...leaves.filter((other) => other !== leaf)] : leaves,
      );
      parts.push({ model, docNodes: leaf?.docNodes ?? shared, rank: rankOf(leaf) });
    }
  }

  parts.sort((a, b) => a.rank - b.rank);
  // A generic alias's comment describes the alias itself, not the type argument that it resolves to.
  const describes = (docNode: Ast.Declaration): boolean =>
    !ts.isTypeAliasDeclaration(docNode) ||
    !docNode.typeParameters ||
    self?.declarations?.includes(docNode) === true;
  const common = shared.filter((docNode) => parts.every(({ docNodes }) => docNodes.includes(docNode)));
  const models = reader.applyConstraints(parts).map((model, index) => {
    const own =
      parts[index]?.docNodes.filter((docNode) => !common.includes(docNode) && describes(docNode)) ?? [];
    return model.kind === "literal" ? model : reader.applyAnnotations(model, own);
  });
  return reader.applyAnnotations(unionOf(models), common.filter(describes));
}

/**
 * Recovers literals that the checker merged away. `Email | ""` becomes `string`, but `Email` may reject "".
 */
function absorbedLiterals(
  { context }: TypeReader,
  members: readonly Type[],
  leaves: readonly TypeSyntax[],
): Type[] {
  const { ts, checker } = context;
  const shared = sharedDocNodes(leaves);
  if (
    !leaves.some(({ docNodes }) =>
      docNodes.some((docNode) => !shared.includes(docNode) && hasConstraintTag(context, docNode)),
    )
  )
    return [];
  const written = leaves.flatMap(({ node }) =>
    node ? unionMembers(context, checker.getTypeFromTypeNode(node)) : [],
  );
  return [...new Set(written)].filter(
    (type) =>
      type.flags & (ts.TypeFlags.StringOrNumberLiteral | ts.TypeFlags.TemplateLiteral) &&
      members.includes(type.isNumberLiteral() ? checker.getNumberType() : checker.getStringType()),
  );
}

/** An alias of an already named type gets its own definition only if it adds constraints. */
function isWorthDefining({ context }: TypeReader, alias: Ast.TypeAliasDeclaration, declared: Type): boolean {
  if (alias.typeParameters || isTrivial(context, declared)) return false;
  const symbol = namingSymbol(context, declared);
  const isOwn = !symbol || symbol.declarations?.includes(alias) === true;
  return isOwn || nameOf(context, declared) !== cleanName(symbol.name) || hasConstraintTag(context, alias);
}

function define(reader: TypeReader, key: string, name: string, read: () => Model): Model {
  let definition: Definition | undefined = reader.definitions.get(key);
  if (!definition) {
    definition = { name, model: UNKNOWN };
    reader.definitions.set(key, definition);
    reader.complete(definition, read);
  }
  return { kind: "ref", definition };
}

function defineAlias(reader: TypeReader, alias: Ast.TypeAliasDeclaration): Model {
  const { context } = reader;
  return define(reader, reader.keyOf(alias), cleanName(alias.name.text), () => {
    const type = context.checker.getTypeAtLocation(alias.name);
    const leaves = resolveLeaves(context, syntaxOf(alias.type, alias));
    return readMembers(
      reader,
      type,
      reader.jsonMembers(type),
      leaves,
      context.checker.getSymbolAtLocation(alias.name),
    );
  });
}

/** Returns undefined if the type has no readable name. */
function defineType(
  reader: TypeReader,
  type: Type,
  symbol: TypeSymbol,
  leaves: readonly TypeSyntax[],
): Model | undefined {
  const { context } = reader;
  const { ts, checker } = context;
  const declarations = symbol.declarations ?? [];
  const alias = declarations.find(ts.isTypeAliasDeclaration);
  if (alias && !alias.typeParameters) return defineAlias(reader, alias);

  const own = leaves.flatMap((leaf): TypeSyntax[] => {
    if (alias)
      return leaf.docNodes.includes(alias)
        ? [{ ...leaf, docNodes: leaf.docNodes.slice(leaf.docNodes.indexOf(alias)) }]
        : [];
    const isReference = leaf.node && checker.getTypeFromTypeNode(leaf.node).getSymbol() === symbol;
    return isReference ? [{ ...leaf, docNodes: [] }] : [];
  });
  const given = alias ? own : own.slice(0, 1);
  const constraintNodes = argumentConstraints(context, given);
  const name = nameOf(
    context,
    type,
    [...new Set(constraintNodes)].map(
      (constraintNode) => ts.getNameOfDeclaration(constraintNode)?.getText() ?? "",
    ),
  );
  if (name === undefined) return undefined;

  return define(
    reader,
    reader.keyOf(type, ...constraintNodes) + constraintPlaces(context, given),
    name,
    () => {
      const members = reader.jsonMembers(type);
      if (alias)
        return readMembers(
          reader,
          type,
          members,
          own.length > 0 ? own : resolveLeaves(context, syntaxOf(alias.type, alias)),
          symbol,
        );
      const docNodes = declarations.filter(
        (each) => !ts.isVariableDeclaration(each) && !ts.isModuleDeclaration(each),
      );
      const inside = [...given, ...docNodes.flatMap((each) => basesOf(context, each))];
      const model = unionOf(
        sortTypes(context, members).map((member) => readNonUnion(reader, member, inside)),
      );
      return reader.applyAnnotations(reader.applyConstraints([{ model, docNodes }])[0] ?? model, docNodes);
    },
  );
}
