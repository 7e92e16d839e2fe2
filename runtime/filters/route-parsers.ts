// The parsers that a route can name, as in `{id:int}`.
import { int, uuid, type Parsed } from "../values/parser.js";

export const BUILT_IN = { string: String, int, number: Number, boolean: Boolean, bigint: BigInt, uuid };

export type BuiltIn = keyof typeof BUILT_IN;

/** The value of a parameter whose parser is `P`, or has the name `P`. */
export type ParamValue<P> = Parsed<P extends BuiltIn ? (typeof BUILT_IN)[P] : P>;
