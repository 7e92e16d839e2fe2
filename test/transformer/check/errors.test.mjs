// Programs that must not compile. In each, ‸ marks where the error is expected.
import { test } from "uvu";
import * as assert from "uvu/assert";
import { Project } from "../../support/project.mjs";

const PRELUDE = `import { any, get, header, int, path, route, type Filter } from "weft-http";
declare const a: Filter<[]>, text: Filter<[string]>, maybe: Filter<[]> | undefined;
declare const n: number, big: bigint, flag: boolean, loose: any, later: Promise<Filter<[]>>;
`;

const TEMPLATES = [
  ["route`‸`", "Expected a path that starts with '/'"],
  ["route`‸todos/1`", "Expected a path that starts with '/'"],
  ["route`GET ‸todos`", "Expected a path that starts with '/'"],
  ["route`GET‸`", "Expected a space and a path after the method, as in 'GET /'."],
  ["route`GET‸/a`", "Expected a space and a path after the method"],
  ["route`‸get /a`", "Methods are upper case. Write 'GET'."],
  ["route`‸FETCH /a`", /Unknown method 'FETCH'\. Use one of GET, .* method\.is\("FETCH"\)/],
  ["route`${get()}‸ /a`", "For a method that varies, write method.is(name)"],
  ["route`/a/‸/b`", "A segment cannot be empty. Remove the extra '/'."],
  ["route`/a/‸:id`", "Write {id}, not ':id'."],
  ["route`/a/‸*`", "'*' is not a wildcard. Write {name} for one segment, {*rest} for the remainder"],
  ["route`/a‸?q=1`", "add query(...) with '&'"],
  ["route`/a‸#top`", "Remove '#' and what follows it."],
  ["route`/caf‸%C3%A9`", "write the character itself"],
  ["route`/a‸ b`", "A path cannot hold white space."],
  ["route`/a‸\n/b`", "A path cannot hold white space."],
  ["route`/a‸\\u0041`", "A route has no escapes."],
  ["route`/‸./a`", "'.' is not a segment."],
  ["route`/a/‸...`", "end the route with '/..' to make it a prefix"],
  ["route`/‸../a`", "'..' must be the last segment."],
  ["route`/‸{*rest}/a`", "{*rest} must be the last segment."],
  ["route`/{*rest‸:int}`", "takes no parser. Write {*rest}."],
  ["route`/{*‸}`", "Expected the parameter's name, as in {*rest}."],
  ["route`/a‸{id}`", "must be a whole segment"],
  ["route`/{id}‸.json`", "must be a whole segment"],
  ["route`/a‸${int}`", "must be a whole segment"],
  ["route`/${int}‸${int}`", "must be a whole segment"],
  ["route`${a}‸b`", "must be a whole segment"],
  ["route`/a‸}`", "This '}' closes nothing."],
  ["route`/{id‸`", "Expected '}' to close the parameter 'id'."],
  ["route`/{id:${int}‸/a`", "Expected '}' to close the parameter 'id'."],
  ["route`/{id‸?}`", "cannot be optional. Write two routes"],
  ["route`/{‸}`", "Expected the parameter's name, as in {id}"],
  ["route`/{‸${int}}`", "Expected the parameter's name"],
  ["route`/{id:‸ int}`", "Expected a parser directly after ':'."],
  ["route`/{id:‸integer}`", /Unknown parser 'integer'\. Use one of string, int, .* \{id:\$\{parser\}\}\./],
  ["route`/{id}/x/{‸id:int}`", "The name 'id' is used twice in this route. Rename one of them."],
  ["route`/{id}/${ /* } */ int /* } */ }/{*‸id}`", "The name 'id' is used twice"],
  ["‸[route][0]`/a`", "The tag of a route template must be a name"],
  ["\uFEFF/* é😀 */\r\n\r\nroute`/é😀/{id:‸nt}`", "Unknown parser 'nt'."],
];

const OPERANDS = [
  [
    "a & ‸1",
    /'&' joins a filter only with a filter, but this has type 'number'\. Use a filter on both sides/,
  ],
  ["‸n | a", /'\|' joins a filter only with a filter, but this has type 'number'/],
  ["a | text | ‸big", "this has type 'bigint'"],
  ["(a & text) | ‸(n & n)", "this has type 'number'"],
  ["let f = a; f &= ‸n", "'&=' joins a filter only with a filter"],
  ["let m = 0; ‸m |= a", "'|=' joins a filter only with a filter"],
  ["a & ‸loose", "this has type 'any'. Give it a filter type"],
  ["‸loose | a", "this has type 'any'. Give it a filter type"],
  ["‸maybe & a", "this has type 'Filter<[]> | undefined'. Rule out the other cases first"],
  ["a & ‸(flag && text)", "Rule out the other cases first"],
  ['a & ‸"todos"', 'write path("name") or a route template'],
  ["a & ‸get", "Call it to get its filter."],
  ["a & ‸route", "Give it a template, as in route`GET /todos`."],
  ["a | ‸[a, text]", "To join a list, write or(...filters) or and(...filters)."],
  ["a & ‸1 | text", "'&' joins a filter only with a filter"],
  ["a & (text | (‸1 & a))", "'&' joins a filter only with a filter"],
  ["a & ‸later", "Await it first."],
  ['a & ‸(() => "hello")', "To add a handler, write (filter).map(handler)."],
];

const LOGICALS = [
  ["a ‸&& text", "'&&' between two filters drops the left one, which then never runs. Write '&'"],
  ["a ‸|| text", "'||' between two filters drops the right one, which then never runs. Write '|'"],
  ["(route`/a` ‸&& a & text).map((value) => value)", "Write '&' to require both."],
  ["flag && a ‸&& text", "Write '&' to require both."],
  ["a ‸&& maybe", "Write '&' to require both."],
  ["let f = a; f ‸&&= a", "Write '&=' to require both."],
  ["let f = a; f ‸||= a", "Write '|=' to try both, or '??=' if the left one can be missing."],
];

/** The compiler's own errors, which the lowering must leave at the user's position. */
const TYPES = [
  [
    "(a & text).map((value) => String(value.‸toFixed()))",
    "Property 'toFixed' does not exist on type 'string'",
  ],
  ["route`/{id:int}`.map((id) => String(id.‸length))", "Property 'length' does not exist on type 'number'"],
  ["(a & text).map(‸(value: number) => value)", "'string' is not assignable to type 'number'"],
  [
    "const ‸f: Filter<[number]> = a & text",
    "'Filter<[string]>' is not assignable to type 'Filter<[number]>'",
  ],
  ["let f = a; ‸f &= text", "'Filter<[string]>' is not assignable to type 'Filter<[]>'"],
  ["const f = a; ‸f |= a", "Cannot assign to 'f' because it is a constant."],
  ["a & ‸missing", "Cannot find name 'missing'."],
  ["a | path(‸1)", "Argument of type 'number' is not assignable"],
  ["route`/{id:${‸42}}`", /'(42|number)' is not assignable/],
  ["route`/a/${‸42}`", /'(42|number)' is not assignable/],
  ["route`${‸int}/..`", "is not assignable"],
];

const LEGITIMATE = `
export const fine = [maybe || a, flag && a, (flag && a) || text, a && flag, n & n, loose | loose];
let late = maybe;
late ||= a;
`;

const groups = [
  { code: 77001, alone: true, cases: TEMPLATES },
  { code: 77002, alone: false, cases: OPERANDS },
  { code: 77003, alone: true, cases: LOGICALS },
  { code: undefined, alone: true, cases: TYPES },
];
const cases = groups
  .flatMap(({ cases, ...group }) => cases.map(([source, message]) => ({ ...group, source, message })))
  .map((each, index) => ({ ...each, file: `src/case${index}.ts` }));

/** A byte-order mark belongs at the start of the file. */
const textOf = (source) =>
  source.startsWith("\uFEFF") ? `\uFEFF${PRELUDE}${source.slice(1)}` : PRELUDE + source;

const project = new Project({
  ...Object.fromEntries(cases.map(({ file, source }) => [file, textOf(source).replace("‸", "")])),
  "src/legitimate.ts": PRELUDE + LEGITIMATE,
});
const result = await project.compile("--noEmit");
const errorsIn = (file) => result.errors.filter((error) => error.file === file);

test("the build fails", () => {
  assert.is(result.code, 2, result.output);
});

for (const { source, message, code, alone, file } of cases) {
  test(JSON.stringify(source), () => {
    const before = textOf(source).split("‸")[0].split("\n");
    const errors = errorsIn(file).filter((error) => alone || error.code === code);
    assert.equal(
      errors.map(({ line, column }) => [line, column]),
      [[before.length, before.at(-1).length + 1]],
      JSON.stringify(errorsIn(file)),
    );
    assert.match(errors[0].message, message, errors[0].message);
    if (code) assert.is(errors[0].code, code);
  });
}

test("'&&' and '||' are allowed where the left side can be falsy", () => {
  assert.equal(errorsIn("src/legitimate.ts"), []);
});

test.run();
