// Serialises a value as the JSON body of a reply.
import { foreignKind, shared, twoCopies } from "../copies/identity.js";
import { show } from "../usage/usage-error.js";
import { firstRelease } from "../copies/legacy-caller.js";
import { mayHoldLegacyValue } from "../copies/legacy-values.js";

const state = shared("json", { isReplying: false });

/**
 * Throws while a reply is being serialised. The library's objects call it from `toJSON`, so that they can be
 * logged but not sent to a client.
 */
export function refuseInReply(what: string): void {
  if (state.isReplying) throw new TypeError(`Cannot send ${what}`);
}

/** A JSON replacer that throws on legacy objects, whose `toJSON` does not check the shared state. */
function refuseForeign(this: Record<string, unknown>, key: string, json: unknown): unknown {
  const kind = foreignKind(this[key]);
  if (kind === null || kind === "HttpError") return json;
  throw twoCopies(`Cannot send a ${kind.toLowerCase()} as JSON, and its own copy could not refuse it.`);
}

export function isPlain(value: unknown): boolean {
  if (typeof value !== "object" || value === null) return true;
  const prototype: unknown = Object.getPrototypeOf(value);
  return prototype === Object.prototype || prototype === Array.prototype;
}

/** Throws for values that `JSON.stringify` would silently turn into `{}` or `undefined`. `write` replaces it. */
export function toJson<Context>(
  value: unknown,
  write?: (value: unknown, context?: Context) => string | undefined,
  context?: Context,
): string {
  let text: string | undefined;
  const wasReplying = state.isReplying;
  state.isReplying = true;
  try {
    const plain = isPlain(value);
    if (plain || !isOpaque(value as object)) text = write ? write(value, context) : JSON.stringify(value);
    // A replacer is slow, so use it only if the value may contain another copy's objects.
    const isSuspect =
      (!plain && foreignKind(value)) || (firstRelease.found && mayHoldLegacyValue(text ?? ""));
    if (isSuspect) JSON.stringify(value, refuseForeign);
  } finally {
    state.isReplying = wasReplying;
  }
  if (text !== undefined) return text;
  throw new TypeError(
    `Cannot send ${show(value)} as JSON. Answer with plain objects and arrays, or use reply.stream for a stream.`,
  );
}

export function isOpaque(value: object): boolean {
  if ("toJSON" in value || Array.isArray(value)) return false;
  return (
    value instanceof Error ||
    Symbol.toStringTag in value ||
    Symbol.iterator in value ||
    Symbol.asyncIterator in value
  );
}
