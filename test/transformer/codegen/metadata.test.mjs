// What the plugin says of handlers, read by calling the functions that it emits.
import assert from "node:assert/strict";
import { test } from "uvu";
import { BACKEND } from "../../support/backend.mjs";
import { PLUGIN, Project } from "../../support/project.mjs";
import { jsonSchemaOf, load } from "../../validation/support.mjs";

const json = (schema, status = 200) => ({ status, media: "application/json", ...(schema && { schema }) });
const object = (properties, required = Object.keys(properties)) => ({ type: "object", properties, required });
const ref = (name) => ({ $ref: `#/$defs/${name}` });
const [STRING, NUMBER] = [{ type: "string" }, { type: "number" }];
const DATE = { type: "string", format: "date-time" };
const TEXT = { status: 200, media: "text/plain", schema: STRING };
const BYTES = { status: 200, media: "application/octet-stream" };
const ANY = { media: "*/*" };

/** A call on a filter, its answers, the statuses that it rejects with, and those that it throws. */
const RESULTS = [
  ['map(() => "a")', [TEXT]],
  ["map(async () => {})", [{ status: 204 }]],
  ["map(() => flag ? Buffer.alloc(1) : new ArrayBuffer(1))", [BYTES]],
  ['map(() => fetch(""))', [ANY]],
  ['map(() => JSON.parse(""))', [ANY]],
  ['andThen(() => JSON.parse(""))', [ANY], [0]],
  ["map(() => flag ? null : flag)", [json({ anyOf: [{ type: "boolean", const: false }, { type: "null" }] })]],
  ["map(() => new Date())", [json(DATE)]],
  ["map(() => [todo])", [json({ type: "array", items: ref("Todo") })]],
  ["andThen(async () => flag ? todo : reject())", [json(ref("Todo"))], [404]],
  ["andThen(() => flag ? shape : reject(flag ? 403 : code))", [json(ref("Shape"))], [0]],
  ["andThen(() => reject(code ? 410 : 403))", [], [403, 410]],
  ["map(() => reply.json(todo, { status: flag ? 201 : 200 }))", [json(ref("Todo")), json(ref("Todo"), 201)]],
  ["map(() => flag ? reply.json(todo) : todo)", [json(ref("Todo"))]],
  ["map(() => reply.json(String(1), { status: code }))", [{ media: "application/json", schema: STRING }]],
  ['map(() => reply.json(JSON.parse("")))', [json()]],
  [
    'map(() => flag ? reply.html("") : redirect("/", 303))',
    [{ ...TEXT, media: "text/html" }, { status: 303 }],
  ],
  ["map(() => page)", [json(ref("Page_Todo"))]],
  ["map(() => new Account())", [json(ref("Account"))]],
  [
    "map(() => ({ a: undefined, f() {}, get g() { return 1; }, money: { toJSON: () => String(1) }, o: maybe, list: [maybe], map: new Map() }))",
    [
      json(
        object(
          {
            g: NUMBER,
            money: STRING,
            o: NUMBER,
            list: { type: "array", items: { anyOf: [NUMBER, { type: "null" }] } },
            map: { type: "object" },
          },
          ["g", "money", "list", "map"],
        ),
      ),
    ],
  ],
  [
    "map(() => ({ n: 1n, bad }))",
    [json(object({ n: { type: "string", pattern: "^-?[0-9]+$" }, bad: object({ n: NUMBER }) }))],
  ],
  ["map(() => new Map())", [{ status: 500, media: "application/problem+json" }]],
  [
    "map(() => huge)",
    [json({ description: "Not described: 'Huge<1>' is too large, or grows without end." })],
  ],
  ["recover((rejection) => rejection.isNotFound ? 'none' : rejection)", [TEXT], [0]],
  ["map(() => 1).orElse(() => flag ? [2] : reject(401))", [json(NUMBER)], [401]],
  [
    "map(() => { if (flag) throw new Failure(409); [1].map(() => { throw new Failure(500); }); throw new Failure(code); })",
    [],
    [],
    [0, 409],
  ],
  ["map(find)", [json(ref("Todo"))], [], [410]],
];

const { main, project } = await load({
  "src/main.ts": `
    import { any, get, HttpError as Failure, redirect, reject, reply, route, schema, type Filter, type Int } from "weft-http";
    /** A task. */
    interface Todo { id: Int; /** @minLength 1 */ text: string; due?: Date; state: "open" | "done"; meta?: unknown }
    interface Page<T> { items: T[] }
    type Shape = { kind: "b" } | { kind: "a" };
    interface Huge<T> { left: Huge<[T]>; right: Huge<T[]> }
    class Account { name = ""; #key = ""; get upper() { return this.#key; } save() {} }
    declare const flag: boolean, code: number, maybe: number | undefined, todo: Todo, page: Page<Todo>, shape: Shape;
    declare const huge: Huge<1>, bad: { /** @minLength x */ n: number };
    /** Finds one. */
    function find(): Todo { throw new Failure(410); }
    export const input = schema<Todo>();
    ${RESULTS.map(([call], index) => `export const result${index} = any().${call};`).join("\n")}
    export const generic = <T,>(value: T) => any().map(() => value);

    /**
     * Lists the
     * tasks.
     *
     * Newest first.
     *
     * Paged.
     * @tag todos
     * @tag to do
     * @deprecated Use another.
     */
    export const variable = get() & (route\`/a\` & any()).map(find).boxed();
    export const holder = {
      /** A property. */
      property: any().map(find),
    };
    /** A function. */
    export function returned() { return any().map(find); }
    /** An arrow. */
    export const arrow = () => any().map(find);
    /** The whole API. */
    export const choice = any().map(find) | any();
    export const inline = any().map(/** Inline. */ () => 1);
    export const optional = (filter?: Filter<[]>) => filter?.map(() => 1);
    export const list = [1].map((n) => n);`,
});

const code = project.read("dist/main.js");

/** The facts of the last handler in the declaration of `name`. */
function factsOf(name) {
  const [declaration] = new RegExp(`\\b${name}\\b(?: =|:|\\()[^]*?(?=\\n(?:export|function|\\}))`).exec(
    code.slice(code.indexOf("export const input")),
  );
  const [source] = new RegExp(
    `^function ${declaration.match(/weftFacts\d*/g).at(-1)}\\(\\)[^]*?^\\}`,
    "m",
  ).exec(code);
  const shared = code.match(/^function weftTypes\d*\(\)[^]*?^\}/gm).join("\n");
  return new Function(`${shared}\nreturn (${source})();`)();
}

RESULTS.forEach(([call, answers, rejects = [], throws], index) => {
  test(call, () => {
    const facts = factsOf(`result${index}`);
    assert.deepEqual(
      { answers: facts.answers, rejects: facts.rejects, throws: facts.throws },
      { answers, rejects, throws },
    );
  });
});

const resultOf = (call) => factsOf(`result${RESULTS.findIndex(([each]) => each === call)}`);

test("a type has one definition for input and output", () => {
  assert.deepEqual(resultOf("map(() => page)").$defs.Todo, jsonSchemaOf(main.input).$defs.Todo);
});

test("an instance has only its own public data", () => {
  assert.deepEqual(resultOf("map(() => new Account())").$defs, { Account: object({ name: STRING }) });
});

test("a type parameter has no schema", () => assert.deepEqual(factsOf("generic").answers, [ANY]));

test("the words come from the nearest comment that is about one route", () => {
  const { summary, description, tags, deprecated } = factsOf("variable");
  assert.deepEqual(
    [summary, description, tags, deprecated],
    ["Lists the tasks.", "Newest first.\n\nPaged.", ["todos", "to do"], true],
  );
  assert.deepEqual(
    ["property", "returned", "arrow", "choice", "inline", "optional"].map((name) => factsOf(name).summary),
    ["A property.", "A function.", "An arrow.", "Finds one.", "Inline.", undefined],
  );
});

test("the map of an array is left alone", () => assert.match(code, /\[1\]\.map\(\(n\) => n\);/));

// The TypeScript 7 back end has one checker for every purpose.
if (BACKEND === "ts5") {
  test("the output is the same with declarations, where another checker is asked", async () => {
    await project.build("--declaration", "--outDir", "declared");
    assert.equal(project.read("declared/main.js"), code);
  });
}

test('"describe": false leaves out facts, and keeps validators', async () => {
  const source =
    'import { query } from "weft-http";\nexport const api = query<{ q: string }>().map(({ q }) => q);';
  const quiet = new Project(
    { "src/a.ts": source },
    { compilerOptions: { plugins: [{ ...PLUGIN, describe: false }] } },
  );
  await quiet.build();
  assert.match(quiet.read("dist/a.js"), /query\(weftSchema\)\.map\(\(\{ q \}\) => q\);/);
});

test.run();
