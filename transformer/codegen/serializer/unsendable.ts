// Recognises the types that JSON cannot carry, and says what to write instead.
import type { Type } from "../../compiler/checker";
import type { TypeContext } from "../../compiler/program";
import { extendsGlobalClass, isCallable } from "../../schema/type-queries";

const OWN_MARKERS = ["~weft/reply", "~weft/rejection", "~weft/filter"];

/** For a type that not even a `toJSON` method makes sendable. */
export function adviceBeforeToJson(context: TypeContext, type: Type): string | undefined {
  if (isCallable(type) || extendsGlobalClass(context, type, "Function"))
    return "Call the function and send its result, or leave it out of the type.";
  if (OWN_MARKERS.some((marker) => type.getProperty(marker)))
    return "Return a reply or a rejection by itself, and join a filter with & or |.";
  return undefined;
}

/** For an object type that is not an array and has no `toJSON`. */
export function adviceForObject(context: TypeContext, type: Type): string | undefined {
  const { checker } = context;
  const keys = new Set(type.getProperties().map((property) => checker.getSymbolKey(property)));
  const has = (...names: string[]): boolean => names.every((name) => type.getProperty(name));
  const then = type.getProperty("then");
  if (then && isCallable(checker.getTypeOfSymbol(then))) return "Await it first.";
  if (keys.has("asyncIterator")) return "Collect its items in an array, or send it with reply.stream or sse.";
  if (has("byteLength", "slice") || has("byteLength", "buffer"))
    return 'Encode the bytes, as in Buffer.from(bytes).toString("base64").';
  if (keys.has("iterator"))
    return has("get", "entries") ? "Write Object.fromEntries(map)." : "Write an array, as in [...items].";
  if (extendsGlobalClass(context, type, "Error"))
    return "Send the fields that you mean, as in { message: error.message }.";
  return keys.has("toStringTag") ? NO_DATA : undefined;
}

export const NO_DATA = "Send a plain object with the data that you mean, or give the class a toJSON method.";
