// Generates the serializer of a reply's type. See runtime/reply/serializer.ts.
import type { Type } from "../../compiler/checker";
import type { TypeContext } from "../../compiler/program";
import { extendsGlobalClass, isVoidLike, primitiveIn } from "../../schema/type-queries";
import type { GeneratedFunctions } from "../generated-functions";
import { quote } from "../literal";
import { printWriters, type PrintedWriters } from "./print";
import { readShape, UnsendableError } from "./read-shape";
import { CHOOSER, WRITERS } from "./support";

/** The method that emitted code passes a serializer to. A runtime that is too old lacks it, and so fails. */
export const SERIALIZED_BY = "serializedBy";

/** The functions of WRITERS that a serializer may call. */
const SHARED =
  /\b(?:checkPlain|fail|find|fromTable|generic|hasOwn|isArray|isBare|isClean|jsonOf|keys|leaf|mismatch|regExp|scalar|stringifyRows|through|unknown)\b/g;

export interface Serializer extends PrintedWriters {
  /** Why JSON cannot carry the type. The serializer then throws this for every object. */
  readonly error?: string;
  /** Describes a part that depends on a type parameter. */
  readonly generic?: string | undefined;
}

export function serializerFor(context: TypeContext, members: readonly Type[], areEvents = false): Serializer {
  try {
    const { shape, generic } = readShape(context, members, areEvents);
    return { ...printWriters(shape, areEvents), generic };
  } catch (error) {
    if (!(error instanceof UnsendableError)) throw error;
    const body = `return (value) => typeof value === "object" && value !== null ? fail(${quote(error.message)}) : scalar(value);`;
    return { body, table: undefined, error: error.message };
  }
}

/** The members of a handler's result that need a serializer. Mirrors `toReply` in runtime/reply/to-reply.ts. */
export function serializedMembers(context: TypeContext, members: readonly Type[]): Type[] {
  const { BigIntLike } = context.ts.TypeFlags;
  return members.filter((type) => {
    const primitive = primitiveIn(context, type);
    if (primitive) return (primitive.flags & BigIntLike) !== 0;
    const isView = ["buffer", "byteLength", "byteOffset"].every((name) => type.getProperty(name));
    const isOwn = type.getProperty("~weft/reply") ?? type.getProperty("~weft/rejection");
    const isBody = ["Response", "ArrayBuffer"].some((name) => extendsGlobalClass(context, type, name));
    return !isVoidLike(context, type) && !isView && !isOwn && !isBody;
  });
}

/** Declares the serializer's function, and those that it shares with the rest of the file. Returns its name. */
export function declareSerializer({ body, table }: Serializer, functions: GeneratedFunctions): string {
  const choose =
    table === undefined ? "" : `const choose = ${functions.nameOf(CHOOSER)}(helpers)(${table}, jsonOf);\n`;
  const used = [...new Set((choose + body).match(SHARED))].sort();
  return functions.nameOf({
    stem: "weftSerializer",
    parameter: "helpers",
    body: `const { ${used.join(", ")} } = ${functions.nameOf(WRITERS)}(helpers);\n${choose}${body}`,
  });
}
