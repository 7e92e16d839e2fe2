// The interface between the runtime and the serializers that the plugin emits under `"replies": "declared"`:
//
//   filter.map(handler).serializedBy(weftSerializer)
//   reply.json.serializedBy(weftSerializer)(value)
//   wrap.around.serializedBy(weftSerializer)(fn)
//
// Code emitted by earlier releases must keep working: add helpers and fields, but never change one.
import { isOpaque } from "../message/json.js";

/** Returns JSON text with only the declared properties. `earlier` gives types to the `unknown` parts of `value`. */
export type Write = (value: unknown, earlier?: Declared) => string | undefined;

/** A value that a step extracted, with the writer of the type that the step declared. */
export interface Declared {
  readonly value: unknown;
  readonly write: Write;
  /** The entry made before this one. It may be for a value that this step consumed. */
  readonly previous?: Declared | undefined;
  /** The latest entry from before this step began. Following it skips the values that were consumed. */
  readonly below?: Declared | undefined;
}

/** Bun's `JSON.stringify`, and that of V8 14, write a list of rows faster than concatenation does. */
function hasFastStringify(): boolean {
  const { bun, v8 = "" } = process.versions;
  return bun !== undefined || Number.parseInt(v8) >= 14;
}

/** Emitted code names no global, since the user's module may shadow it. */
export const helpers = { globals: globalThis, isOpaque, hasFastStringify };

export type Serializer = (given: typeof helpers) => Write;

const writers = /* @__PURE__ */ new WeakMap<Serializer, Write>();

/** For a serializer that is passed on each call. */
export function writerOf(serializer: Serializer): Write {
  let write = writers.get(serializer);
  if (!write) writers.set(serializer, (write = serializer(helpers)));
  return write;
}
