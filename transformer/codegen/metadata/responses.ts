// Derives the status, media type and schema of each possible response from a handler's return type.
// This mirrors `toReply` in runtime/reply/to-reply.ts.
import type { Type } from "../../compiler/checker";
import type { TypeContext } from "../../compiler/program";
import { SchemaDocument, type JsonSchema } from "../../schema/json-schema";
import {
  isVoidLike,
  extendsGlobalClass,
  isOmittedFromJson,
  arrayIn,
  primitiveIn,
  propertyType,
  unionMembers,
} from "../../schema/type-queries";
import { unionOf, type Model } from "../../schema/model";
import { compareText, sortTypes } from "../../schema/order";
import { readType } from "../../schema/read-type";
import { TypeReader, UnsupportedTypeError } from "../../schema/type-reader";
import { syntaxOf, type TypeSyntax } from "../../schema/type-syntax";

export const REJECTION_MARKER = "~weft/rejection";
const REPLY_MARKER = "~weft/reply";

const JSON_MEDIA = "application/json";
const ANY_MEDIA = "*/*";
const WITHOUT_BODY = [204, 205, 304];

interface ResponseMetadata {
  readonly status?: number | undefined;
  readonly media?: string | undefined;
  readonly schema?: JsonSchema | undefined;
}

/** One possible response, with the type of its content if that is known. */
interface ResponseCase extends ResponseMetadata {
  readonly content?: { readonly type: Type; readonly members?: Type[]; readonly syntax: TypeSyntax };
}

export interface Responses {
  readonly answers: readonly ResponseMetadata[];
  readonly $defs?: Record<string, JsonSchema>;
}

export function isUnconstrained({ ts }: TypeContext, type: Type): boolean {
  const { Any, Unknown, InstantiableNonPrimitive } = ts.TypeFlags;
  return (type.flags & (Any | Unknown | InstantiableNonPrimitive)) !== 0;
}

/** Returns the statuses of a reply or rejection type, with `undefined` for one that is not a literal. */
export function statusesOf(context: TypeContext, type: Type): (number | undefined)[] {
  const status = propertyType(context, type, "status");
  return status
    ? unionMembers(context, status).map((each) => (each.isNumberLiteral() ? each.value : undefined))
    : [undefined];
}

export function responsesOf(context: TypeContext, type: Type, syntax: TypeSyntax): Responses {
  const cases: ResponseCase[] = [];
  const json: Type[] = [];
  for (const member of sortTypes(context, unionMembers(context, type))) {
    const special = nonJsonCases(context, member, syntax);
    if (special) cases.push(...special);
    else json.push(member);
  }
  if (json.length > 0)
    cases.push({ status: 200, media: JSON_MEDIA, content: { type, members: json, syntax } });

  const groups = new Map<string, ResponseCase[]>();
  for (const responseCase of cases) {
    const key = `${responseCase.status ?? "default"} ${responseCase.media ?? ""}`;
    groups.set(key, [...(groups.get(key) ?? []), responseCase]);
  }
  const document = new SchemaDocument("output");
  let reader = new TypeReader(context, "output");
  const answers = [...groups]
    .sort(([a], [b]) => compareText(a, b))
    .map(([, group]): ResponseMetadata => {
      const { status, media } = group[0] ?? {};
      if (!group.every(({ content }) => content)) return { status, media };
      try {
        const model = contentOf(reader, group);
        return { status, media, schema: model.kind === "unknown" ? undefined : document.schemaOf(model) };
      } catch (error) {
        if (!(error instanceof UnsupportedTypeError)) throw error;
        // The reader was interrupted and has incomplete definitions, so replace it.
        reader = new TypeReader(context, "output");
        return { status, media };
      }
    });
  return { answers, ...document.definitions() };
}

function contentOf(reader: TypeReader, group: readonly ResponseCase[]): Model {
  const contents = group.flatMap(({ content }) => content ?? []);
  const models = contents.map(({ type, syntax, members }) => readType(reader, type, syntax, members));
  reader.finish();
  // Remove duplicates: `reply.json(todo)` and a plain `todo` have the same schema.
  const probe = new SchemaDocument("output");
  const distinct = new Map(models.map((model) => [JSON.stringify(probe.schemaOf(model)), model]));
  return distinct.size === 1 && models[0] ? models[0] : unionOf([...distinct.values()]);
}

/** Returns undefined for a value that is sent as plain JSON, and an empty list for one that is never sent. */
function nonJsonCases(context: TypeContext, type: Type, syntax: TypeSyntax): ResponseCase[] | undefined {
  const { ts, checker } = context;
  const text = { type: checker.getStringType(), syntax: syntaxOf(undefined) };
  if (isUnconstrained(context, type)) return [{ media: ANY_MEDIA }];
  if (isVoidLike(context, type)) return [{ status: 204 }];
  const primitive = primitiveIn(context, type);
  if (primitive && primitive.flags & ts.TypeFlags.StringLike)
    return [{ status: 200, media: "text/plain", content: text }];
  if (isOmittedFromJson(context, type) || type.getProperty(REJECTION_MARKER)) return [];
  if (primitive) return undefined;

  const marker = propertyType(context, type, REPLY_MARKER);
  const [content, media] = ["content", "media"].map((name) => marker && propertyType(context, marker, name));
  if (content && media) {
    const names = unionMembers(context, media).map((each) =>
      each.isStringLiteral() ? each.value : ANY_MEDIA,
    );
    return statusesOf(context, type).flatMap((status): ResponseCase[] => {
      if (names.length === 0 || WITHOUT_BODY.includes(status ?? 0)) return [{ status }];
      return names.map((name) => {
        if (/[/+]json$/.test(name)) return { status, media: name, content: { type: content, syntax } };
        return { status, media: name, content: content.flags & ts.TypeFlags.StringLike ? text : undefined };
      });
    });
  }
  if (extendsGlobalClass(context, type, "Response")) return [{ media: ANY_MEDIA }];
  const isView = ["buffer", "byteLength", "byteOffset"].every((name) => type.getProperty(name));
  if (isView || extendsGlobalClass(context, type, "ArrayBuffer"))
    return [{ status: 200, media: "application/octet-stream" }];

  // The runtime throws on objects that `JSON.stringify` would turn into `{}`.
  if (type.getProperty("toJSON") || arrayIn(context, type)) return undefined;
  const isOpaque = ["toStringTag", "iterator", "asyncIterator"].some((name) =>
    type.getProperties().some((property) => checker.getSymbolKey(property) === name),
  );
  return isOpaque || extendsGlobalClass(context, type, "Error") ? [] : undefined;
}
