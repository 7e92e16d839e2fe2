// Types from libraries: type-fest's helpers, the doc tags of installed packages, and types as large as an API's.
import assert from "node:assert/strict";
import { symlinkSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { test } from "uvu";
import { openapi } from "weft-http/openapi";
import { Project, ROOT } from "../../support/project.mjs";
import { check, compile, jsonSchemaOf } from "../../validation/support.mjs";

const times = (count, line) => Array.from({ length: count }, (_, index) => line(index)).join("\n");

const TAGGED = `export interface Options {
  /** @minLength 2 */
  name: string;
  /** @default 5 */
  retries?: number;
}`;

const PROSE = `export interface Loose {
  /** @default the current directory */
  folder?: string;
  /** @format int64 */
  size?: number;
  /** @minimum 1 */
  unfit?: string;
  /** @example 1 */
  shown?: string;
  /**
   * @min 1
   * @uniqueItems
   */
  list?: number[];
}`;

const INSTALLED = {
  plain: {},
  field: { "weft-http": { tags: true } },
  peer: { peerDependencies: { "weft-http": "*" } },
  declined: { "weft-http": { tags: false }, dependencies: { "weft-http": "*" } },
  "@ours/types": {},
};

// Like Stripe's: each object can hold the next in full, far deeper than one path may go, and one field is a class.
const PAYMENTS = `export declare class Amount { private digits; toJSON(): string }
${times(300, (n) => `export interface Link${n} { id: string; a: 1; b: 2; c: 3; d: 4; e: 5; next: string | Link${(n + 1) % 300} }`)}
export interface Event { data: { price: { amount: Amount } } }
interface Notice { id: string; at: number }
${times(260, (n) => `export interface Notice${n} extends Notice { type: "t${n}" }`)}
export type Notices = ${times(260, (n) => `| Notice${n}`)};`;

// Like FHIR's: every resource can contain any other.
const RECORDS = `export interface Note { text: string; notes?: Note[] }
export type Resource = ${times(60, (n) => `| Kind${n}`)};
${times(60, (n) => `export interface Kind${n} { kind: "k${n}"; contained?: Resource[]; ${times(40, (m) => `f${m}?: ${["string", "Note", "number[]"][m % 3]};`)} }`)}`;

const HELPERS = {
  Jsonify: "T.Jsonify<User>",
  RequiredDeep: "T.RequiredDeep<User>",
  PartialDeep: "T.PartialDeep<User, { recurseIntoArrays: true }>",
  ReadonlyDeep: "T.ReadonlyDeep<User>",
  WritableDeep: "T.WritableDeep<User>",
  SimplifyDeep: "T.SimplifyDeep<User>",
  CamelCasedPropertiesDeep: "T.CamelCasedPropertiesDeep<User>",
  SetOptional: 'T.SetOptional<User, "id">',
  SetRequired: 'T.SetRequired<User, "home">',
  Merge: "T.Merge<User, { id: number }>",
  MergeDeep: "T.MergeDeep<User, { home: { zip?: string } }>",
  Except: 'T.Except<User, "id">',
  OmitDeep: 'T.OmitDeep<User, "home.floor">',
  Nested: "T.Jsonify<T.RequiredDeep<User>>",
  Own: "Serialized<User>",
};

const project = new Project({
  "package.json": { name: "@ours/app", type: "module" },
  ...Object.fromEntries(
    Object.entries(INSTALLED).flatMap(([name, manifest]) => [
      [`node_modules/${name}/package.json`, { name, ...manifest }],
      [`node_modules/${name}/index.d.ts`, TAGGED],
    ]),
  ),
  "node_modules/plain/prose.d.ts": PROSE,
  "node_modules/plain/payments.d.ts": PAYMENTS,
  "node_modules/plain/records.d.ts": RECORDS,
  "workspace/package.json": { name: "linked" },
  "workspace/index.d.ts": TAGGED,
  "src/helpers.ts": `import { route, schema, type Int } from "weft-http";
import type * as T from "type-fest";
/** @format email */
type Email = string;
interface User {
  id: Int;
  /** @minLength 2 */
  name: string;
  email: Email;
  others: Email[];
  home?: { /** @maxLength 5 */ city: string; floor?: number };
}
type Serialized<V> = V extends Date ? string : V extends string | number ? V : V extends (infer I)[] ? Serialized<I>[] : { [K in keyof V]: Serialized<V[K]> };
type Flat<V> = V extends (infer I)[] ? Flat<I> : V;
export const helpers = { ${Object.entries(HELPERS).map(([name, type]) => `${name}: schema<${type}>()`)} };
export const renamed = schema<T.SnakeCasedPropertiesDeep<{ mainUser: { workEmail: Email } }>>();
type Repeat<V, N, Done extends unknown[] = []> = Done["length"] extends N ? Done : Repeat<V, N, [V, ...Done]>;
interface Pair<A, B> { a: A; b: B }
export const repeated = schema<Repeat<Email, 2>>();
export const pairs = schema<[Pair<string, Email>, Pair<Email, string>]>();
export const flat = schema<Flat<Email[][][]>>();
export const dated = schema<T.Jsonify<{ either: Email | Date; email: Email; at: Date }>>();
export const values = schema<T.ValueOf<{ a: Email; /** @minimum 1 */ b: number }>>();
export const manifest = schema<T.PackageJson>();
export const api = route\`GET /user\`.map((): T.Jsonify<{ born: Date; user: User }> => JSON.parse("{}"));`,
  "src/tags.ts": `import { schema } from "weft-http";
export const options = { ${[...Object.keys(INSTALLED), "linked"].map((name) => `"${name}": schema<import("${name}").Options>()`)} };
export const loose = schema<import("plain/prose.js").Loose>();`,
  "src/large.ts": `import { route, schema } from "weft-http";
import type { Event, Link0, Notices } from "plain/payments.js";
import type { Jsonify } from "type-fest";
interface Grows<T> { next: Grows<T[]> }
interface Table { t0: { a: string }; ${times(40, (n) => `t${n + 1}: { left: Table["t${n}"]; right: Table["t${n}"] };`)} }
export const chain = schema<Link0>();
export const event = schema<Jsonify<Event>>();
export const notices = schema<Jsonify<Notices>>();
export const doubling = schema<Table["t40"]>();
export const api =
  route\`GET /chain\`.map((): Link0 => JSON.parse("{}")) |
  route\`GET /grows\`.map((): Grows<1> => JSON.parse("{}"));
export const wrap = <T,>(item: T) => route\`GET /generic\`.map(() => ({ item }));`,
  "src/records.ts": `import { route, schema } from "weft-http";
import type { Kind0, Kind1 } from "plain/records.js";
export const [first, second] = [schema<Kind0>(), schema<Kind1>()];
export const api = route\`GET /0\`.map((): Kind0 => JSON.parse("{}")) | route\`GET /1\`.map((): Kind1 => JSON.parse("{}"));`,
  "src/shared.ts": `import { route, schema } from "weft-http";
interface Address { street: string }
namespace Strict { export interface Address { /** @minLength 3 */ street: string } }
namespace Filled { export interface Address { /** @default "Main" */ street: string } }
export const [one, many] = [schema<{ to: Address }>(), schema<Address[]>()];
export const [strict, filled] = [schema<{ to: Strict.Address }>(), schema<{ to: Filled.Address }>()];
export const api = route\`GET /address\`.map((): Address => ({ street: "" }));`,
  "src/refused.ts": `import { body } from "weft-http";
import type { Event } from "plain/payments.js";
export const input = body.json<Event>();
type Twice0<V> = V[];
${times(30, (n) => `type Twice${n + 1}<V> = Twice${n}<V> | Twice${n}<V>;`)}
export const endless = body.json<{ field: Twice30<string> }>();`,
});
symlinkSync(join(ROOT, "node_modules/type-fest"), project.path("node_modules/type-fest"), "junction");
symlinkSync(project.path("workspace"), project.path("node_modules/linked"), "junction");

const { errors, output } = await project.compile();
const load = (path) => import(pathToFileURL(project.path(path)));
const [fest, tags, large, records, shared] = await Promise.all(
  ["helpers", "tags", "large", "records", "shared"].map((name) => load(`dist/${name}.js`)),
);

const faultsOf = (schema, value) =>
  (check(schema, value).issues ?? []).map(({ path }) => path?.join(".") ?? "");

function replyOf(api, path) {
  const { paths, components } = openapi(api, { title: "Test", version: "1" });
  return { schema: paths[path].get.responses[200].content["application/json"].schema, components };
}

test("aliases that take too long to follow are an error that names the field", () =>
  assert.match(errors[1].message, /'T\.field': the type is too large/));

test("an error names a library's field that is a class, and a way round it", () => {
  assert.deepEqual(
    errors.map(({ file, code }) => [file, code]),
    Array(2).fill(["src/refused.ts", 77004]),
    output,
  );
  assert.match(errors[0].message, /'Event\.data\.price\.amount': 'Amount' is a class.*Pick.*Jsonify/);
  assert.deepEqual(faultsOf(large.event, { data: { price: { amount: "1.5" } } }), []);
  assert.deepEqual(faultsOf(large.event, { data: { price: { amount: {} } } }), ["data.price.amount"]);
});

const USER = { id: 1, name: "Al", email: "a@b.co", others: ["c@d.co"], home: { city: "Rome", floor: 1 } };

for (const [name, type] of Object.entries(HELPERS)) {
  test(`${type} keeps the user's tags`, () => {
    const schema = fest.helpers[name];
    const bad = { ...USER, name: "A", email: "a", others: ["c"], home: { city: "Lisbon", floor: 1 } };
    assert.deepEqual(faultsOf(schema, USER), []);
    assert.deepEqual(faultsOf(schema, bad).sort(), ["email", "home.city", "name", "others.0"]);
  });
}

test("RequiredDeep requires nested properties", () =>
  assert.deepEqual(faultsOf(fest.helpers.RequiredDeep, { ...USER, home: { city: "Rome" } }), ["home.floor"]));

test("a renamed property keeps its tags", () =>
  assert.deepEqual(faultsOf(fest.renamed, { main_user: { work_email: "a" } }), ["main_user.work_email"]));

test("an alias with an accumulator keeps its tags", () =>
  assert.deepEqual(faultsOf(fest.repeated, ["a", "b"]), ["0", "1"]));

test("a tag stays with its own type argument", () =>
  assert.deepEqual(faultsOf(fest.pairs, Array(2).fill({ a: "", b: "" })), ["0.b", "1.a"]));

test("a recursive alias is followed for as long as its argument changes", () =>
  assert.deepEqual([faultsOf(fest.flat, "a@b.co"), faultsOf(fest.flat, "a")], [[], [""]]));

test("under Jsonify, a date beside a constrained string is still any string", () => {
  const text = new Date(0).toJSON();
  assert.deepEqual(faultsOf(fest.dated, { either: text, email: text, at: text }), ["email"]);
});

test("the values of an object keep their tags", () =>
  assert.deepEqual(
    ["a@b.co", 1, "a", 0].map((value) => faultsOf(fest.values, value).length),
    [0, 0, 1, 1],
  ));

test("a reply of Jsonify is described", () => {
  const { schema, components } = replyOf(fest.api, "/user");
  const matches = compile({
    $ref: "#/$defs/root",
    $defs: JSON.parse(
      JSON.stringify({ root: schema, ...components?.schemas }).replaceAll("components/schemas", "$defs"),
    ),
  });
  assert.deepEqual([matches({ born: "x", user: USER }), matches({ born: 1, user: USER })], [true, false]);
});

test("PackageJson is checked, and gets none of its defaults", () => {
  const sent = { name: "a", publishConfig: {}, workspaces: {} };
  assert.deepEqual(check(fest.manifest, sent), { value: sent });
  assert.deepEqual(faultsOf(fest.manifest, { name: 1 }), ["name"]);
});

test("a library's defaults count only if it opts in, or is linked", () => {
  const filled = Object.keys(tags.options).filter(
    (name) => check(tags.options[name], { name: "ab" }).value.retries === 5,
  );
  assert.deepEqual(filled, ["field", "peer", "@ours/types", "linked"]);
});

test("a well-formed constraint holds in any library", () => {
  for (const schema of Object.values(tags.options))
    assert.deepEqual(faultsOf(schema, { name: "a" }), ["name"]);
});

test("a library's other tags are prose", () => {
  const sent = { size: 1, unfit: "", shown: "", list: [0, 0] };
  assert.deepEqual(check(tags.loose, sent), { value: sent });
});

test("a long chain of named types is checked and described in full", () => {
  const link = (next) => ({ id: "", a: 1, b: 2, c: 3, d: 4, e: 5, next });
  const nest = (depth, last) => (depth === 0 ? last : link(nest(depth - 1, last)));
  assert.deepEqual(faultsOf(large.chain, nest(150, "id")), []);
  assert.deepEqual(faultsOf(large.chain, nest(150, 1)), [Array(150).fill("next").join(".")]);
  const { schema, components } = replyOf(large.api, "/chain");
  assert.deepEqual(schema, { $ref: "#/components/schemas/Link0" });
  assert.equal(components.schemas.Link299.properties.id.type, "string");
});

test("a helper can be applied to a union of hundreds of interfaces", () =>
  assert.deepEqual(faultsOf(large.notices, { type: "t259", id: 1, at: 1 }), ["id"]));

test("an anonymous type that doubles at each level is read once per level", () => {
  assert.ok(JSON.stringify(jsonSchemaOf(large.doubling)).length < 20_000);
  assert.deepEqual(faultsOf(large.doubling, { left: 1, right: { left: 1, right: 1 } }), [
    "left",
    "right.left",
    "right.right",
  ]);
});

test("a schema that cannot be made says why", () => {
  assert.match(
    replyOf(large.api, "/grows").schema.description,
    /'Grows<1>' is too large, or grows without end/,
  );
  assert.match(
    replyOf(large.wrap(1), "/generic").schema.properties.item.description,
    /'T' depends on a type parameter/,
  );
});

test("a named type is emitted once in a file, and its namesakes keep their own rules", () => {
  const code = project.read("dist/shared.js");
  assert.equal(code.match(/function checkAddress\d*\(/g).length, 3);
  assert.equal(code.match(/\bAddress: \{/g).length, 3);
  const to = { street: "" };
  assert.deepEqual([faultsOf(shared.one, { to }), faultsOf(shared.many, [to])], [[], []]);
  assert.deepEqual(faultsOf(shared.strict, { to }), ["to.street"]);
  assert.deepEqual(faultsOf(shared.one, { to: {} }), ["to.street"]);
  assert.deepEqual(check(shared.filled, { to: {} }), { value: { to: { street: "Main" } } });
  assert.deepEqual(jsonSchemaOf(shared.many).$defs, {
    Address: replyOf(shared.api, "/address").components.schemas.Address,
  });
});

test("resources that contain each other are emitted once, in under 100 bytes a property", () => {
  const { length } = project.read("dist/records.js");
  assert.ok(length < 100 * 60 * 42, `${length} bytes`);
  assert.equal(
    Object.keys(replyOf(records.api, "/1").components.schemas).filter((name) => /^Kind/.test(name)).length,
    60,
  );
});

test("the compact checks of a very large type agree with its schema", () => {
  const matches = compile(jsonSchemaOf(records.first));
  const inner = (fields) => ({ kind: "k0", contained: [{ kind: "k59", ...fields }] });
  for (const [value, faults] of [
    [inner({ f0: "", f1: { text: "" }, f2: [1] }), []],
    [
      inner({ f0: null, f1: {}, f2: [1, ""] }),
      ["f0", "f1.text", "f2.1"].map((path) => `contained.0.${path}`),
    ],
    [inner({ kind: "k60" }), ["contained.0.kind"]],
    [{ contained: {} }, ["kind", "contained"]],
    [[], [""]],
  ]) {
    assert.deepEqual(faultsOf(records.first, value), faults);
    assert.equal(matches(value), faults.length === 0);
  }
  assert.deepEqual(check(records.first, inner({ extra: 1 })), { value: inner({}) });
  const loop = { kind: "k1" };
  loop.contained = [loop];
  assert.match(check(records.second, loop).issues[0].message, /nested too deeply/);
});

test.run();
