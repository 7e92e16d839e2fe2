// Summarises the filters along a route: their inputs, rejections and responses.
import type { FilterMetadata, Answer, HandlerFacts, Input } from "../tree/metadata.js";
import type { Doc } from "../tree/doc.js";
import { isSkippable, type Route, type RouteFold } from "../tree/routes.js";
import type { Tree } from "../tree/tree.js";
import { describeSchema, fieldsOf } from "./schemas.js";

/**
 * A security scheme. `authorization` means that the route reads that header directly: OpenAPI ignores it as a
 * parameter.
 */
export type Scheme = "bearer" | "basic" | "authorization";

/** The responses of one handler or filter, with the named types that they reference. */
export type Source = Partial<HandlerFacts> & { readonly answers: readonly Answer[] };

export interface Outline {
  readonly inputs: readonly Input[];
  /** The required inputs, such as "body" or "query page". */
  readonly required: readonly string[];
  /** Alternative sets of schemes. Any one set is enough to authenticate. */
  readonly security: readonly (readonly Scheme[])[];
  /** The statuses of possible rejections, with 0 for an unknown status. */
  readonly rejects: readonly number[];
  /** The possible sources of the last extracted value, which becomes the response. */
  readonly values: readonly Source[];
  /** Whether the filter may extract nothing, so that an earlier value becomes the response. */
  readonly valueless: boolean;
  /** Final answers, which end the request early. */
  readonly finals: readonly Source[];
  /** The handler whose doc comment describes the route, unless the last one has its own. */
  readonly commented: Source | undefined;
  /** Innermost first. */
  readonly docs: readonly Doc[];
}

const EMPTY: Outline = {
  inputs: [],
  required: [],
  security: [[]],
  rejects: [],
  values: [],
  valueless: true,
  finals: [],
  commented: undefined,
  docs: [],
};

const UNKNOWN: Source = { answers: [{ media: "*/*" }] };
const NO_VALUE = { values: [], valueless: true };

const union = <T>(a: readonly T[], b: readonly T[]): readonly T[] =>
  b.length === 0 ? a : [...new Set([...a, ...b])];
const giving = (source: Source): Pick<Outline, "values" | "valueless"> => ({
  values: [source],
  valueless: false,
});

function requiredOf(input: Input): string[] {
  if (input.kind === "query")
    return fieldsOf(describeSchema(input.schema)).required.map((name) => `query ${name}`);
  return ["name" in input ? `${input.kind} ${input.name}` : input.kind];
}

function distinct(security: Outline["security"]): Outline["security"] {
  return [...new Map(security.map((schemes) => [schemes.toSorted().join(), schemes])).values()];
}

function both(a: Outline, b: Outline): Omit<Outline, "required" | "security" | "values" | "valueless"> {
  return {
    inputs: union(a.inputs, b.inputs),
    rejects: union(a.rejects, b.rejects),
    finals: union(a.finals, b.finals),
    commented: a.commented ?? b.commented,
    docs: union(a.docs, b.docs),
  };
}

function and(a: Outline, b: Outline): Outline {
  if (a === EMPTY || b === EMPTY) return a === EMPTY ? b : a;
  return {
    ...both(a, b),
    required: union(a.required, b.required),
    security: distinct(a.security.flatMap((first) => b.security.map((second) => union(first, second)))),
    values: b.valueless ? union(a.values, b.values) : b.values,
    valueless: a.valueless && b.valueless,
  };
}

export function either(a: Outline, b: Outline): Outline {
  return {
    ...both(a, b),
    required: a.required.filter((key) => b.required.includes(key)),
    security: distinct([...a.security, ...b.security]),
    values: union(a.values, b.values),
    valueless: a.valueless || b.valueless,
  };
}

function fromMetadata({ input, rejects }: FilterMetadata): Outline {
  const outline = { ...EMPTY, rejects };
  if (input?.kind === "auth") return { ...outline, security: [[input.scheme]] };
  if (input?.kind === "header" && input.name === "authorization")
    return { ...outline, security: [["authorization"]] };
  return input ? { ...outline, inputs: [input], required: requiredOf(input) } : outline;
}

function leaf(tree: Tree): Outline {
  if (tree.kind === "segment") return EMPTY;
  if (tree.kind === "leaf") {
    const { metadata = { rejects: [0] }, arity } = tree;
    const value = arity === 0 ? NO_VALUE : giving(metadata.answers ? { answers: metadata.answers } : UNKNOWN);
    return { ...fromMetadata(metadata), ...value };
  }
  // Invalid percent-encoding is a 400, and a parameter that does not parse is a 404.
  const rejects = tree.kind === "param" && tree.parser.source !== String ? [400, 404] : [400];
  return { ...EMPTY, ...giving(UNKNOWN), rejects: tree.kind === "replay" ? [] : rejects };
}

/**
 * The statuses left after a rejection handler. If it rejects with an unknown status, assume it passes on the
 * original.
 */
function afterCatching(
  rejects: readonly number[],
  handlerMetadata: HandlerFacts | undefined,
): readonly number[] {
  if (!handlerMetadata) return rejects;
  return union(handlerMetadata.rejects.includes(0) ? rejects : [], handlerMetadata.rejects.filter(Boolean));
}

function excused(inner: Outline): Outline {
  return { ...inner, required: [], security: distinct([...inner.security, []]) };
}

function around(tree: Tree): (inner: Route<Outline>) => Outline {
  const handlerMetadata = "handlerMetadata" in tree ? tree.handlerMetadata?.() : undefined;
  return ({ summary: inner, closed, methods }) => {
    switch (tree.kind) {
      case "map": {
        const rejects = union(inner.rejects, handlerMetadata?.rejects ?? (tree.mayReject ? [0] : []));
        const isRoute = closed && methods !== undefined && handlerMetadata?.summary !== undefined;
        return {
          ...inner,
          ...giving(handlerMetadata ?? UNKNOWN),
          rejects,
          commented: isRoute ? handlerMetadata : inner.commented,
        };
      }
      case "untuple": {
        const isVoid = inner.values.every(({ answers }) => answers.every(({ status }) => status === 204));
        return { ...inner, ...(isVoid ? NO_VALUE : giving(UNKNOWN)) };
      }
      case "capture":
        return { ...inner, ...NO_VALUE };
      case "optional":
        return excused(inner);
      case "orElse":
        return { ...excused(inner), rejects: afterCatching(inner.rejects, handlerMetadata) };
      case "recover":
        return {
          ...inner,
          rejects: afterCatching(inner.rejects, handlerMetadata),
          finals: union(inner.finals, [handlerMetadata ?? UNKNOWN]),
        };
      case "layer": {
        const { metadata, arity, doc } = tree.layer;
        const wrapped = and(inner, metadata ? fromMetadata(metadata) : EMPTY);
        return { ...wrapped, ...(arity === 0 && NO_VALUE), docs: doc ? [...inner.docs, doc] : inner.docs };
      }
      default:
        return inner;
    }
  };
}

export const OUTLINES: RouteFold<Outline> = {
  empty: EMPTY,
  leaf,
  and,
  or: either,
  around,
  detour: (tree) => (isSkippable(tree) ? { ...EMPTY, ...giving(UNKNOWN) } : undefined),
  afterChoice: () => EMPTY,
};

/** The doc comment of a route, overridden by each `.doc()`. */
export function docOf({ values, commented, docs }: Outline): Doc {
  const hasComment = (source: Source): boolean => Boolean(source.summary ?? source.tags ?? source.deprecated);
  const { summary, description, tags, deprecated } = values.find(hasComment) ?? commented ?? UNKNOWN;
  return docs.reduce<Doc>(
    (under, over) => ({
      ...under,
      ...Object.fromEntries(Object.entries(over).filter(([, value]) => value !== undefined)),
      tags: union(under.tags ?? [], over.tags ?? []),
      parameters: { ...under.parameters, ...over.parameters },
      responses: { ...under.responses, ...over.responses },
    }),
    { summary, description, tags, deprecated },
  );
}
