// Holds `route("...")`, at run time and in the types, to the grammar of the route template.
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { test } from "uvu";
import { route } from "weft-http";
import { openapi } from "weft-http/openapi";
import { request } from "weft-http/test";
import { METHODS, PARSERS, readRoute } from "../../dist/transformer/notation/route-grammar.js";
import { parse } from "../../dist/transformer/notation/template.js";
import { EXPECT_TYPE, parseErrors, Project, ROOT } from "../support/project.mjs";

const seed = Number(process.env.PROPERTY_SEED ?? 20261224);
const numRuns = Number(process.env.PROPERTY_RUNS ?? 500);

/** The calls that the plugin emits for a template with this text, or `undefined` if it refuses the text. */
function templateSteps(text) {
  return parse({ source: text, body: { pos: 0, end: text.length }, holes: [] }, readRoute).value;
}

const mostly = (usual, rare) => fc.oneof({ weight: 9, arbitrary: usual }, rare);
const pick = fc.constantFrom;
const name = mostly(pick("a", "b", "id", "_x", "x-1", "é", "名", "constructor"), pick("", "1", "-a", "a.b"));
const parser = mostly(pick(...PARSERS), pick("", "Int", "float", "toString", "__proto__", "int:int"));
const segment = mostly(
  fc.oneof(
    pick("a", "users", "café", "a.b", "c:d", ".x", "$", "😀"),
    name.map((each) => `{${each}}`),
    fc.tuple(name, parser).map((each) => `{${each.join(":")}}`),
  ),
  pick("", ".", "..", "...", ":id", "{*rest}", "{*a:int}", "{a", "{a}{b}", "{a?}"),
);
const wellFormed = fc
  .tuple(
    mostly(pick("", "GET  ", ...METHODS.map((each) => `${each} `)), pick("get ", "GET", "FETCH ", " ", "a")),
    fc.array(segment, { maxLength: 4 }).map((segments) => segments.map((each) => `/${each}`).join("")),
    pick("", "", "/", "/..", "/../", "/{*rest}", "/{*a}/"),
  )
  .map((parts) => parts.join(""));
const printable = fc.integer({ min: 32, max: 126 }).map((code) => String.fromCharCode(code));
const inserted = fc.oneof(printable, pick(..."/{}*:.?#%\\ \t\n\u00a0\u2003\ufeff", ""));
const edited = fc.tuple(wellFormed, fc.nat(), fc.nat(1), inserted).map(([text, at, removed, character]) => {
  const characters = [...text];
  return characters.toSpliced(at % (characters.length + 1), removed, character).join("");
});
const texts = (count) => [...new Set(fc.sample(fc.oneof(wellFormed, edited), { seed, numRuns: count }))];

const SEGMENTS = {
  string: "x",
  int: "7",
  number: "1.5",
  boolean: "true",
  bigint: "9",
  uuid: crypto.randomUUID(),
};

/** A request that the steps match, and others that are near it. */
function requestsFor(steps) {
  const sample = { path: encodeURIComponent, param: (kind) => SEGMENTS[kind], tail: () => "r/s" };
  const path = steps.flatMap(({ helper, strings }) => sample[helper]?.(strings[0]) ?? []).join("/");
  const matching = request().method(steps[0].helper === "method" ? steps[0].strings[0] : "GET");
  return [
    ...[path, `${path}/more`, path.replace(/[^/]*$/, "other")].map((each) => matching.path(`/${each}`)),
    request().method("PUT").path(`/${path}`),
  ];
}

async function behaviour(filter, requests) {
  const api = filter.map((...values) => values.map((value) => `${typeof value} ${value}`));
  const answers = [];
  for (const each of requests) {
    const response = await each.reply(api);
    answers.push([response.status, await response.text()]);
  }
  return { label: api.label(), answers, document: openapi(api, { title: "Test", version: "1" }) };
}

test("a string is refused where the template is, and otherwise gives the same filter", async () => {
  const counts = { refused: 0, accepted: 0 };
  for (const text of [...texts(numRuns * 3), "/{€}", "/{a\u0001}"]) {
    const steps = templateSteps(text);
    counts[steps ? "accepted" : "refused"] += 1;
    if (!steps) {
      assert.throws(() => route(text), /^TypeError: route\(".*"\) is not valid at "/s, text);
      continue;
    }
    const template = steps.map(({ helper, strings }) => route[helper](...strings)).reduce((a, b) => a.and(b));
    const requests = requestsFor(steps);
    const expected = await behaviour(template, requests);
    assert.equal(expected.answers[0][0], 200, text);
    assert.deepEqual(await behaviour(route(text), requests), expected, text);
  }
  assert.ok(Math.min(counts.refused, counts.accepted) > numRuns / 2, JSON.stringify(counts));
});

/** A string, the part that the start-up error names, and the start of the type error. */
const MISTAKES = [
  ["FETCH /a", "FETCH ", "Unknown method 'FETCH'"],
  ["get /a", "get ", "Methods are upper case. Write 'GET'"],
  ["GET/a", "GET", "Expected a space and a path"],
  ["GET users", "GET users", "Expected a path that starts with '/'"],
  ["", "", "Expected a path that starts with '/'"],
  ["GET /users/:id", ":id", "A parameter is written in braces. Write {id}"],
  ["/{id:float}", "{id:float}", "Unknown parser 'float'"],
  ["/{id/a", "{id", "Expected '}' to close '{id'"],
  ["/id}", "id}", "This '}' closes nothing"],
  ["/{id}/{id:int}", "{id:int}", "The name 'id' is used twice"],
  ["/{1st}", "{1st}", "'1st' is not a parameter's name"],
  ["/{id?}", "{id?}", "A path parameter cannot be optional"],
  ["/{*rest}/a", "{*rest}", "{*rest} must be the last segment"],
  ["/{*rest:int}", "{*rest:int}", "The rest of the path is always a string"],
  ["/../a", "..", "'..' must be the last segment"],
  ["/./a", ".", "'.' is not a segment"],
  ["/a//b", "//", "A segment cannot be empty"],
  ["/{name}.txt", "{name}.txt", "A parameter must be a whole segment"],
  ["/a?b=1", "a?b=1", "A route matches the path only"],
  ["/a/*", "*", "'*' is not a wildcard"],
  ["/a%20b", "a%20b", "Segments are compared after percent-decoding"],
  ["/a b", "a b", "A path cannot hold white space"],
];

test("the start-up error names the part that is wrong", () => {
  for (const [text, part] of MISTAKES) {
    const message = `route("${text}") is not valid at "${part}". Write it like "GET /a/{id:int}/{*rest}".`;
    assert.throws(() => route(text), { name: "TypeError", message });
  }
});

const TYPES = {
  string: "string",
  int: "number",
  number: "number",
  boolean: "boolean",
  bigint: "bigint",
  uuid: "string",
};

/** A line of code, and a part of its one error if it should have one. */
function lineFor(text) {
  const call = `route(${JSON.stringify(text)})`;
  const values = templateSteps(text)?.flatMap(({ helper, strings }) =>
    helper === "param" ? TYPES[strings[0]] : helper === "tail" ? "string" : [],
  );
  return values ? [`expectType<Filter<[${values}]>>()(${call});`] : [`${call};`, `parameter of type '"`];
}

const NOT_LITERAL = "A route string must be a literal";
const LINES = [
  ['import { get, route, type Filter } from "weft-http";'],
  ['import { expectType } from "./expect.js";'],
  ["declare const text: string, flag: boolean, untyped: any;"],
  ...texts(numRuns).map(lineFor),
  lineFor("/segment".repeat(60) + Array.from({ length: 40 }, (_, index) => `/{p${index}:int}`).join("")),
  ...MISTAKES.map(([text, , message]) => [
    `route(${JSON.stringify(text)});`,
    `parameter of type '"${message}`,
  ]),
  ["route(text);", NOT_LITERAL],
  ["route(`/a/${text}`);", NOT_LITERAL],
  ['route(flag ? "/a" : "/:b");', "Write {b}"],
  ['expectType<Filter<[] | [number]>>()(route(flag ? "/a" : "/{b:int}"));'],
  ['expectType<Filter<[number, string]>>()(route("/{a:int}/..").and(route("/{b}")));'],
  ['expectType<Filter<[string]>>()(route(route("/{a:int}"), (a) => a.toFixed()));'],
  // The other forms of `route` are not affected.
  ["expectType<Filter<unknown[]>>()(route(untyped));"],
  ["expectType<Filter<[number]>>()(route(() => 1 + 1));"],
  ["expectType<Filter<[unknown]>>()(untyped as ReturnType<typeof route>);"],
  ["route(get());", "parameter of type '() => unknown'"],
  ['route(route("/{a:int}"), (a: string) => a);', "Type 'number' is not assignable to type 'string'"],
  ["route(get(), get(), (extra: 1) => extra);", "Target signature provides too few arguments"],
];

const project = new Project({
  "src/expect.ts": EXPECT_TYPE,
  "src/lines.ts": LINES.map(([code]) => code).join("\n"),
});

for (const compiler of ["typescript", "@typescript/native"]) {
  test(`plain tsc of ${compiler} types a string as the template is typed, and explains a mistake`, async () => {
    const tsc = join(ROOT, "node_modules", compiler, "bin/tsc");
    const { output } = await project.node(tsc, "--noEmit");
    const errors = parseErrors(output);
    for (const [index, [code, part]] of LINES.entries()) {
      const messages = errors.filter(({ line }) => line === index + 1).map(({ message }) => message);
      // TypeScript 5 lists every overload, and the last is the one to read.
      const last = messages.map((message) => message.split(/Overload \d of \d/).at(-1));
      assert.deepEqual(
        last.map((message) => message.includes(part)),
        part ? [true] : [],
        `${code}\n${messages}`,
      );
    }
    assert.equal(errors.length, LINES.filter(([, part]) => part).length, output);
    const [shown] = /^Argument of type.*/m.exec(readFileSync(join(ROOT, "docs/reference/routes.md"), "utf8"));
    assert.ok(output.includes(shown));
  });
}

test.run();
