// Derives the status, media type and schema of each possible response from a handler's return type.
// This mirrors `toReply` in runtime/reply/to-reply.ts.
import type * as Ast from "../../compiler/ast";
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
import {
  ANY_MEDIA,
  contentTypesOf,
  REPLY_MARKER,
  returnedReplies,
  UNKNOWN_HEADERS,
  type ContentType,
  type ReplyOrigin,
} from "./content-types";

export const REJECTION_MARKER = "~weft/rejection";

const JSON_MEDIA = "application/json";
const BYTES_MEDIA = "application/octet-stream";
const PROBLEM_MEDIA = "application/problem+json";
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

/** The response when the runtime refuses to send a value. */
const SERVER_ERROR: ResponseCase = { status: 500, media: PROBLEM_MEDIA };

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

/** `declaration` is the function that returns `type`. It is read for `content-type` headers. */
export function responsesOf(
  context: TypeContext,
  type: Type,
  syntax: TypeSyntax,
  declaration?: Ast.Node,
): Responses {
  const hasReplies = unionMembers(context, type).some((member) => member.getProperty(REPLY_MARKER));
  const origins = hasReplies && declaration ? returnedReplies(context, declaration) : [];
  const cases: ResponseCase[] = [];
  const json: Type[] = [];
  for (const member of sortTypes(context, unionMembers(context, type))) {
    const special = nonJsonCases(context, member, syntax, origins);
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
      if (group.every((each) => each === SERVER_ERROR)) return { status, media };
      // Without a schema, the runtime would describe this media type as its own error format.
      const open = { status, media, schema: media === PROBLEM_MEDIA ? {} : undefined };
      if (!group.every(({ content }) => content)) return open;
      try {
        const model = contentOf(reader, group);
        return model.kind === "unknown" ? open : { status, media, schema: document.schemaOf(model) };
      } catch (error) {
        if (!(error instanceof UnsupportedTypeError)) throw error;
        // The reader was interrupted and has incomplete definitions, so replace it.
        reader = new TypeReader(context, "output");
        const name = context.checker.typeToString(group[0]?.content?.type ?? type);
        const description = `Not described: '${name}' is too large, or grows without end.`;
        return { ...open, schema: { description } };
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

/** Returns undefined for a value that is sent as plain JSON, and an empty list for a rejection. */
function nonJsonCases(
  context: TypeContext,
  type: Type,
  syntax: TypeSyntax,
  origins: readonly ReplyOrigin[],
): ResponseCase[] | undefined {
  const { ts } = context;
  if (isUnconstrained(context, type)) return [{ media: ANY_MEDIA }];
  if (isVoidLike(context, type)) return [{ status: 204 }];
  const primitive = primitiveIn(context, type);
  if (primitive && primitive.flags & ts.TypeFlags.StringLike)
    return [{ status: 200, media: "text/plain", content: textContent(context) }];
  if (type.getProperty(REJECTION_MARKER)) return [];
  if (isOmittedFromJson(context, type)) return [SERVER_ERROR];
  if (primitive) return undefined;

  const marker = propertyType(context, type, REPLY_MARKER);
  const [content, media] = ["content", "media"].map((name) => marker && propertyType(context, marker, name));
  if (content && media) {
    const bodies = unionMembers(context, media).flatMap((each) =>
      contentTypesOf(context, type, origins).map((header) =>
        replyBody(
          context,
          { type: content, syntax },
          each.isStringLiteral() ? each.value : ANY_MEDIA,
          header,
        ),
      ),
    );
    return statusesOf(context, type).flatMap((status): ResponseCase[] =>
      bodies.length === 0 || WITHOUT_BODY.includes(status ?? 0)
        ? [{ status }]
        : bodies.map((body) => ({ status, ...body })),
    );
  }
  if (extendsGlobalClass(context, type, "Response")) return [{ media: ANY_MEDIA }];
  const isView = ["buffer", "byteLength", "byteOffset"].every((name) => type.getProperty(name));
  if (isView || extendsGlobalClass(context, type, "ArrayBuffer"))
    return [{ status: 200, media: BYTES_MEDIA }];

  if (!isOpaque(context, type)) return undefined;
  // An array is an `Iterable` too, and is sent.
  const mayBeArray = extendsGlobalClass(context, type, "Iterable");
  return mayBeArray ? [{ status: 200, media: JSON_MEDIA }, SERVER_ERROR] : [SERVER_ERROR];
}

function textContent({ checker }: TypeContext): ResponseCase["content"] {
  return { type: checker.getStringType(), syntax: syntaxOf(undefined) };
}

/** `built` is the media type in the reply's type, and `header` is the one that replaces it, if any. */
function replyBody(
  context: TypeContext,
  content: NonNullable<ResponseCase["content"]>,
  built: string,
  header: ContentType,
): ResponseCase {
  // Bytes have no media type of their own, so unknown headers probably give one.
  const ifUnknown = built === BYTES_MEDIA ? ANY_MEDIA : built;
  const media = header === UNKNOWN_HEADERS ? ifUnknown : (header ?? built);
  const isJson = (name: string): boolean => /[/+]json$/.test(name);
  // Text that is labelled as JSON is already serialised, so its type says nothing of the value.
  if (isJson(media)) return { media, content: isJson(built) ? content : undefined };
  const isText = media !== ANY_MEDIA && content.type.flags & context.ts.TypeFlags.StringLike;
  return { media, content: isText ? textContent(context) : undefined };
}

/** Whether the runtime throws on such an object, because `JSON.stringify` would turn it into `{}`. */
function isOpaque(context: TypeContext, type: Type): boolean {
  const { ts, checker } = context;
  const isLiteral = ((type.getSymbol()?.flags ?? 0) & ts.SymbolFlags.ObjectLiteral) !== 0;
  if (isLiteral || type.getProperty("toJSON") || arrayIn(context, type)) return false;
  const keys = type.getProperties().map((property) => checker.getSymbolKey(property));
  return (
    ["toStringTag", "iterator", "asyncIterator"].some((name) => keys.includes(name)) ||
    ["Error", "Blob", "ReadableStream"].some((name) => extendsGlobalClass(context, type, name))
  );
}
