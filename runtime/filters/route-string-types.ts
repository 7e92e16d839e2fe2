// Parses a route string in the type system. Each step gives the tuple of extracted values, or an error message.
import type { Values } from "../values/values.js";
import type { BuiltIn, ParamValue } from "./route-parsers.js";

type Method =
  "GET" | "HEAD" | "POST" | "PUT" | "PATCH" | "DELETE" | "OPTIONS" | "TRACE" | "CONNECT" | "QUERY";

type Characters<Text, Found = never> = Text extends `${infer First}${infer Rest}`
  ? Characters<Rest, Found | First>
  : Found;

/** What `\s` matches. */
type Space =
  Characters<" \t\n\v\f\r\u00a0\u1680\u2000\u2001\u2002\u2003\u2004\u2005\u2006\u2007\u2008\u2009\u200a\u2028\u2029\u202f\u205f\u3000\ufeff">;

/**
 * Types cannot distinguish non-ASCII letters from symbols, so a name such as `€` is refused only at start-up.
 */
type NotInName = Space | Characters<"!\"#$%&'()*+,.:;<=>?@[\\]^`{|}~">;

type Containing<Part extends string> = `${string}${Part}${string}`;

type MissingSlash = "Expected a path that starts with '/', as in 'GET /todos'.";

type WholeSegment = "A parameter must be a whole segment, between slashes, as in /files/{name}.";

type ParseRoute<Text extends string> = Text extends `/${infer Path}`
  ? ParsePath<Path, [], never>
  : Text extends `${infer Word} ${infer Rest}`
    ? Word extends Method
      ? ParseAfterMethod<Rest>
      : Word extends "" | Containing<"/">
        ? MissingSlash
        : Uppercase<Word> extends Method
          ? `Methods are upper case. Write '${Uppercase<Word>}'.`
          : `Unknown method '${Word}'. Use a standard one, or leave it out and add method.is(...).`
    : Text extends Method | `${Method}/${string}`
      ? "Expected a space and a path after the method, as in 'GET /'."
      : MissingSlash;

type ParseAfterMethod<Text> = Text extends `/${infer Path}`
  ? ParsePath<Path, [], never>
  : Text extends ` ${infer Rest}`
    ? ParseAfterMethod<Rest>
    : MissingSlash;

/** `Path` is the text after a slash. `Found` and `Names` are the values and names of the parameters before it. */
type ParsePath<Path, Found extends Values, Names> = Path extends ""
  ? Found
  : Path extends `${infer Segment}/${infer Rest}`
    ? ParseSegment<Segment, Rest, Found, Names>
    : ParseSegment<Path & string, "", Found, Names>;

type ParseSegment<Segment extends string, Rest, Found extends Values, Names> = Segment extends ".."
  ? Rest extends ""
    ? Found
    : "'..' must be the last segment."
  : Segment extends `{${infer Inside}}${infer After}`
    ? After extends ""
      ? ParseParameter<Inside, Rest, Found, Names>
      : After extends `?${string}`
        ? LiteralError<After>
        : WholeSegment
    : [LiteralError<Segment>] extends [never]
      ? ParsePath<Rest, Found, Names>
      : LiteralError<Segment>;

type ParseParameter<Inside extends string, Rest, Found extends Values, Names> = Inside extends `${string}?`
  ? "A path parameter cannot be optional. Write two routes."
  : Inside extends `*${infer Name}`
    ? Name extends Containing<":">
      ? "The rest of the path is always a string and takes no parser."
      : Rest extends ""
        ? AddParameter<Name, string, Rest, Found, Names>
        : `{*${Name}} must be the last segment.`
    : Inside extends `${infer Name}:${infer Parser}`
      ? Parser extends BuiltIn
        ? AddParameter<Name, ParamValue<Parser>, Rest, Found, Names>
        : `Unknown parser '${Parser}'. Use one of string, int, number, boolean, bigint, uuid.`
      : AddParameter<Inside, string, Rest, Found, Names>;

type AddParameter<Name extends string, Value, Rest, Found extends Values, Names> = Name extends Names
  ? `The name '${Name}' is used twice in this route.`
  : Name extends "" | `${Characters<"-0123456789">}${string}` | Containing<NotInName>
    ? `'${Name}' is not a parameter's name. Start with a letter or '_', as in {id} or {id:int}.`
    : ParsePath<Rest, [...Found, Value], Names | Name>;

/** `never` for a valid literal segment. */
type LiteralError<Segment extends string> = Segment extends ""
  ? "A segment cannot be empty. Remove the extra '/'."
  : Segment extends `:${infer Name}`
    ? `A parameter is written in braces. Write {${Name}}, not '${Segment}'.`
    : Segment extends `{${string}`
      ? `Expected '}' to close '${Segment}'.`
      : Segment extends Containing<keyof Reserved>
        ? FirstReserved<Segment>
        : Characters<Segment> extends "."
          ? `'${Segment}' is not a segment. Remove it, or end the route with '/..' to make it a prefix.`
          : never;

type FirstReserved<Text> = Text extends `${infer First}${infer Rest}`
  ? First extends keyof Reserved
    ? Reserved[First]
    : FirstReserved<Rest>
  : never;

/** The characters that a literal segment cannot hold, each with its message. */
interface Reserved extends Record<Space, "A path cannot hold white space. To match it, use path(...)."> {
  "?": "A route matches the path only. Remove the query from it, and add query(...).";
  "#": "A client never sends the fragment of a URL. Remove '#' and what follows it.";
  "%": "Segments are compared after percent-decoding, so write the character itself, not '%'.";
  "*": "'*' is not a wildcard. Write {name} for one segment, {*rest} for the remainder, or '..' for a prefix.";
  "\\": "A route has no escapes. Write the character itself, and '/' between segments.";
  "{": WholeSegment;
  "}": "This '}' closes nothing. Remove it, or open the parameter with '{'.";
}

/**
 * Distributes over a union. Detects `string` and patterns such as `/${string}` by the index signature that
 * they create in a Record.
 */
type Parse<Text> = Text extends string
  ? Record<never, never> extends Record<Text, unknown>
    ? "A route string must be a literal, so that its parameters are known. For other text, use path(...)."
    : ParseRoute<Text>
  : never;

/** `Text` if it is a valid route. Otherwise the error message, which the compiler prints as the expected type. */
export type ValidRoute<Text> = [Parse<Text>] extends [Values] ? Text : Exclude<Parse<Text>, Values>;

/** The values that a route string extracts. */
export type RouteValues<Text> = Extract<Parse<Text>, Values>;

type FourTimes<T extends Values> = [...T, ...T, ...T, ...T];

type TooManyParameters = FourTimes<FourTimes<FourTimes<[never]>>>;

/**
 * The rest parameters: none if the first argument is a string. For any other type, including `any`, the
 * argument count is wrong, so the compiler neither picks this overload nor lists it in errors about other
 * forms of `route`.
 */
export type OnlyForStrings<Text> = 0 extends 1 & Text
  ? TooManyParameters
  : [Text] extends [string]
    ? []
    : TooManyParameters;
