// All that passes between the decorators and the code that the plugin emits, which is:
//
//   @Get("/users/{id}", weftRoute_read, function () { return [session]; })
//
// Emitted code outlives releases: add optional properties and kinds of source, and change none.
import type { Facts } from "../tree/metadata.js";
import type { Doc } from "../tree/doc.js";
import { pluginMissing } from "../usage/usage-error.js";

/** Goes up when emitted code starts to need something new. Every earlier version keeps working. */
const VERSION = 1;

export type ParserName = "string" | "int" | "number" | "boolean" | "bigint" | "uuid";

/** A function of runtime/validation/contract.ts. */
export type Validator = (helpers: never) => unknown;

export interface Placeholder {
  readonly name: string;
  /** Present where the path names one, as `{id:int}` does. */
  readonly parser?: ParserName;
  /** `{*name}` */
  readonly rest?: true;
}

export type Segment = string | Placeholder;

/** Where one argument of a method comes from. */
export type Source = { readonly optional?: true } & (
  | {
      readonly from: "path" | "header" | "cookie";
      readonly name: string;
      readonly type: ParserName | Validator;
    }
  | { readonly from: "json" | "form" | "query"; readonly type: Validator }
  | { readonly from: "rawBody" | "rawQuery" }
  // For these, `index` names the function `multipart` or `ws`, so only a file that needs one loads it.
  | { readonly from: "multipart"; readonly type: Validator; readonly index: number }
  | { readonly from: "parts" | "ws"; readonly index: number }
  | { readonly from: "filter"; readonly index: number }
);

/** What the function in a decorator's second argument returns. */
export interface Plan {
  readonly version: number;
  readonly path: readonly Segment[];
  /** For a method, in the order of its parameters. */
  readonly parameters?: readonly Source[];
  readonly facts?: Facts;
  /** What doc comments say beyond the facts. */
  readonly doc?: Doc;
  /** Set, in place of all but the version, where the build reported an error and emitted anyway. */
  readonly error?: string;
}

/** The third argument: the values that sources name by index. It is called on the instance, by `routes`. */
export type Filters = (this: object) => readonly unknown[];

/** `where` is the decorator as it was written. */
export function planOf(where: string, emitted: unknown): Plan {
  if (typeof emitted !== "function") {
    throw pluginMissing(
      `The decorator ${where}`,
      "write route(...filters, handler). With it, call the decorator directly after '@', not in a helper",
    );
  }
  const plan = (emitted as () => Plan)();
  if (plan.version > VERSION) {
    throw new Error(
      `${where} was compiled by a later weft-http than the one that runs it. Update weft-http, or build again.`,
    );
  }
  if (plan.error !== undefined) throw new TypeError(`${where} did not compile. ${plan.error}`);
  return plan;
}
