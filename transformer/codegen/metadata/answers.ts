// What a handler's result becomes on the wire. This mirrors `toReply` in runtime/core/answer.ts.
import type { Type } from "../../compiler/checker";
import type { TypeContext } from "../../compiler/program";
import { SchemaDocument, type JsonSchema } from "../../schema/json-schema";
import {
  isAbsent,
  isGlobal,
  isUnwritten,
  listIn,
  primitiveIn,
  propertyType,
  unionMembers,
} from "../../schema/kinds";
import { unionOf, type Model } from "../../schema/model";
import { compareText, sortTypes } from "../../schema/order";
import { readType } from "../../schema/read";
import { Reading, Unreadable } from "../../schema/reading";
import { writtenAs, type Written } from "../../schema/written";

export const REJECTION_MARK = "~weft/rejection";
const REPLY_MARK = "~weft/reply";

const JSON_MEDIA = "application/json";
const ANY_MEDIA = "*/*";
const WITHOUT_BODY = [204, 205, 304];

interface Answer {
  readonly status?: number | undefined;
  readonly media?: string | undefined;
  readonly schema?: JsonSchema | undefined;
}

/** One way to answer, and the type of its content where that is known. */
interface Outcome extends Answer {
  readonly content?: { readonly type: Type; readonly members?: Type[]; readonly written: Written };
}

export interface Results {
  readonly answers: readonly Answer[];
  readonly $defs?: Record<string, JsonSchema>;
}

export function isOpen({ ts }: TypeContext, type: Type): boolean {
  const { Any, Unknown, InstantiableNonPrimitive } = ts.TypeFlags;
  return (type.flags & (Any | Unknown | InstantiableNonPrimitive)) !== 0;
}

/** The statuses of a reply or a rejection, with `undefined` for one that the type leaves open. */
export function statusesOf(context: TypeContext, type: Type): (number | undefined)[] {
  const status = propertyType(context, type, "status");
  return status
    ? unionMembers(context, status).map((each) => (each.isNumberLiteral() ? each.value : undefined))
    : [undefined];
}

export function answersOf(context: TypeContext, type: Type, written: Written): Results {
  const outcomes: Outcome[] = [];
  const json: Type[] = [];
  for (const member of sortTypes(context, unionMembers(context, type))) {
    const special = specialOutcomes(context, member, written);
    if (special) outcomes.push(...special);
    else json.push(member);
  }
  if (json.length > 0)
    outcomes.push({ status: 200, media: JSON_MEDIA, content: { type, members: json, written } });

  const groups = new Map<string, Outcome[]>();
  for (const outcome of outcomes) {
    const key = `${outcome.status ?? "default"} ${outcome.media ?? ""}`;
    groups.set(key, [...(groups.get(key) ?? []), outcome]);
  }
  const document = new SchemaDocument("output");
  let reading = new Reading(context, "output");
  const answers = [...groups]
    .sort(([a], [b]) => compareText(a, b))
    .map(([, group]): Answer => {
      const { status, media } = group[0] ?? {};
      if (!group.every(({ content }) => content)) return { status, media };
      try {
        const model = contentOf(reading, group);
        return { status, media, schema: model.kind === "unknown" ? undefined : document.schemaOf(model) };
      } catch (error) {
        if (!(error instanceof Unreadable)) throw error;
        // It stopped half-way through its definitions.
        reading = new Reading(context, "output");
        return { status, media };
      }
    });
  return { answers, ...document.definitions() };
}

function contentOf(reading: Reading, group: readonly Outcome[]): Model {
  const contents = group.flatMap(({ content }) => content ?? []);
  const models = contents.map(({ type, written, members }) => readType(reading, type, written, members));
  reading.finish();
  // `reply.json(todo)` beside a plain `todo` is one schema.
  const probe = new SchemaDocument("output");
  const distinct = new Map(models.map((model) => [JSON.stringify(probe.schemaOf(model)), model]));
  return distinct.size === 1 && models[0] ? models[0] : unionOf([...distinct.values()]);
}

/** Gives nothing for a value that is sent as JSON, and no outcome for one that is not sent at all. */
function specialOutcomes(context: TypeContext, type: Type, written: Written): Outcome[] | undefined {
  const { ts, checker } = context;
  const text = { type: checker.getStringType(), written: writtenAs(undefined) };
  if (isOpen(context, type)) return [{ media: ANY_MEDIA }];
  if (isAbsent(context, type)) return [{ status: 204 }];
  const primitive = primitiveIn(context, type);
  if (primitive && primitive.flags & ts.TypeFlags.StringLike)
    return [{ status: 200, media: "text/plain", content: text }];
  if (isUnwritten(context, type) || type.getProperty(REJECTION_MARK)) return [];
  if (primitive) return undefined;

  const mark = propertyType(context, type, REPLY_MARK);
  const [content, media] = ["content", "media"].map((name) => mark && propertyType(context, mark, name));
  if (content && media) {
    const names = unionMembers(context, media).map((each) =>
      each.isStringLiteral() ? each.value : ANY_MEDIA,
    );
    return statusesOf(context, type).flatMap((status): Outcome[] => {
      if (names.length === 0 || WITHOUT_BODY.includes(status ?? 0)) return [{ status }];
      return names.map((name) => {
        if (/[/+]json$/.test(name)) return { status, media: name, content: { type: content, written } };
        return { status, media: name, content: content.flags & ts.TypeFlags.StringLike ? text : undefined };
      });
    });
  }
  if (isGlobal(context, type, "Response")) return [{ media: ANY_MEDIA }];
  const isView = ["buffer", "byteLength", "byteOffset"].every((name) => type.getProperty(name));
  if (isView || isGlobal(context, type, "ArrayBuffer"))
    return [{ status: 200, media: "application/octet-stream" }];

  // The runtime refuses what `JSON.stringify` would turn into `{}`.
  if (type.getProperty("toJSON") || listIn(context, type)) return undefined;
  const isOpaque = ["toStringTag", "iterator", "asyncIterator"].some((name) =>
    type.getProperties().some((property) => checker.getSymbolKey(property) === name),
  );
  return isOpaque || isGlobal(context, type, "Error") ? [] : undefined;
}
