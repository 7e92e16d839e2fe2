// Reads a type into a model: pairs its members with the text that they were written as, and gives named
// types their definitions.
import type * as Ast from "../compiler/ast";
import type { Type, TypeSymbol } from "../compiler/checker";
import { listIn, primitiveIn, unionMembers } from "./kinds";
import { matcher } from "./matching";
import { unionOf, UNKNOWN, type Definition, type Model } from "./model";
import { cleanName, isSlight, nameOf, namingSymbol } from "./names";
import { sortTypes } from "./order";
import type { Reading } from "./reading";
import { readShape } from "./shapes";
import {
  basesOf,
  constrains,
  follow,
  notesInArguments,
  sharedNotes,
  writtenAs,
  type Written,
} from "./written";

/** One member of the resulting union. */
interface Part {
  readonly model: Model;
  /** The notes that still have to be applied to it. */
  readonly notes: readonly Ast.Declaration[];
  /** Where it was written among the others. */
  readonly rank: number;
}

/** `members` narrows a union to some of its members. */
export function readType(
  reading: Reading,
  type: Type,
  written: Written,
  members = reading.present(type),
): Model {
  return readMembers(reading, type, members, follow(reading.context, written));
}

/** `self` is the symbol that is being defined, which must not become a reference to itself. */
function readMembers(
  reading: Reading,
  type: Type,
  members: readonly Type[],
  allEnds: readonly Written[],
  self?: TypeSymbol,
): Model {
  const { context } = reading;
  const { ts, checker } = context;
  const parts: Part[] = [];
  const all = new Set(members);
  const named = new Set<Type>();
  const isConstrained = (notes: readonly Ast.Node[]): boolean =>
    notes.some((note) => constrains(context, note));
  const rankOf = (end: Written | undefined): number => (end ? allEnds.indexOf(end) : allEnds.length);

  // First the aliases that were written, of which the checker may have kept no trace.
  const aliases = new Set<Ast.Node>();
  const ends = allEnds.filter((end) => {
    for (const [index, note] of end.notes.entries()) {
      const outer = end.notes.slice(0, index);
      if (aliases.has(note)) return false;
      if (!ts.isTypeAliasDeclaration(note) || self?.declarations?.includes(note) || isConstrained(outer))
        continue;
      const declared = checker.getTypeAtLocation(note.name);
      const own = reading.present(declared);
      if (!isWorthDefining(reading, note, declared) || !own.every((member) => all.has(member))) continue;
      aliases.add(note);
      own.forEach((member) => named.add(member));
      parts.push({ model: defineAlias(reading, note), notes: outer, rank: rankOf(end) });
      return false;
    }
    return true;
  });
  const endsOf = matcher(context, ends);
  const claimed = new Set(members.flatMap(endsOf));
  const shared = sharedNotes(allEnds).filter((note) => !aliases.has(note));

  // Then the names that the checker knows.
  for (const group of new Set([
    type,
    ...sortTypes(context, checker.getUnionOrigin(type)),
    ...sortTypes(context, members),
  ])) {
    const symbol = namingSymbol(context, group);
    const own = reading.present(group);
    if (!symbol || symbol === self || isSlight(context, group)) continue;
    if (!own.every((member) => all.has(member) && !named.has(member))) continue;
    const matched = [...new Set(own.flatMap(endsOf))];
    // `Page<Email> | Page<Phone>` is one type to the checker, and no one name fits it.
    const loweredFiles = new Set(matched.map((end) => reading.keyOf(...notesInArguments(context, [end]))));
    if (loweredFiles.size > 1 && symbol !== group.aliasSymbol) continue;
    const notes = matched.length > 0 ? sharedNotes(matched) : shared;
    const cut = notes.findIndex((note) => symbol.declarations?.includes(note));
    const outer = cut < 0 ? notes : notes.slice(0, cut);
    const model = isConstrained(outer)
      ? undefined
      : defineType(reading, group, symbol, [...matched, ...ends.filter((end) => !claimed.has(end))]);
    if (!model) continue;
    own.forEach((member) => named.add(member));
    parts.push({ model, notes: outer, rank: Math.min(rankOf(undefined), ...matched.map(rankOf)) });
  }

  for (const member of sortTypes(context, [...members, ...absorbed(reading, members, ends)])) {
    const matched = endsOf(member);
    // `Email | Phone` is one `string` to the checker, and two members here.
    const isObject = !primitiveIn(context, member) && !listIn(context, member);
    const versions = new Map<string, Written | undefined>();
    for (const end of matched) {
      const marks = [
        ...end.notes.filter((note) => constrains(context, note)),
        ...notesInArguments(context, [end]),
      ];
      const key = reading
        .keyOf(...marks)
        .split(",")
        .sort()
        .join();
      if (!versions.has(key) && !(named.has(member) && (isObject || aliases.size === 0)))
        versions.set(key, end);
    }
    if (matched.length === 0 && !named.has(member)) versions.set("", undefined);
    for (const end of versions.values()) {
      const model = readShape(reading, member, end ? [end, ...ends.filter((other) => other !== end)] : ends);
      parts.push({ model, notes: end?.notes ?? shared, rank: rankOf(end) });
    }
  }

  parts.sort((a, b) => a.rank - b.rank);
  // The comment of a generic alias is about the alias, and not about what is passed through it.
  const describes = (note: Ast.Declaration): boolean =>
    !ts.isTypeAliasDeclaration(note) || !note.typeParameters || self?.declarations?.includes(note) === true;
  const common = shared.filter((note) => parts.every(({ notes }) => notes.includes(note)));
  const models = reading.constrained(parts).map((model, index) => {
    const own = parts[index]?.notes.filter((note) => !common.includes(note) && describes(note)) ?? [];
    return model.kind === "literal" ? model : reading.annotated(model, own);
  });
  return reading.annotated(unionOf(models), common.filter(describes));
}

/** In `Email | ""` the checker drops the literal, which a constrained string does not cover. */
function absorbed({ context }: Reading, members: readonly Type[], ends: readonly Written[]): Type[] {
  const { ts, checker } = context;
  const shared = sharedNotes(ends);
  if (!ends.some(({ notes }) => notes.some((note) => !shared.includes(note) && constrains(context, note))))
    return [];
  const written = ends.flatMap(({ node }) =>
    node ? unionMembers(context, checker.getTypeFromTypeNode(node)) : [],
  );
  return [...new Set(written)].filter(
    (type) =>
      type.flags & (ts.TypeFlags.StringOrNumberLiteral | ts.TypeFlags.TemplateLiteral) &&
      members.includes(type.isNumberLiteral() ? checker.getNumberType() : checker.getStringType()),
  );
}

/** A second name for a named type adds nothing, unless it constrains it. */
function isWorthDefining({ context }: Reading, alias: Ast.TypeAliasDeclaration, declared: Type): boolean {
  if (alias.typeParameters || isSlight(context, declared)) return false;
  const symbol = namingSymbol(context, declared);
  const isOwn = !symbol || symbol.declarations?.includes(alias) === true;
  return isOwn || nameOf(context, declared) !== cleanName(symbol.name) || constrains(context, alias);
}

function define(reading: Reading, key: string, name: string, read: () => Model): Model {
  let definition: Definition | undefined = reading.definitions.get(key);
  if (!definition) {
    definition = { name, model: UNKNOWN };
    reading.definitions.set(key, definition);
    definition.model = read();
  }
  return { kind: "ref", definition };
}

function defineAlias(reading: Reading, alias: Ast.TypeAliasDeclaration): Model {
  const { context } = reading;
  return define(reading, reading.keyOf(alias), cleanName(alias.name.text), () => {
    const type = context.checker.getTypeAtLocation(alias.name);
    const ends = follow(context, writtenAs(alias.type, alias));
    return readMembers(
      reading,
      type,
      reading.present(type),
      ends,
      context.checker.getSymbolAtLocation(alias.name),
    );
  });
}

/** Gives nothing where no readable name can be made. */
function defineType(
  reading: Reading,
  type: Type,
  symbol: TypeSymbol,
  ends: readonly Written[],
): Model | undefined {
  const { context } = reading;
  const { ts, checker } = context;
  const declarations = symbol.declarations ?? [];
  const alias = declarations.find(ts.isTypeAliasDeclaration);
  if (alias && !alias.typeParameters) return defineAlias(reading, alias);

  const own = ends.flatMap((end): Written[] => {
    if (alias)
      return end.notes.includes(alias) ? [{ ...end, notes: end.notes.slice(end.notes.indexOf(alias)) }] : [];
    const isReference = end.node && checker.getTypeFromTypeNode(end.node).getSymbol() === symbol;
    return isReference ? [{ ...end, notes: [] }] : [];
  });
  const given = alias ? own : own.slice(0, 1);
  const marks = notesInArguments(context, given);
  const name = nameOf(
    context,
    type,
    [...new Set(marks)].map((mark) => ts.getNameOfDeclaration(mark)?.getText() ?? ""),
  );
  if (name === undefined) return undefined;

  return define(reading, reading.keyOf(type, ...marks), name, () => {
    const members = reading.present(type);
    if (alias)
      return readMembers(
        reading,
        type,
        members,
        own.length > 0 ? own : follow(context, writtenAs(alias.type, alias)),
        symbol,
      );
    const notes = declarations.filter(
      (each) => !ts.isVariableDeclaration(each) && !ts.isModuleDeclaration(each),
    );
    const inside = [...given, ...notes.flatMap((each) => basesOf(context, each))];
    const model = unionOf(sortTypes(context, members).map((member) => readShape(reading, member, inside)));
    return reading.annotated(reading.constrained([{ model, notes }])[0] ?? model, notes);
  });
}
