// The responses of an operation: those of its handlers, and the errors that its filters can produce.
import { STATUS_CODES } from "node:http";
import type { Answer, JsonSchema } from "../tree/metadata.js";
import type { Doc, ResponseDoc } from "../tree/doc.js";
import type { Components, Defs } from "./components.js";
import type { ResponseObject } from "./document.js";
import { formattedAnswers, PROBLEM_MEDIA } from "./error-format.js";
import { keepsSchema, mediaOf, type Outline } from "./outline.js";
import { contentOf, defaultSchema } from "./requests.js";
import { describeSchema } from "./schemas.js";

type Entry = readonly [media: string, schema: JsonSchema];

const PROBLEM: Defs = {
  Problem: {
    description: "An error, in the format of RFC 9457.",
    type: "object",
    properties: {
      type: { type: "string" },
      title: { type: "string" },
      status: { type: "integer" },
      detail: { type: "string" },
      errors: {
        type: "array",
        items: {
          type: "object",
          properties: { pointer: { type: "string" }, detail: { type: "string" } },
          required: ["pointer", "detail"],
        },
      },
    },
    required: ["type", "title", "status"],
  },
};

const REDIRECTS = ["301", "302", "303", "307", "308"];

function declaredContent({ schema, media }: ResponseDoc, components: Components): Entry[] | undefined {
  if (!schema) return media === undefined ? undefined : [[media, defaultSchema(media)]];
  const described = describeSchema(schema, "output");
  return [[media ?? "application/json", components.adopt(described.schema, described.defs)]];
}

/** Content is built lazily, so that an overridden response leaves no unused component. */
type LazyEntry = () => Entry;

interface InferredResponses {
  readonly byStatus: ReadonlyMap<string, readonly LazyEntry[]>;
  /** The content of replies whose status is unknown. They may have a status that is also listed by itself. */
  readonly anyStatus: readonly LazyEntry[];
  /** The same for errors whose status is unknown. */
  readonly anyError: readonly LazyEntry[];
  /** The content of an error that nothing is known to give, such as one that only `.doc()` declares. */
  readonly otherError: readonly LazyEntry[];
}

function inferResponses(outline: Outline, components: Components, problem: LazyEntry): InferredResponses {
  const byStatus = new Map<string, LazyEntry[]>();
  const anyStatus: LazyEntry[] = [];
  const { errorFormat } = outline;
  const otherError = errorFormat
    ? formattedAnswers(errorFormat, 0)
        .filter(({ status }) => status === undefined)
        .flatMap((answer) => entriesOf(answer, errorFormat.$defs))
    : [problem];
  const anyError = outline.rejects.includes(0) || outline.throws.includes(0) ? [problem] : [];
  function add(status: number | undefined, entries: readonly LazyEntry[]): void {
    const key = status ? String(status) : "default";
    // A reply or error with any other status cannot be made: its constructor throws.
    if (!/^(?:[1-5]\d\d|default)$/.test(key)) return add(500, otherError);
    byStatus.set(key, [...(byStatus.get(key) ?? []), ...entries]);
  }
  function entriesOf({ media, schema }: Answer, defs: Defs | undefined): LazyEntry[] {
    if (media === undefined) return [];
    if (media === PROBLEM_MEDIA && !schema) return [problem];
    return [() => [media, schema ? components.adopt(schema, defs) : defaultSchema(media)]];
  }

  const formatted = outline.formatted.map(({ format, rejects, throws }) => {
    const statuses = [...rejects, ...throws];
    const answers = statuses.flatMap((status) => formattedAnswers(format, status));
    return { ...format, answers, recoversAnyStatus: statuses.includes(0) };
  });
  for (const source of [...outline.values, ...outline.recoveries, ...formatted]) {
    for (const answer of source.answers) {
      const entries = entriesOf(answer, source.$defs);
      add(answer.status, entries);
      if (!answer.status && outline.values.includes(source)) anyStatus.push(...entries);
      if (!answer.status && source.recoversAnyStatus) anyError.push(...entries);
    }
  }
  if (outline.mayExtractNothing) add(204, []);
  for (const status of [...outline.rejects, ...outline.throws]) add(status, [problem]);
  // OpenAPI requires a response, and a handler whose type allows no reply can only throw.
  // Under `formatErrors`, a client cannot assume the format of an unforeseen exception, so it is listed.
  if (byStatus.size === 0 || (errorFormat && otherError.length > 0)) add(500, otherError);
  return { byStatus, anyStatus, anyError, otherError };
}

/** Only the most specific media type applies, so JSON that the wildcard stands for must fit the JSON schema too. */
function withWildcardJson(entries: readonly Entry[]): readonly Entry[] {
  const has = (wanted: string): boolean => entries.some(([media]) => media === wanted);
  if (!has("*/*") || !has("application/json")) return entries;
  return [...entries, ["application/json", { description: "Any other JSON, from a reply of unknown type." }]];
}

function relabelled([media, schema]: Entry, contentType: string): Entry {
  const final = mediaOf(contentType);
  return [final, keepsSchema(media, final) ? schema : defaultSchema(final)];
}

/** For one status, a later source overrides an earlier one, and their headers accumulate. */
function declaredResponses(sources: readonly Pick<Doc, "responses">[]): Map<string, ResponseDoc> {
  const declared = new Map<string, ResponseDoc>();
  for (const [key, value] of sources.flatMap(({ responses = {} }) => Object.entries(responses))) {
    const earlier = declared.get(key);
    const later = typeof value === "string" ? { description: value } : value;
    declared.set(key, { ...earlier, ...later, headers: { ...earlier?.headers, ...later.headers } });
  }
  return declared;
}

export function responsesOf(
  outline: Outline,
  doc: Doc,
  components: Components,
  method: string,
): Record<string, ResponseObject> {
  const everywhere = Object.fromEntries(outline.added.flatMap(({ headers = {} }) => Object.entries(headers)));
  const problem = (): Entry => [PROBLEM_MEDIA, components.adopt({ $ref: "#/$defs/Problem" }, PROBLEM)];
  const { byStatus, anyStatus, anyError, otherError } = inferResponses(outline, components, problem);
  const isRevalidated = ["GET", "HEAD"].includes(method) && (byStatus.has("200") || anyStatus.length > 0);
  const added = outline.added.filter(({ revalidates }) => isRevalidated || !revalidates);
  const declared = declaredResponses([...added, doc]);

  function inferredContent(key: string): Entry[] {
    const isError = /^[45]/.test(key);
    const listed = byStatus.get(key);
    // A status that is known to have no body, such as a redirect, stays that way.
    if (listed?.length === 0 || /^(?:1..|204|205|304)$/.test(key)) return [];
    const entries = isError ? [...(listed ?? otherError), ...anyError] : (listed ?? []);
    // An error may come from a filter that runs before the wrapper which sets the final type.
    const types = isError ? new Set([undefined, ...outline.finalTypes]) : outline.finalTypes;
    const built = [...entries, ...anyStatus].map((build) => build());
    return [...types].flatMap((type) => (type ? built.map((entry) => relabelled(entry, type)) : built));
  }

  // Errors that are left come from a filter outside `formatErrors`, which may also throw.
  const isFormatted = outline.errorFormat && outline.rejects.length + outline.throws.length === 0;
  const keys = [...new Set([...byStatus.keys(), ...declared.keys()])].sort();
  return Object.fromEntries(
    keys.map((key) => {
      const responseDoc = declared.get(key) ?? {};
      const entries = declaredContent(responseDoc, components) ?? withWildcardJson(inferredContent(key));
      const headers = Object.entries({
        ...(REDIRECTS.includes(key) && { location: "Where to go." }),
        ...everywhere,
        ...responseDoc.headers,
      }).map(([name, description]) => [name, { description, schema: { type: "string" } }] as const);
      const response: ResponseObject = {
        description: responseDoc.description ?? STATUS_CODES[key] ?? "Any other answer",
        headers: headers.length > 0 ? Object.fromEntries(headers) : undefined,
        content: entries.length > 0 ? contentOf(entries) : undefined,
        "x-formatted": key === "500" && isFormatted ? true : undefined,
      };
      return [key, response];
    }),
  );
}
