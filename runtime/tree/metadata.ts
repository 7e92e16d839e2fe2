// What filters say of themselves, for descriptions of an API. The dispatcher reads none of it.
import type { Parser } from "../values/parser.js";
import type { Schema } from "../values/schema.js";

/** JSON Schema 2020-12. */
export type JsonSchema = { readonly [keyword: string]: unknown };

/** What a filter reads from a request. */
export type Input =
  | { readonly kind: "header" | "cookie"; readonly name: string; readonly parser: Parser }
  | { readonly kind: "query"; readonly schema: Schema }
  | { readonly kind: "body"; readonly media: string; readonly schema?: Schema }
  | { readonly kind: "auth"; readonly scheme: "bearer" | "basic" };

/** Said by a built-in filter or wrapper. A filter that says nothing is taken to reject for reasons unknown. */
export interface FilterMetadata {
  readonly input?: Input;
  /** The statuses that it may reject with. Empty where it never rejects. */
  readonly rejects: readonly number[];
  /** What is sent where its value is the answer. */
  readonly answers?: readonly Answer[];
}

export const NEVER_REJECTS: FilterMetadata = { rejects: [] };

/** One kind of reply. */
export interface Answer {
  /** Absent where the type says only `number`. */
  readonly status?: number;
  /** Absent where there is no body. The range of all media types where it may be any. */
  readonly media?: string;
  /** Absent where the content may be anything. Its references lead into the `$defs` of the `HandlerFacts`. */
  readonly schema?: JsonSchema;
}

/**
 * What the compiler plugin knows of a handler, from its return type and doc comment. It passes a function
 * that gives them as a further argument to `map` and its like. Emitted code outlives releases: only ever add
 * optional properties.
 */
export interface HandlerFacts {
  /** What is sent where its result is the answer. */
  readonly answers: readonly Answer[];
  /** The statuses of the rejections that it may return, with 0 for one that the type leaves open. */
  readonly rejects: readonly number[];
  /** Named types, for references of the form `#/$defs/Name`. */
  readonly $defs?: Readonly<Record<string, JsonSchema>>;
  readonly summary?: string;
  readonly description?: string;
  readonly tags?: readonly string[];
  readonly deprecated?: boolean;
}

export type Facts = () => HandlerFacts;
