// The parsers that a route can name, as in `{id:int}`.
import { int, uuid, type Parsed } from "../values/parser.js";

export const BUILT_IN = { string: String, int, number: Number, boolean: Boolean, bigint: BigInt, uuid };

export type BuiltIn = keyof typeof BUILT_IN;

/** The value type of a parameter. `P` is a parser or the name of a built-in parser. */
export type ParamValue<P> = Parsed<P extends BuiltIn ? (typeof BUILT_IN)[P] : P>;
