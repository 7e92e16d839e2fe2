// Summarises the filters along a route: their inputs, rejections and responses.
import type { FilterMetadata, Answer, HandlerFacts, Input } from "../tree/metadata.js";
import type { AddedDoc, Doc } from "../tree/doc.js";
import { isSkippable, type Route, type RouteFold } from "../tree/routes.js";
import type { Tree } from "../tree/tree.js";
import { errorFormatOf, isErrorAnswer, type ErrorFormat, type FormattedErrors } from "./error-format.js";
import { describeSchema, fieldsOf } from "./schemas.js";
import {
  declaredSecurity,
  distinctSchemeSets,
  RAW_AUTHORIZATION,
  securityOf,
  type Security,
} from "./security.js";

/** The responses of one handler or filter, with the named types that they reference. */
export type ResponseSource = Partial<HandlerFacts> & {
  readonly answers: readonly Answer[];
  /** Set for a `recover` handler that may receive a rejection of unknown status. */
  readonly recoversAnyStatus?: boolean;
};

export interface Outline {
  readonly inputs: readonly Input[];
  /** The required inputs, such as "body" or "query page". */
  readonly required: readonly string[];
  readonly security: Security;
  /** The statuses of possible rejections, with 0 for an unknown status. */
  readonly rejects: readonly number[];
  /** The statuses of errors that `recover` does not see, such as thrown ones and timeouts. */
  readonly throws: readonly number[];
  /** The possible sources of the last extracted value, which becomes the response. */
  readonly values: readonly ResponseSource[];
  /** Whether the filter may extract nothing, so that an earlier value becomes the response. */
  readonly mayExtractNothing: boolean;
  /** The responses of `recover` handlers. */
  readonly recoveries: readonly ResponseSource[];
  /** The errors that `formatErrors` has shaped. Their statuses are no longer in `rejects` and `throws`. */
  readonly formatted: readonly FormattedErrors[];
  /** The `formatErrors` entered last. It shapes the errors of later filters, and those that only `.doc()` declares. */
  readonly errorFormat: ErrorFormat | undefined;
  /** Each `Content-Type` that may replace that of the final reply, with `undefined` for none. */
  readonly finalTypes: readonly (string | undefined)[];
  /** Whether a guard in it, such as `csrf`, rejects only methods that are not safe. */
  readonly dependsOnMethod: boolean;
  /** The handler whose doc comment describes the route, unless the last one has its own. */
  readonly commentSource: ResponseSource | undefined;
  /** Innermost first. */
  readonly docs: readonly Doc[];
  /** What wrappers declare that they add, innermost first. */
  readonly added: readonly AddedDoc[];
}

const EMPTY: Outline = {
  inputs: [],
  required: [],
  security: [[]],
  rejects: [],
  throws: [],
  values: [],
  mayExtractNothing: true,
  recoveries: [],
  formatted: [],
  errorFormat: undefined,
  finalTypes: [undefined],
  dependsOnMethod: false,
  commentSource: undefined,
  docs: [],
  added: [],
};

const UNKNOWN: ResponseSource = { answers: [{ media: "*/*" }] };
const NO_CONTENT: ResponseSource = { answers: [{ status: 204 }] };
const NO_VALUE = { values: [], mayExtractNothing: true };

const union = <T>(a: readonly T[], b: readonly T[]): readonly T[] =>
  b.length === 0 ? a : [...new Set([...a, ...b])];
const withValue = (source: ResponseSource): Pick<Outline, "values" | "mayExtractNothing"> => ({
  values: [source],
  mayExtractNothing: false,
});

function requiredInputs(input: Input): string[] {
  if (input.kind === "query")
    return fieldsOf(describeSchema(input.schema)).required.map((name) => `query ${name}`);
  return ["name" in input ? `${input.kind} ${input.name}` : input.kind];
}

function mergeLists(
  a: Outline,
  b: Outline,
): Omit<Outline, "required" | "security" | "finalTypes" | "values" | "mayExtractNothing"> {
  return {
    inputs: union(a.inputs, b.inputs),
    rejects: union(a.rejects, b.rejects),
    throws: union(a.throws, b.throws),
    recoveries: union(a.recoveries, b.recoveries),
    formatted: union(a.formatted, b.formatted),
    errorFormat: a.errorFormat ?? b.errorFormat,
    dependsOnMethod: a.dependsOnMethod || b.dependsOnMethod,
    commentSource: a.commentSource ?? b.commentSource,
    docs: union(a.docs, b.docs),
    added: union(a.added, b.added),
  };
}

const isRawBody = (input: Input): boolean => input.kind === "body" && !input.schema;

/** If `other` reads the same body with a schema, only that media type is accepted, so the raw one is dropped. */
function withoutRawBody(inputs: readonly Input[], other: Outline): readonly Input[] {
  const isTyped = other.required.includes("body") && !other.inputs.some(isRawBody);
  return isTyped ? inputs.filter((input) => !isRawBody(input)) : inputs;
}

function and(a: Outline, b: Outline): Outline {
  if (a === EMPTY || b === EMPTY) return a === EMPTY ? b : a;
  if (!a.errorFormat) return both(a, b);
  const later = withErrorFormat(b, a.errorFormat);
  return { ...both(a, later), errorFormat: later.errorFormat };
}

function both(a: Outline, b: Outline): Outline {
  return {
    ...mergeLists(a, b),
    inputs: union(withoutRawBody(a.inputs, b), withoutRawBody(b.inputs, a)),
    required: union(a.required, b.required),
    finalTypes: a.finalTypes.includes(undefined)
      ? union(a.finalTypes.filter(Boolean), b.finalTypes)
      : a.finalTypes,
    security: distinctSchemeSets(
      a.security.flatMap((first) => b.security.map((second) => union(first, second))),
    ),
    values: b.mayExtractNothing ? union(a.values, b.values) : b.values,
    mayExtractNothing: a.mayExtractNothing && b.mayExtractNothing,
  };
}

export function either(a: Outline, b: Outline): Outline {
  return {
    ...mergeLists(a, b),
    required: a.required.filter((key) => b.required.includes(key)),
    security: distinctSchemeSets([...a.security, ...b.security]),
    finalTypes: union(a.finalTypes, b.finalTypes),
    values: union(a.values, b.values),
    mayExtractNothing: a.mayExtractNothing || b.mayExtractNothing,
  };
}

function fromMetadata({ input, rejects, throws = [], passesSafeMethods = false }: FilterMetadata): Outline {
  const outline = { ...EMPTY, rejects, throws, dependsOnMethod: passesSafeMethods };
  if (input?.kind === "auth") return { ...outline, security: securityOf(input.security) };
  if (input?.kind === "header" && input.name === "authorization")
    return { ...outline, security: RAW_AUTHORIZATION };
  return input ? { ...outline, inputs: [input], required: requiredInputs(input) } : outline;
}

function leaf(tree: Tree): Outline {
  if (tree.kind === "segment") return EMPTY;
  if (tree.kind === "leaf") {
    const { metadata = { rejects: [0] }, arity } = tree;
    const value =
      arity === 0 ? NO_VALUE : withValue(metadata.answers ? { answers: metadata.answers } : UNKNOWN);
    return { ...fromMetadata(metadata), ...value };
  }
  // Invalid percent-encoding is a 400, and a parameter that does not parse is a 404.
  const rejects = tree.kind === "param" && tree.parser.source !== String ? [400, 404] : [400];
  return { ...EMPTY, ...withValue(UNKNOWN), rejects: tree.kind === "replay" ? [] : rejects };
}

/**
 * The statuses left after a rejection handler. If it rejects with an unknown status, assume it passes on the
 * original.
 */
function uncaughtStatuses(
  rejects: readonly number[],
  handlerMetadata: HandlerFacts | undefined,
): readonly number[] {
  if (!handlerMetadata) return rejects;
  return union(handlerMetadata.rejects.includes(0) ? rejects : [], handlerMetadata.rejects.filter(Boolean));
}

/** A `recover` response with an unknown status is assumed to have that of the rejection which it replaces. */
function withStatuses(source: ResponseSource, rejects: readonly number[]): ResponseSource {
  const answers = source.answers.flatMap((answer) =>
    answer.status ? [answer] : [answer, ...rejects.filter(Boolean).map((status) => ({ ...answer, status }))],
  );
  return { ...source, answers, recoversAnyStatus: rejects.includes(0) };
}

/** Relabels each response that has a body. */
function withContentType(source: ResponseSource, contentType: string): ResponseSource {
  const media = mediaOf(contentType);
  const answers = source.answers.map((answer) => {
    if (answer.media === undefined) return answer;
    return { ...answer, media, schema: keepsSchema(answer.media, media) ? answer.schema : undefined };
  });
  return { ...source, answers };
}

export function mediaOf(contentType: string): string {
  return contentType.replace(/;.*/, "").trim().toLowerCase();
}

/** A schema is kept only from one JSON media type to another. */
export function keepsSchema(from: string, to: string): boolean {
  return [from, to].every((media) => /[/+]json$/.test(media));
}

/** A guard that needs credentials is assumed to reject with 401, unless it is known to give 401 or 403. */
function withSecurity(outline: Outline, security: Security): Pick<Outline, "security" | "rejects"> {
  const { rejects, throws } = outline;
  const formatted = outline.formatted.flatMap((errors) => [...errors.rejects, ...errors.throws]);
  const isKnown = [...rejects, ...throws, ...formatted].some((status) => status === 401 || status === 403);
  return { security, rejects: isKnown || security.flat().length === 0 ? rejects : union(rejects, [401]) };
}

function withErrorFormat(inner: Outline, format: ErrorFormat): Outline {
  const extracted = inner.values.flatMap(({ answers }) => answers.filter(isErrorAnswer));
  const throws = union(
    inner.throws,
    extracted.map(({ status }) => status!),
  );
  const withoutErrors = (source: ResponseSource): ResponseSource => ({
    ...source,
    answers: source.answers.filter((answer) => !isErrorAnswer(answer)),
  });
  return {
    ...inner,
    rejects: [],
    throws: [],
    values: extracted.length > 0 ? inner.values.map(withoutErrors) : inner.values,
    formatted: [...inner.formatted, { format, rejects: inner.rejects, throws }],
    errorFormat: inner.errorFormat ?? format,
  };
}

function allRejects({ rejects, formatted }: Outline): readonly number[] {
  return formatted.reduce((all, errors) => union(all, errors.rejects), rejects);
}

function withOptionalInputs(inner: Outline): Outline {
  return { ...inner, required: [], security: distinctSchemeSets([...inner.security, []]) };
}

function around(tree: Tree): (inner: Route<Outline>) => Outline {
  const handlerMetadata = "handlerMetadata" in tree ? tree.handlerMetadata?.() : undefined;
  return ({ summary, closed, methods }) => {
    const thrown = handlerMetadata?.throws ?? [];
    // A rejection handler that throws an unknown status is assumed to throw that of the rejection.
    const rethrown = tree.kind !== "map" && thrown.includes(0) ? summary.rejects : [];
    const inner = { ...summary, throws: union(union(summary.throws, thrown), rethrown) };
    switch (tree.kind) {
      case "map": {
        const rejects = tree.mayReject
          ? union(inner.rejects, handlerMetadata?.rejects ?? [0])
          : inner.rejects;
        const isRoute = closed && methods !== undefined && handlerMetadata?.summary !== undefined;
        return {
          ...inner,
          ...withValue(handlerMetadata ?? UNKNOWN),
          rejects,
          // `map` cannot return a rejection, so any statuses are thrown ones that an older release listed.
          throws: tree.mayReject ? inner.throws : union(inner.throws, handlerMetadata?.rejects ?? []),
          commentSource: isRoute ? handlerMetadata : inner.commentSource,
        };
      }
      case "untuple": {
        const isVoid = inner.values.every(({ answers }) => answers.every(({ status }) => status === 204));
        return { ...inner, ...(isVoid ? NO_VALUE : withValue(UNKNOWN)) };
      }
      case "capture":
        return { ...inner, ...NO_VALUE };
      case "optional": {
        const mayBeUndefined = tree.arity > 0 && !inner.values.includes(UNKNOWN);
        return {
          ...withOptionalInputs(inner),
          values: union(inner.values, mayBeUndefined ? [NO_CONTENT] : []),
        };
      }
      case "orElse":
        return { ...withOptionalInputs(inner), rejects: uncaughtStatuses(inner.rejects, handlerMetadata) };
      case "recover":
        return {
          ...inner,
          rejects: uncaughtStatuses(inner.rejects, handlerMetadata),
          recoveries: union(inner.recoveries, [withStatuses(handlerMetadata ?? UNKNOWN, allRejects(inner))]),
        };
      case "layer": {
        const { metadata, arity, doc, adds, errorFormat } = tree.layer;
        if (errorFormat) return withErrorFormat(inner, errorFormatOf(errorFormat.handlerMetadata?.()));
        const own = metadata ? fromMetadata(metadata) : EMPTY;
        // Most wrappers refuse a request before a `formatErrors` inside them is reached.
        const wrapped = own === EMPTY || metadata?.interrupts ? and(inner, own) : both(inner, own);
        const contentType = metadata?.contentType;
        const relabel = (sources: Outline["values"]): Outline["values"] =>
          contentType ? sources.map((source) => withContentType(source, contentType)) : sources;
        return {
          ...wrapped,
          values: relabel(wrapped.values),
          recoveries: relabel(wrapped.recoveries),
          ...(metadata?.finalContentType !== undefined && { finalTypes: [metadata.finalContentType] }),
          ...(arity === 0 && NO_VALUE),
          ...(doc?.security !== undefined && withSecurity(wrapped, declaredSecurity(doc.security))),
          docs: doc ? [...inner.docs, doc] : inner.docs,
          added: union(inner.added, adds ? [adds] : []),
        };
      }
      default:
        return inner;
    }
  };
}

/** A handler outside `formatErrors` still catches its rejections, and the handler's own errors get its format. */
function aroundFormatted(tree: Tree): (inner: Route<Outline>) => Outline {
  const apply = around(tree);
  return (route) => {
    const { summary } = route;
    const { errorFormat, formatted, rejects, throws } = summary;
    const outline = apply(route);
    if (!errorFormat || !("handler" in tree)) return outline;
    const after = ({ format, ...errors }: FormattedErrors): FormattedErrors => {
      const { rejects, throws } = apply({ ...route, summary: { ...summary, ...errors } });
      return { format, rejects, throws };
    };
    if (tree.kind !== "map")
      return {
        ...outline,
        ...(rejects.length === 0 && { rejects, throws }),
        formatted: formatted.map(after),
      };
    const own = after({ format: errorFormat, rejects: [], throws: [] });
    return { ...outline, rejects, throws, formatted: [...formatted, own] };
  };
}

export const OUTLINES: RouteFold<Outline> = {
  empty: EMPTY,
  leaf,
  and,
  or: either,
  around: aroundFormatted,
  detour: (tree) => (isSkippable(tree) ? { ...EMPTY, ...withValue(UNKNOWN) } : undefined),
  afterChoice: () => EMPTY,
};

/** The same for GET, HEAD and OPTIONS. */
export const SAFE_OUTLINES: RouteFold<Outline> = {
  ...OUTLINES,
  leaf: (tree) =>
    tree.kind === "leaf" && tree.metadata?.passesSafeMethods ? { ...leaf(tree), rejects: [] } : leaf(tree),
};

/** The doc comment of a route, overridden by each `.doc()`. */
export function docOf({ values, commentSource, docs }: Outline): Doc {
  const hasComment = (source: ResponseSource): boolean =>
    Boolean(source.summary ?? source.tags ?? source.deprecated);
  const { summary, description, tags, deprecated } = values.find(hasComment) ?? commentSource ?? UNKNOWN;
  return docs.reduce<Doc>(
    (inner, outer) => ({
      ...inner,
      ...Object.fromEntries(Object.entries(outer).filter(([, value]) => value !== undefined)),
      tags: union(inner.tags ?? [], outer.tags ?? []),
      parameters: { ...inner.parameters, ...outer.parameters },
      responses: { ...inner.responses, ...outer.responses },
    }),
    { summary, description, tags, deprecated },
  );
}
