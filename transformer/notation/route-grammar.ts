// Parses a `route` template. The grammar:
// route   = [METHOD " "] (hole | [hole] ("/" segment)* ["/"])
// segment = literal | hole | "{" name [":" (parser | hole)] "}" | "{*" name "}" | ".."
import type { Span } from "./code";
import type { TemplateReader } from "./template";

/** One step of a route. `helper` is the method of the `route` tag that implements it. */
export interface Step<N extends Span> {
  readonly helper: "method" | "mount" | "path" | "param" | "part" | "tail" | "end" | "any";
  /** The helper's arguments are the hole, if there is one, followed by the strings. */
  readonly hole?: N;
  readonly strings: readonly string[];
  /** The step's end position in the file. It starts where the previous step ends. */
  readonly end: number;
}

export const METHODS = [
  "GET",
  "HEAD",
  "POST",
  "PUT",
  "PATCH",
  "DELETE",
  "OPTIONS",
  "TRACE",
  "CONNECT",
  "QUERY",
];
export const PARSERS = ["string", "int", "number", "boolean", "bigint", "uuid"];
const NAME = /^[\p{ID_Start}_][\p{ID_Continue}-]*/u;
const LITERAL = /^[^/{}?#%*\\\s]+/;

const WHOLE_SEGMENT =
  "A parameter or a hole must be a whole segment, between slashes, as in /files/{name}. " +
  "To match a part of a segment, use a parser: {name:${parser}}.";

export function readRoute<N extends Span>(reader: TemplateReader<N>): Step<N>[] {
  const steps = readStart(reader);
  const names = new Set<string>();
  while (reader.take(/^\//) && !reader.atEnd) {
    const start = reader.pos;
    if (reader.take(/^\.\.(?=\/|$)/)) {
      expectLast(reader, "'..'", start, 2);
      return steps.length > 0 ? steps : [{ helper: "any", strings: [], end: reader.pos }];
    }
    const step = readSegment(reader, names);
    steps.push(step);
    expectSegmentEnd(reader);
    if (step.helper === "tail") expectLast(reader, `{*${step.strings[0]}}`, start, step.end - start);
  }
  return [...steps, { helper: "end", strings: [], end: reader.pos }];
}

/** Reads up to the first slash: a method, a hole, both or neither. */
function readStart<N extends Span>(reader: TemplateReader<N>): Step<N>[] {
  const steps: Step<N>[] = [];
  const start = reader.pos;
  const word = /^[A-Za-z-]+/.exec(reader.ahead)?.[0] ?? "";
  const upper = word.toUpperCase();
  if (METHODS.includes(upper) || (word && reader.ahead[word.length] === " ")) {
    if (!METHODS.includes(upper)) {
      const message =
        `Unknown method '${word}'. Use one of ${METHODS.join(", ")}, ` +
        `or leave it out and add method.is("${upper}") with '&'.`;
      reader.fail(message, start, word.length);
    }
    if (word !== upper) reader.fail(`Methods are upper case. Write '${upper}'.`, start, word.length);
    reader.pos += word.length;
    steps.push({ helper: "method", strings: [word], end: reader.pos });
    if (!reader.take(/^ +/)) reader.fail(`Expected a space and a path after the method, as in '${word} /'.`);
  }

  const hole = reader.takeHole();
  if (hole) {
    steps.push({ helper: "mount", hole: hole.node, strings: [], end: reader.pos });
    if (reader.ahead.startsWith(" ") && steps.length === 1) {
      reader.fail("Expected '/' after the hole. For a method that varies, write method.is(name) & route`/`.");
    }
    expectSegmentEnd(reader);
  } else if (!reader.ahead.startsWith("/")) {
    reader.fail("Expected a path that starts with '/', as in route`GET /todos` or route`/`.");
  }
  return steps;
}

function readSegment<N extends Span>(reader: TemplateReader<N>, names: Set<string>): Step<N> {
  const hole = reader.takeHole();
  if (hole) return { helper: "part", hole: hole.node, strings: [], end: reader.pos };
  if (reader.ahead.startsWith("{")) return readParameter(reader, names);
  if (reader.ahead.startsWith("/")) reader.fail("A segment cannot be empty. Remove the extra '/'.");

  const start = reader.pos;
  const text = reader.take(LITERAL);
  if (text.startsWith(":")) {
    const name = NAME.exec(text.slice(1))?.[0] ?? "name";
    reader.fail(`A parameter is written in braces. Write {${name}}, not '${text}'.`, start, text.length);
  }
  if (/^\.+$/.test(text) && (reader.atEnd || reader.ahead.startsWith("/"))) {
    const message = `'${text}' is not a segment. Remove it, or end the route with '/..' to make it a prefix.`;
    reader.fail(message, start, text.length);
  }
  // If the literal is empty, the next character is invalid and `expectSegmentEnd` reports it.
  return { helper: "path", strings: [text], end: reader.pos };
}

function readParameter<N extends Span>(reader: TemplateReader<N>, names: Set<string>): Step<N> {
  const isTail = reader.take(/^\{\*?/) === "{*";
  const start = reader.pos;
  const name = reader.take(NAME);
  if (!name) {
    const example = isTail ? "{*rest}" : "{id}, {id:int} or {id:${parser}}";
    reader.fail(`Expected the parameter's name, as in ${example}.`);
  }
  if (names.has(name)) {
    reader.fail(`The name '${name}' is used twice in this route. Rename one of them.`, start, name.length);
  }
  names.add(name);

  let step: Omit<Step<N>, "end"> = { helper: "param", strings: ["string", name] };
  if (isTail) {
    if (reader.ahead.startsWith(":")) {
      reader.fail(`The rest of the path is always a string and takes no parser. Write {*${name}}.`);
    }
    step = { helper: "tail", strings: [name] };
  } else if (reader.take(/^:/)) {
    const hole = reader.takeHole();
    step = hole
      ? { helper: "param", hole: hole.node, strings: [name] }
      : { helper: "param", strings: [readParserName(reader, name), name] };
  }
  if (!reader.take(/^\}/)) {
    if (reader.ahead.startsWith("?")) {
      reader.fail("A path parameter cannot be optional. Write two routes and join them with '|'.");
    }
    reader.fail(`Expected '}' to close the parameter '${name}'.`);
  }
  return { ...step, end: reader.pos };
}

function readParserName<N extends Span>(reader: TemplateReader<N>, name: string): string {
  const start = reader.pos;
  const parser = reader.take(NAME);
  if (PARSERS.includes(parser)) return parser;
  const found = parser ? `Unknown parser '${parser}'.` : "Expected a parser directly after ':'.";
  const fix = `Use one of ${PARSERS.join(", ")}, or put your own in a hole: {${name}:\${parser}}.`;
  return reader.fail(`${found} ${fix}`, start, parser.length || 1);
}

function expectLast<N extends Span>(
  reader: TemplateReader<N>,
  what: string,
  pos: number,
  length: number,
): void {
  reader.take(/^\//);
  if (!reader.atEnd) reader.fail(`${what} must be the last segment. Remove what follows it.`, pos, length);
}

function expectSegmentEnd<N extends Span>(reader: TemplateReader<N>): void {
  if (!reader.atEnd && !reader.ahead.startsWith("/")) reader.fail(explain(reader.ahead));
}

/** Returns the error message for `text` appearing inside a segment. `text` is empty if a hole comes next. */
function explain(text: string): string {
  const character = text.charAt(0);
  const literally = (sample: string): string => `To match it literally, use a hole: \${path("${sample}")}.`;
  switch (character) {
    case "?":
      return "A route matches the path only. Remove the query from it and add query(...) with '&'.";
    case "#":
      return "A client never sends the fragment of a URL. Remove '#' and what follows it.";
    case "%":
      return `Segments are compared after percent-decoding, so write the character itself, not '%'. ${literally("100%")}`;
    case "*":
      return "'*' is not a wildcard. Write {name} for one segment, {*rest} for the remainder, or '..' for a prefix.";
    case "\\":
      return "A route has no escapes. Write the character itself, and '/' between segments.";
    case "}":
      return "This '}' closes nothing. Remove it, or open the parameter with '{'.";
    default:
      return /\s/.test(character)
        ? `A path cannot hold white space. Remove it. ${literally("a b")}`
        : WHOLE_SEGMENT;
  }
}
