// For each kind of type: what its validator accepts and refuses, and that Ajv on its schema says the same.
import assert from "node:assert/strict";
import { test } from "uvu";
import { check, compile, jsonSchemaOf, load } from "../../validation/support.mjs";

const SHARED = `
/** @format email */
export type Email = string;
export interface User {
  /** @minimum 1 */
  id: import("weft-http").Int;
  email: Email;
  /** Shown to others.
   * @minLength 2
   * @maxLength 3
   * @example Ada */
  name?: string;
}`;

const DECLARATIONS = String.raw`
import { schema, type Int } from "weft-http";
import { z } from "zod";
import type { Email, User } from "./shared.js";
import type * as other from "./other.js";
/** @format uuid */ type Uuid = string;
/** @maxLength 6 */ type Short = string;
/** @minItems 1 */ type Some<T> = T[];
type Emails = Email[];
type Id = string & { readonly __brand: "Id" };
declare const brand: unique symbol;
enum Color { Red = "red", Blue = "blue" }
const enum Level { Low, High }
interface Page<T> { items: T[]; next?: Page<T> }
interface Mails extends Page<Email> {}
interface Tree { value: number; children: Tree[] }
type Json = string | number | boolean | null | Json[] | { [key: string]: Json };
type Shape = { kind: "circle"; radius: number } | { kind: "square" | "box"; side: number };
type Result<T> = { ok: true; value: T } | { ok: false };
type Nullable<T> = { [K in keyof T]: T[K] | null };
type Messages<T> = { [K in keyof T]?: string };
type Deep<T> = T extends (infer U)[] ? Deep<U>[] : T extends object ? { [K in keyof T]?: Deep<T[K]> } : T;
type Nest = { left?: Nest; a: number } | { left?: Nest; b: number } | { left?: Nest; c: number };
interface Settings { /** @default 20 */ limit: Int; /** @default asc */ order?: "asc" | "desc"; /** @default [] */ tags: string[] }
class Point { x = 0; constructor(public y: number) {} }
const Zod = z.object({ name: z.string(), tags: z.array(z.enum(["a", "b"])).optional() });
const Chain = z.object({ n: z.number(), get next() { return Chain.optional(); } });
interface Odd {
  /** Ends "it" \ ${"`"} ${"$"}{x} </script> ${"\u2028"} *\/ @pattern ^["'\\/]$ */
  '"]); throw 1; //': string;
  "a/b~c"?: number; class?: number; input?: number; 0?: number; "\u2028"?: number;
}
// Generated code must not depend on these.
const Array = 0, Object = 0, Number = 0, weftSchema = 0;
`;

const MAIL = "a@b.co";
const UUID = "123e4567-e89b-12d3-a456-426614174000";
const user = { id: 1, email: MAIL };
const parse = JSON.parse;

/** A type, values that pass unchanged, and values that are refused. */
const CASES = [
  ["string", ["", "a"], [1, null, []]],
  ["number", [0, -1.5], ["1", null]],
  ["Int", [0, -3], [1.5, "1"]],
  ["boolean | null", [true, false, null], [0, "true"]],
  ["unknown", [null, { a: [1] }], []],
  ["{ a: any; b: object }", [{ a: 1, b: { c: 1 } }], [{ a: 1, b: 1 }]],
  ["{ a?: string; b: string | null }", [{ b: null }, { a: "", b: "" }], [{}, { a: null, b: "" }, [], null]],
  ["{ a: string | undefined }", [{}], [{ a: null }]],
  ["readonly number[][]", [[], [[1]]], [[1], [[null]], {}]],
  ["[string, number?]", [["a"], ["a", 1]], [[], [1], ["a", 1, 2], ["a", null]]],
  ["[name: string, ...rest: Email[]]", [["a"], ["a", MAIL]], [["a", "b"]]],
  ["[]", [[]], [[1]]],
  ["Record<string, Int>", [{}, { a: 1 }, parse('{"__proto__":1}')], [{ a: "" }, []]],
  ['Record<"a" | "b", Email>', [{ a: MAIL, b: MAIL }], [{ a: MAIL }, { a: MAIL, b: "" }]],
  ["Record<Uuid, Email>", [{ [UUID]: MAIL }], [{ a: MAIL }, { [UUID]: "" }]],
  ["Partial<Record<string, Email>>", [{ a: MAIL }], [{ a: "" }]],
  [
    "{ [key: `x-${string}`]: number; [key: number]: boolean }",
    [{ "x-a": 1, 2: true }],
    [{ "x-a": "" }, { 2: 2 }],
  ],
  ['1 | "1" | true | -2', [1, "1", true, -2], [false, 2]],
  ["1 | 2 | 3 | 4 | 5 | 6 | 7 | 8 | 9", [9], [0]],
  [
    "[Color, Level, Color.Red]",
    [["blue", 1, "red"]],
    [
      ["Red", 0, "red"],
      ["red", 2, "red"],
      ["red", 0, "blue"],
    ],
  ],
  ["`v${number}.${number}-${string}`", ["v1.20-x", "v1.2-"], ["v1-x", "va.1-x", "1.2-x"]],
  ["Shape", [{ kind: "box", side: 1 }], [{ kind: "circle", side: 1 }, { kind: "x" }, {}]],
  ["Result<Email>", [{ ok: true, value: MAIL }, { ok: false }], [{ ok: true, value: "" }]],
  ["{ a: string } | { a: string; b: number }", [{ a: "" }, { a: "", b: 1 }], [{ b: 1 }]],
  ["{ in: { a?: 1 } } | { in: { b?: 1 } }", [{ in: { a: 1 } }, { in: { b: 1 } }], [{}]],
  ["{ a: 1; b?: never } | { a?: never; b: 1 }", [{ a: 1 }, { b: 1 }], [{ a: 1, b: 1 }]],
  ["string[] | number[] | string", [["a"], [1], "a"], [["a", 1]]],
  ["User & { age: number }", [{ ...user, age: 1 }], [user, { id: 1, email: "", age: 1 }]],
  ["Page<User>", [{ items: [user], next: { items: [] } }], [{ items: [{}] }]],
  ["Tree", [{ value: 1, children: [{ value: 2, children: [] }] }], [{ value: 1, children: [{}] }]],
  ["Json", [{ a: [1, null, { b: "" }] }], []],
  ["[Id, number & { [brand]: 1 }, { a: 1; [brand]: 1 }]", [["a", 1, { a: 1 }]], [[1, 1, { a: 1 }]]],
  ["Point", [{ x: 1, y: 2 }], [{ x: 1 }]],
  ["z.infer<typeof Zod>", [{ name: "", tags: ["a"] }], [{ name: "", tags: ["c"] }]],
  ["z.infer<typeof Chain>", [{ n: 1, next: { n: 2 } }], [{ n: 1, next: { n: 2, next: {} } }]],
  ["{ constructor?: string; toString: number }", [{ toString: 1 }], [{}, { toString: 1, constructor: 1 }]],
  ["Odd", [{ '"]); throw 1; //': "\\", class: 1, 0: 1, "\u2028": 1 }], [{ '"]); throw 1; //': "a" }]],

  [
    "User",
    [{ ...user, name: "😀😀😀" }],
    [
      { ...user, id: 0 },
      { ...user, name: "😀" },
      { ...user, name: "abcd" },
    ],
  ],
  ['Partial<Omit<User, "id">>', [{}, { email: MAIL }], [{ email: "a" }, { name: "a" }]],
  ['Required<Pick<User, "name">>', [{ name: "ab" }], [{}, { name: "a" }]],
  [
    '[User["email"], NonNullable<User["name"]>, Emails[number]]',
    [[MAIL, "ab", MAIL]],
    [
      ["", "ab", MAIL],
      [MAIL, "a", MAIL],
      [MAIL, "ab", ""],
    ],
  ],
  [
    "Nullable<User>",
    [{ id: null, email: null }],
    [
      { id: 0, email: null },
      { id: 1, email: "" },
    ],
  ],
  ["Messages<User>", [{ id: "bad", email: "bad" }], [{ id: 1 }]],
  [
    "Deep<{ to: Email[]; by: Omit<User, 'id'>[]; /** @minimum 1 */ n: number }>",
    [{ to: [MAIL], by: [{}] }],
    [{ to: [""] }, { by: [{ email: "" }] }, { n: 0 }],
  ],
  ["ReadonlyArray<Email | null>", [[MAIL, null]], [[""]]],
  ["Readonly<Email[]>", [[MAIL]], [[""]]],
  ["Readonly<Some<Partial<Email>>>", [[MAIL]], [[], [""]]],
  ["Partial<[Email, Short]>", [[], [MAIL, "a"]], [["a"]]],
  ["Some<Email>", [[MAIL]], [[], [""]]],
  [
    "{ /** @maxItems 1 */ to: Emails; cc?: Emails }",
    [{ to: [], cc: [MAIL, MAIL] }],
    [{ to: [MAIL, MAIL] }, { to: [""] }, { to: [], cc: [""] }],
  ],
  ["Mails", [{ items: [MAIL] }], [{ items: [""] }, { items: [], next: { items: [""] } }]],
  ["[Page<Email>, Page<string>]", [[{ items: [] }, { items: [""] }]], [[{ items: [""] }, { items: [] }]]],
  ['Email | Uuid | ""', [MAIL, UUID, ""], ["a"]],
  ["Email | Color", [MAIL, "red"], ["a"]],
  ["[Email, 1?] | Some<Uuid> | Some<number>", [[MAIL], [UUID], [1]], [["a"], []]],
  [
    "Result<Email> | Result<number[]>",
    [
      { ok: true, value: MAIL },
      { ok: true, value: [1] },
    ],
    [{ ok: true, value: "" }],
  ],
  ["Deep<{ /** @minItems 1 */ all: Point[] }>", [{ all: [{}] }], [{ all: [] }]],
  ["Email[] | Uuid[]", [[MAIL], [UUID]], [["a"], [MAIL, UUID]]],
  ["Page<Email> | Page<Uuid>", [{ items: [MAIL] }, { items: [UUID] }], [{ items: ["a"] }]],
  ["Email & Short", [MAIL], ["a", "ab@c.de"]],
  ["{ a: Email } & { a: Short }", [{ a: MAIL }], [{ a: "a" }, { a: "ab@c.de" }]],
  ["{ /** @pattern ^a @pattern z$ */ s: string }", [{ s: "az" }], [{ s: "a" }, { s: "z" }]],
  [
    "{ /** @exclusiveMinimum 0 @maximum 1 */ n: number | null }",
    [{ n: 1 }, { n: null }],
    [{ n: 0 }, { n: 1.5 }],
  ],
  ["{\n a: number; /** @minimum 1 */\n b: number }", [{ a: 1, b: 0 }], [{ a: 0, b: 1 }]],
  ...[
    ["date", ["2024-02-29"], ["2023-02-29", "2024-1-1"]],
    ["time", ["23:59:60Z", "01:02:03.4+01:00"], ["24:00:00Z", "01:02:03", "12:00:60Z"]],
    ["date-time", ["2024-01-31t10:00:00z"], ["2024-04-31T10:00:00Z", "2024-01-31"]],
    ["hostname", ["a-b.example"], ["-a", "a b"]],
    ["ipv4", ["127.0.0.1"], ["127.0.0.256"]],
    ["ipv6", ["::1"], ["::1%lo", "1"]],
    ["uri", ["https://u@[::1]:80/a?b#c", "mailto:a@b.co"], ["/a", "http://a b", "a:%zz"]],
    ["password", [""], []],
  ].map(([name, ...lists]) => [
    `{ /** @format ${name} */ s: string }`,
    ...lists.map((list) => list.map((s) => ({ s }))),
  ]),
];

const NAMED = {
  user: "User",
  again: "User",
  dates: "{ at: Date; or?: Date | null }",
  settings: "Settings",
  patch: "Partial<Settings>",
  proto: "{ __proto__: { a: number }; inner?: { __proto__?: { a: number } } }",
  tree: "Tree",
  nest: "Nest",
  lists: "Record<string, number[]>",
  odd: "Odd",
  shape: "Shape",
  triple: "`${string}-${string}-${string}!`",
  names: "[User, other.User, Page<User>, Page<Email>, Page<User[]>, Result<Color>, Emails]",
};

const { main, project } = await load({
  "src/shared.ts": SHARED,
  "src/other.ts": "/** Another. @deprecated */\nexport interface User { other: true }",
  "src/main.ts": `${DECLARATIONS}
    export const cases = [${CASES.map(([type]) => `schema<${type}>()`).join(",\n")}];
    const renamed = schema;
    ${Object.entries(NAMED)
      .map(([name, type]) => `export const ${name} = renamed<${type}>();`)
      .join("\n")}`,
});

CASES.forEach(([type, accepted, refused], index) => {
  test(type, () => {
    const schema = main.cases[index];
    const agrees = compile(jsonSchemaOf(schema));
    for (const value of accepted) {
      assert.deepEqual(check(schema, value), { value });
      assert.ok(agrees(value), `Ajv refuses ${JSON.stringify(value)}`);
    }
    for (const value of refused) {
      assert.ok(check(schema, value).issues?.length, `accepts ${JSON.stringify(value)}`);
      assert.ok(!agrees(value), `Ajv accepts ${JSON.stringify(value)}`);
    }
  });
});

test("the result is a copy with only what is declared", () => {
  const input = { value: 1, admin: true, children: [{ value: 2, children: [], x: 1 }] };
  const before = structuredClone(input);
  assert.deepEqual(check(main.tree, input).value, { value: 1, children: [{ value: 2, children: [] }] });
  assert.deepEqual(input, before);
});

test("every fault is listed with its path", () => {
  assert.deepEqual(check(main.user, { id: 1.5, name: "a" }).issues, [
    { path: ["id"], message: "expected an integer, but got 1.5" },
    { path: ["email"], message: "expected a string, but it is missing" },
    { path: ["name"], message: "expected at least 2 characters" },
  ]);
  assert.deepEqual(check(main.shape, { kind: "x" }).issues, [
    { path: ["kind"], message: 'expected "circle", "square" or "box", but got another string' },
  ]);
});

test("numbers are finite, and integers are safe", () => {
  assert.ok(check(main.tree, parse('{"value":1e999,"children":[]}')).issues);
  assert.ok(check(main.user, { ...user, id: 2 ** 53 }).issues);
});

test("RFC 3339 text becomes a Date", () => {
  const { value } = check(main.dates, { at: "2024-01-01T01:00:00.5+01:00", or: "2016-12-31t23:59:60z" });
  assert.deepEqual(value, { at: new Date("2024-01-01T00:00:00.500Z"), or: new Date("2017-01-01T00:00:00Z") });
  for (const at of ["2024-01-01", "2024-02-30T00:00:00Z", "2024-01-01T00:00:00", 0])
    assert.ok(check(main.dates, { at }).issues);
});

test("a default fills an absent property anew each time, but not under Partial", () => {
  const [first, second] = [check(main.settings, {}).value, check(main.settings, {}).value];
  assert.deepEqual(first, { limit: 20, order: "asc", tags: [] });
  assert.notEqual(first.tags, second.tags);
  assert.equal(jsonSchemaOf(main.settings).$defs.Settings.required, undefined);
  assert.deepEqual(check(main.patch, {}).value, {});
  assert.doesNotMatch(JSON.stringify(jsonSchemaOf(main.patch)), /default/);
});

test("a declared __proto__ is a property, and never a prototype", () => {
  const text = '{"__proto__":{"a":1},"inner":{"__proto__":{"a":2}}}';
  const { value } = check(main.proto, parse(text));
  assert.equal(JSON.stringify(value), text);
  assert.equal(value.a ?? value.inner.a, undefined);
  assert.ok(check(main.proto, {}).issues);
  assert.deepEqual(Object.keys(jsonSchemaOf(main.proto).properties), ["__proto__", "inner"]);
});

test("work and errors are bounded", () => {
  let reads = 0;
  const counted = {
    get value() {
      return void reads++;
    },
    children: [],
  };
  assert.equal(check(main.tree, { value: 1, children: Array(10_000).fill(counted) }).issues.length, 100);
  assert.equal(reads, 100);
  assert.equal(check(main.lists, { ["k".repeat(100_000)]: Array(500).fill("") }).issues.length, 1);
  assert.ok(check(main.triple, "-".repeat(200_000)).issues);
});

test("nested unions that no tag tells apart take no exponential time", () => {
  const nest = (core) => Array.from({ length: 200 }).reduce((left) => ({ left, c: 1, extra: 1 }), core);
  assert.ok(check(main.nest, nest({ c: 1 })).value);
  assert.ok(check(main.nest, nest({})).issues);
});

test("the schema has names, descriptions, constraints and examples", () => {
  assert.deepEqual(jsonSchemaOf(main.user), {
    $ref: "#/$defs/User",
    $defs: {
      User: {
        type: "object",
        properties: {
          id: { type: "integer", minimum: 1, maximum: Number.MAX_SAFE_INTEGER },
          email: { type: "string", format: "email" },
          name: {
            type: "string",
            minLength: 2,
            maxLength: 3,
            description: "Shown to others.",
            examples: ["Ada"],
          },
        },
        required: ["id", "email"],
      },
    },
  });
  const { $defs } = jsonSchemaOf(main.names);
  assert.deepEqual(Object.keys($defs).sort(), [
    "Color",
    "Emails",
    "Page_Email",
    "Page_User",
    "Page_UserList",
    "Result_Color",
    "User",
    "User2",
  ]);
  assert.equal($defs.User2.deprecated, true);
  assert.throws(() => main.user["~standard"].jsonSchema.input({ target: "draft-04" }), /draft-2020-12/);
});

test("equal types in a file share one function, and no import is added", () => {
  assert.equal(main.user, main.again);
  const code = project.read("dist/main.js");
  assert.equal(code.match(/^function weftSchema_User\d*\(/gm).length, 1);
  assert.equal(code.match(/^import /gm).length, 2);
});

test.run();
