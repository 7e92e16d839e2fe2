// The interface between the decorators and the code that the plugin emits, which looks like this:
//
//   @Get("/users/{id}", weftRoute_read, function () { return [session]; })
//
// Code emitted by earlier releases must keep working: add optional properties and kinds of source, but never change
// one.
import type { Facts } from "../tree/metadata.js";
import type { Serializer } from "../reply/serializer.js";
import type { Doc } from "../tree/doc.js";
import { pluginMissing } from "../usage/usage-error.js";

/** Incremented when emitted code needs something new. Every earlier version keeps working. */
const VERSION = 2;

export type ParserName = "string" | "int" | "number" | "boolean" | "bigint" | "uuid";

/** An emitted validator, as runtime/validation/contract.ts defines it. */
export type Validator = (helpers: never) => unknown;

export interface Placeholder {
  readonly name: string;
  /** Present where the path names one, as `{id:int}` does. */
  readonly parser?: ParserName;
  /** Set for a rest parameter, `{*name}`. */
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
  // For these, `index` points to the function `multipart` or `ws`, so only a file that needs one loads it.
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
  /** For the method's result. Since version 2. */
  readonly serializer?: Serializer;
  /** Documentation from doc comments that the handler metadata does not include. */
  readonly doc?: Doc;
  /** Set if the build reported an error and emitted anyway. The version is then the only other property. */
  readonly error?: string;
}

/** The third argument: returns the values that sources refer to by index. `routes` calls it on the instance. */
export type Filters = (this: object) => readonly unknown[];

/** `where` is the decorator as written, for error messages. */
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
