// Prints an operation in the shape that openapi-fetch reads.
import { STATUS_CODES } from "node:http";
import type { Content, Operation, Parameter, Reply, SchemaObject } from "./document";
import { commentOf, type SchemaPrinter } from "./schemas";
import { intersection, objectType, propertyKey, UNKNOWN, type Member, type Type } from "./syntax";

export const PROBLEM_MEDIA = "application/problem+json";

const JSON_MEDIA = /[/+]json(?:;|$)/;

/** openapi-fetch does not send cookie parameters, so they are left out. */
const LOCATIONS = ["path", "query", "header"];

export function operationComment({ summary, description, deprecated }: Operation): string[] {
  const text = [summary, description].filter(Boolean).join("\n\n");
  return [...(text ? [text] : []), ...(deprecated ? ["@deprecated"] : [])];
}

/** Most replies are the server's own errors, so they share one type. */
export function problemReply(schemas: SchemaPrinter, problem: SchemaObject): string {
  const body = `${schemas.typeOf(problem).text} & { status: Status }`;
  return `interface $Problem<Status> { content: { "${PROBLEM_MEDIA}": ${body} } }`;
}

/** `problem` is the schema of the server's own errors. */
export function operationType(operation: Operation, schemas: SchemaPrinter, problem: SchemaObject): string {
  const { parameters = [], requestBody, responses } = operation;
  const locations = LOCATIONS.map((location) =>
    parameterGroup(
      location,
      parameters.filter((each) => each.in === location),
      schemas,
    ),
  );
  const replyType = (status: string, content: Content | undefined): string => {
    if (!content) return "{ content?: never }";
    const isProblem =
      Object.keys(content).length === 1 && content[PROBLEM_MEDIA]?.schema.$ref === problem.$ref;
    return isProblem && /^\d+$/.test(status) ? `$Problem<${status}>` : contentType(content, schemas, status);
  };
  const replies = Object.entries(completeReplies(responses, problem)).map(
    ([status, { description, content }]): Member => ({
      key: propertyKey(status),
      type: replyType(status, content),
      comment: description && description !== STATUS_CODES[status] ? [description] : [],
    }),
  );
  const requires = requiredOptions(operation)
    .map((name) => `"${name}"`)
    .join(" | ");
  return objectType([
    { key: "parameters", type: objectType(locations) },
    {
      key: "requestBody",
      type: requestBody ? contentType(requestBody.content, schemas) : "never",
      optional: !requestBody?.required,
    },
    { key: "responses", type: objectType(replies) },
    ...(requires ? [{ key: "requires", type: requires }] : []),
  ]);
}

/** The options that `StrictClient` requires, since openapi-fetch sends and reads JSON without them. */
function requiredOptions({ requestBody, responses }: Operation): string[] {
  const isNeverJson = (contents: readonly (Content | undefined)[]): boolean => {
    const types = contents.flatMap((content) => Object.keys(content ?? {}));
    return types.length > 0 && !types.some((media) => media === "*/*" || JSON_MEDIA.test(media));
  };
  const successes = Object.entries(responses).filter(([status]) => status.startsWith("2"));
  return [
    ...(requestBody?.required && isNeverJson([requestBody.content]) ? ["bodySerializer"] : []),
    ...(isNeverJson(successes.map(([, { content }]) => content)) ? ["parseAs"] : []),
  ];
}

function parameterGroup(location: string, parameters: readonly Parameter[], schemas: SchemaPrinter): Member {
  // The query parameter `*` is an object that stands for keys of any name.
  const open = parameters.find(({ name }) => location === "query" && name === "*");
  const members = parameters
    .filter((each) => each !== open)
    .map(({ name, required, schema, description, deprecated }): Member => ({
      key: propertyKey(name),
      type: schemas.typeOf(schema).text,
      optional: !required,
      comment: commentOf({ ...schema, description, deprecated }),
    }));
  const parts = [
    ...(members.length > 0 ? [{ text: objectType(members) }] : []),
    ...(open ? [schemas.typeOf(open.schema)] : []),
  ];
  return {
    key: location,
    type: parts.length > 0 ? intersection(parts).text : "never",
    optional: !parameters.some(({ required }) => required),
  };
}

/** Adds the replies that a client can get, and that openapi-fetch would not expect from the document alone. */
function completeReplies(listed: Operation["responses"], problem: SchemaObject): Record<string, Reply> {
  const replies = { ...listed };
  // openapi-fetch takes `default` for an error, but a reply of unknown status may be a success.
  if (listed.default && !Object.keys(listed).some((status) => status.startsWith("2"))) {
    const { content } = listed.default;
    const others = Object.entries(content ?? {}).filter(([media]) => media !== PROBLEM_MEDIA);
    if (!content || others.length > 0)
      replies["2XX"] = { description: "Any success", content: content && Object.fromEntries(others) };
  }
  if (listed[500]?.["x-formatted"]) return replies;
  // Any handler may throw.
  const failure = listed[500] ?? { description: "Internal Server Error" };
  replies[500] = { ...failure, content: { [PROBLEM_MEDIA]: { schema: problem }, ...failure.content } };
  return replies;
}

function contentType(content: Content, schemas: SchemaPrinter, status?: string): string {
  const members = Object.entries(content).map(([media, { schema }]) => ({
    key: propertyKey(media),
    type: bodyType(media, schema, schemas, status).text,
  }));
  return objectType([{ key: "content", type: objectType(members) }]);
}

function bodyType(media: string, schema: SchemaObject, schemas: SchemaPrinter, status = ""): Type {
  const type = schemas.typeOf(schema);
  if (type === UNKNOWN && !JSON_MEDIA.test(media) && !/\*|form/.test(media))
    return { text: media.startsWith("text/") ? "string" : "Blob" };
  // RFC 9457 requires a problem's `status` to be that of the reply, so a client can narrow an error by it.
  const target = schema.$ref === undefined ? schema : schemas.resolve(schema.$ref);
  const hasStatus = typeof target === "object" && target.required?.includes("status") === true;
  const narrows = media === PROBLEM_MEDIA && hasStatus && /^\d+$/.test(status);
  return narrows ? intersection([type, { text: `{ status: ${status} }` }]) : type;
}
