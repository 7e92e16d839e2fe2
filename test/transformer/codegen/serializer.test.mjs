// `"replies": "declared"`: what each kind of reply sends, and which types are refused.
import assert from "node:assert/strict";
import { pathToFileURL } from "node:url";
import { test } from "uvu";
import { request } from "weft-http/test";
import { BACKEND } from "../../support/backend.mjs";
import { PLUGIN, Project, tsconfig } from "../../support/project.mjs";
import { randomCases } from "./serializer-cases.mjs";

const HEAD = `
import { any, auth, chain, ext, formatErrors, HttpError, query, reject, reply, route, routes, serve, service, timeout, wrap } from "weft-http";
import type { Filter, Reply } from "weft-http";
import { Get } from "weft-http/decorators";
import { sse } from "weft-http/sse";
import { sendJson, ws, type Socket } from "weft-http/ws";
interface PublicUser { id: number; name: string }
export const row = { id: 1, name: "Ada", passwordHash: "secret" };
const user = any().map((): PublicUser => row);
class Account { #pin = 1; id = 1; private token = "secret"; greet() { return this.#pin + this.token; } }
class Money { cents = 5; toJSON(): { amount: number } { const all = { amount: 0.05, cost: "secret" }; return all; } }
class Person { id = 1; #name = "Ada"; get name() { return this.#name; } }
class Database { #rows = [row]; first() { return this.#rows[0]!; } }
`;

const USER = { id: 1, name: "Ada" };
const ROW = { ...USER, passwordHash: "secret" };

/** Each is a filter, and the JSON that it sends or the error behind its 500. */
const CASES = {
  "a returned value": ["user", USER],
  "an inferred type": ["any().map(() => row)", ROW],
  "an async andThen": [
    "any().andThen(async (): Promise<PublicUser | ReturnType<typeof reject>> => row)",
    USER,
  ],
  "a type argument of map": ["any().map<PublicUser>(() => row)", USER],
  "route(...)": ["route(any(), (): PublicUser => row)", USER],
  "a chain": ["chain`${any()} ->m ${(): PublicUser => row}`", USER],
  "untupleOne in a chain": [
    "chain`${any()} ->m ${(): [number, PublicUser] => [1, row]} <- untupleOne()`",
    USER,
  ],
  "orElse in a chain": ["chain`${auth.bearer((): PublicUser => row)} ->e ${() => [row]}`", USER],
  "recover in a chain": ["chain`${route`GET /other`} ->r ${(): PublicUser => row}`", USER],
  "an optional chain": ["[any()].at(0)?.map((): PublicUser => row)", USER],
  "operators after a handler": ["any().map((): PublicUser => row)&any()|any().map(() => row)", USER],
  recover: ["route`GET /other`.recover(async (): Promise<PublicUser> => row)", USER],
  orElse: ["(route`GET /` & auth.bearer((): PublicUser => row)).map((u) => u).orElse(() => [row]) ", USER],
  untupleOne: ["any().map((): [number, PublicUser] => [1, row]).untupleOne()", USER],
  "a value of auth.basic": ["auth.basic((): PublicUser => row, { realm: 'r' })", USER],
  "a value of ext.get": ["ext.set(key, any().map(() => row)) & ext.get(key)", USER],
  "a decorated method": ["routes(new (class { @Get('/') read(): PublicUser { return row; } })())", USER],
  "reply.json<T>": ["any().map(() => reply.json<PublicUser>(row, { headers: { a: 'b' } }))", USER],
  "reply.json with an inferred type": ["user.map((u) => reply.json([u]))", [USER]],
  "reply.json under another name": [
    "user.map((u) => { const { json: ok } = reply; return ok(u, {}); })",
    USER,
  ],
  "reply.json in an annotated function": [
    "any().map(async (): Promise<Reply<PublicUser>> => reply.json(row).withHeader('a', 'b'))",
    USER,
  ],
  "an annotation, through a call that passes the reply on": [
    "any().map(async (): Promise<Reply<PublicUser>> => await passOn(reply.json(row)))",
    USER,
  ],
  "an annotation, through a variable": [
    "any().map((): Reply<PublicUser> => { const made = reply.json(row); return made.withHeader('a', 'b'); })",
    USER,
  ],
  "an annotation, through then": [
    "any().map((): Promise<Reply<PublicUser>> => Promise.resolve(row).then((found) => reply.json(found)))",
    USER,
  ],
  "an annotation as a type argument": ["any().map<Reply<PublicUser>>(() => reply.json(row))", USER],
  "an annotation as an assertion": ["any().map(() => reply.json(row) as Reply<PublicUser>)", USER],
  "an annotation as a function type": [
    "any().map((() => reply.json(row)) satisfies () => Reply<PublicUser>)",
    USER,
  ],
  "an annotation of another reply": [
    "any().map((): Reply<{ id: number }> => { const other = reply.json(row); return reply.json({ id: String(other.body).length }); })",
    { id: JSON.stringify(ROW).length },
  ],
  "the answer of wrap.around": ["user.with(wrap.around((): PublicUser => row))", USER],
  "the answer of wrap.matched": [
    "user.with(wrap.matched(async (_, next) => (row.id ? (row as PublicUser) : next()), { headers: {} }))",
    USER,
  ],
  "an error that formatErrors passes on has no cause": [
    "any().andThen(() => reject.custom(new HttpError(409, 'Taken.'))).with(formatErrors((error) => ({ error })))",
    { error: { status: 409, title: "Conflict", detail: "Taken.", errors: [] } },
  ],
  "a validation error has only its pointer and its detail": [
    "query<{ n: number }>().map(() => []).recover(({ errors }) => errors)",
    [{ pointer: "/n", detail: "expected a number, but it is missing" }],
  ],
  "the answer of formatErrors": ["route`GET /other`.with(formatErrors((): PublicUser => row))", USER],
  "a picked accessor, in a plain object": ["any().map((): Pick<Person, 'id' | 'name'> => row)", USER],
  "a picked accessor, in an instance": [
    "any().map((): Pick<Person, 'id' | 'name'> => new Person())",
    { id: 1 },
  ],
  "an intermediate value is untouched": ["user.map((u) => [u === row, Object.keys(u).length])", [true, 3]],
  "the last step decides": ["user.map((u) => u as typeof row)", ROW],
  "a handle as an intermediate value": [
    "any().map(() => ({ db: new Database(), seen: new Set<string>() })).map(({ db }): PublicUser => db.first())",
    USER,
  ],
  "a later guard that reads the same object": [
    "user & any().map(() => row).andThen((r) => (r.id ? undefined : reject(403))).untupleOne()",
    USER,
  ],
  "a rejected arm that read the same object": [
    "user.branch((u) => u.map(() => row) & any().andThen(() => reject(403)).map(() => {}).untupleOne(), (u) => u)",
    USER,
  ],
  "inside timeout": [
    "any().map(() => row) & any().map(async (): Promise<PublicUser> => row).with(timeout(9000))",
    USER,
  ],
  "inside wrap.around": ["user.with(wrap.around((_, next) => next()))", USER],
  "inside an envelope of unknown": [
    "user.with(wrap((inner) => inner.map((data) => ({ data }))))",
    { data: USER },
  ],
  "inside a generic envelope": ["envelope(user)", { data: USER }],
  "a class": ["any().map(() => new Account())", { id: 1 }],
  "a bigint": [
    "any().map(() => ({ id: 1n, debt: [-(2n ** 70n)] }))",
    { id: "1", debt: ["-1180591620717411303424"] },
  ],
  "a bigint alone": ["any().map(() => 7n)", "7"],
  "Date and toJSON": [
    "any().map(() => ({ at: new Date(0), price: new Money() }))",
    { at: "1970-01-01T00:00:00.000Z", price: { amount: 0.05 } },
  ],
  "unknown and index signatures": [
    "any().map((): { a: unknown; b: Record<string, PublicUser> } => ({ a: [row, 1n], b: { x: row } }))",
    { a: [ROW, "1"], b: { x: USER } },
  ],
  "a key pattern": ["any().map((): Record<`n${string}`, string> => row as {})", { name: "Ada" }],
  "a union keeps the larger member": ["any().map((): { id: number } | PublicUser => row)", USER],
  "a union that differs only inside": [
    "any().map((): { a: { code: string; passwordHash: string } } | { a: PublicUser } => ({ a: row }))",
    { a: USER },
  ],
  "a recursive union, 200 deep": ["any().map((): Nest => nest(200, row))", nest(200, {})],
  "a tuple": [
    "any().map((): [string, ...PublicUser[], { id: number }] => ['a', row, row])",
    ["a", USER, { id: 1 }],
  ],
  "inherited names": [
    "any().map((): { id: number; constructor?: unknown; __proto__?: unknown } => row)",
    { id: 1 },
  ],
  "a handle that is the reply": ["any().map(() => new Database())", /JSON cannot carry a 'Database'/],
  "a Set that is the reply": [
    "any().map(() => ({ tags: new Set(['a']) }))",
    /'tags' in the reply.*\[\.\.\.items\]/,
  ],
  "a Map in unknown": ["any().map((): unknown => ({ a: new Map() }))", /property 'a'.*cannot carry a Map/],
  "a generic value": ["constant<PublicUser>(row)", /depends on a type parameter/],
  "an object in place of a string": [
    "any().map(() => ({ name: row as unknown as string }))",
    /'name'.*does not fit/,
  ],
  "a value that fits no member": ["any().map(() => row as unknown as { a: 1 } | { b: 1 })", /does not fit/],
};

function nest(depth, end) {
  return depth === 0 ? end : { next: nest(depth - 1, end) };
}

const random = randomCases(100);

const APP = `${HEAD}
const key = ext.key<PublicUser>("user");
type Nest = { next?: Nest; a?: 1 } | { next?: Nest; b?: 1 };
const nest = (depth: number, end: {}): Nest => (depth === 0 ? end : { next: nest(depth - 1, end) });
const envelope = <T>(inner: Filter<[T]>) => inner.map((...[data]: [T]) => ({ data }));
const passOn = async <R extends Reply>(made: R) => made;
const constant = <T>(value: T) => any().andThen(() => value);
export const cases = [\n${Object.values(CASES)
  .map(([code]) => code)
  .join(",\n")}\n];

type Event = { event: "short"; data: PublicUser } | { event: "long"; data: typeof row } | { event: "text"; data: string };
async function* events(): AsyncGenerator<Event> {
  yield { event: "short", data: row };
  yield { event: "long", data: row };
  yield { event: "text", data: "plain" };
}
export const stream = any().map(() => sse(events(), { keepAlive: false }));
export const socket = ws().map(({ accept }) =>
  accept(async (socket) => {
    await sendJson<PublicUser>(socket, row);
    await sendJson(socket, { user: row as PublicUser, big: 1n });
  }),
);
// A mock has only the members that Socket was released with.
export type Mock = Omit<Socket, "protocol" | "closed" | "receive" | "send" | "ping" | "close" | typeof Symbol.asyncIterator>;
export const mock: Mock = {};
export const writeRows = (rows: { id: number; note?: string | null; at?: Date }[]) => reply.json(rows).body;
export const writeNumbered = (rows: { b: number; 1: number }[]) => reply.json(rows).body;
export const writers = [\n${random.map(({ type }) => `(value: ${type}) => reply.json<${type}>(value).body`).join(",\n")}\n];

// With this many properties, the writers take their compact form.
interface Wide { ${Array.from({ length: 2001 }, (_, index) => `p${index}?: 1`).join("; ")} }
interface All { wide?: Wide; ${random.map(({ type }, index) => `v${index}?: ${type}`).join(";\n")} }
export const compact = (value: All) => reply.json(value).body;
`;

/** Each is a line that must not compile, and its message. */
const ERRORS = [
  [
    "serve(route`GET /`.map(() => ({ tags: new Set(['a']) })) | user);",
    /'tags' in the reply.*'Set<string>'.*\[\.\.\.items\]/,
  ],
  [
    "const api: Filter<[unknown]> = any().map(() => new Map<string, 1>()); service(api);",
    /Object\.fromEntries/,
  ],
  ["reply.json({ list: [{ late: Promise.resolve(1) }] });", /'list\[\]\.late' in the reply.*Await it/],
  ["reply.json({ run: () => 1 }, { status: 201 });", /'run' in the reply.*Call the function/],
  ["reply.json({ bytes: new Uint8Array() });", /base64/],
  ["reply.json({ cause: new Error() });", /error\.message/],
  ["reply.json({ inner: reply() });", /by itself/],
  ["user.recover(() => new Database());", /plain object/],
  ["class Api { @Get('/a') @Get('/b') read() { return { tags: new Set<1>() }; } }", /'tags' in the reply/],
  ["sse((async function* () { yield { data: new Set<1>() }; })());", /'data' in the event/],
  ["ws().map(({ accept }) => accept((socket) => sendJson(socket, new Map<1, 1>())));", /Object\.fromEntries/],
  ["const ok = <T extends object>(data: T) => reply.json({ data });", /type parameter.*reply\.json<unknown>/],
  ["formatErrors(() => ({ seen: new Set<1>() }));", /'seen' in the reply/],
  ["user.map(reply.json);", /\(value\) => reply\.json\(value\)/],
  ["interface Grow<T> { next: Grow<T[]> } reply.json({} as Grow<1>);", /grows without end/],
];

/** As a loader does: it passes the transformer no options. */
const EMIT_ONLY = `const ts = require("typescript");
const { fileNames, options } = ts.getParsedCommandLineOfConfigFile("tsconfig.json", { incremental: false }, ts.sys);
const program = ts.createProgram(fileNames, options);
program.emit(undefined, (_, text) => console.log(text), undefined, false, { before: [require("weft-http/transformer")(program)] });`;

const config = (options) => tsconfig({ incremental: true, plugins: [{ ...PLUGIN, ...options }] });
const load = (project, name) => import(pathToFileURL(project.path(`dist/${name}.js`)));

let app, errors, code, project;
test.before(async () => {
  project = new Project({
    "tsconfig.json": config({ replies: "declared" }),
    "src/app.ts": APP,
    "src/errors.ts": HEAD + ERRORS.map(([code]) => code).join("\n"),
  });
  ({ errors } = await project.compile());
  app = await load(project, "app");
  code = project.read("dist/app.js");
});

Object.entries(CASES).forEach(([name, [, expected]], index) => {
  test(name, async () => {
    const failures = [];
    const response = await request()
      .header("authorization", "Basic YTpi")
      .reply(app.cases[index], { onError: (error) => failures.push(error.message) });
    if (expected instanceof RegExp) {
      assert.equal(response.status, 500);
      assert.match(failures.join(), expected);
    } else {
      assert.deepEqual([failures, response.headers.get("content-type")], [[], "application/json"]);
      assert.deepEqual(await response.json(), expected);
    }
  });
});

test("a filter still extracts the value itself", async () => {
  assert.equal(await request().filter(app.cases[0]), app.row);
});

test("an event's name picks the type of its data", async () => {
  const data = (await (await request().reply(app.stream)).text()).match(/(?<=data: ).*/g);
  assert.deepEqual(data, [JSON.stringify(USER), JSON.stringify(ROW), "plain"]);
});

test("a WebSocket message", async () => {
  const messages = [];
  for await (const message of await request().websocket(app.socket)) messages.push(JSON.parse(message));
  assert.deepEqual(messages, [USER, { user: USER, big: "1" }]);
});

function checkRandomTypes(app) {
  random.forEach(({ type, sample }, index) => {
    for (let count = 0; count < 30; count++) {
      const [full, declared] = sample();
      assert.equal(app.writers[index](full), JSON.stringify(declared), type);
      const name = `v${index}`;
      assert.equal(app.compact({ [name]: full }), JSON.stringify({ [name]: declared }), type);
    }
  });
}

test("for random types, the text is what JSON.stringify gives for the declared part", () =>
  checkRandomTypes(app));

test("the text is the same on a runtime where lists of rows are left to JSON.stringify", async () => {
  const usual = { id: 1, note: 'a"b', secret: "s" };
  const others = [
    usual,
    { id: NaN, note: null },
    { id: 2n },
    { id: 2, at: new Date(0) },
    { toJSON: () => usual },
    undefined,
  ];
  const write = ({ writeRows, writeNumbered }) => [
    ...others.map((other) => writeRows([usual, usual, other])),
    writeNumbered(Array(3).fill({ 1: 2, b: 3 })),
  ];
  const expected = write(app);
  const { stringify } = JSON;
  const lists = [];
  try {
    process.versions.bun = "1";
    JSON.stringify = (value) => (Array.isArray(value) && lists.push(value), stringify(value));
    const again = await import(`${pathToFileURL(project.path("dist/app.js"))}?again`);
    assert.deepEqual(write(again), expected);
    assert.deepEqual(lists[0], Array(3).fill({ id: 1, note: usual.note, at: undefined }));
    assert.throws(() => again.writeRows([usual, usual, new Map()]), /cannot carry a Map/);
    assert.throws(() => again.writeRows([usual, usual, { id: { secret: "s" } }]), /does not fit/);
    checkRandomTypes(again);
  } finally {
    delete process.versions.bun;
    JSON.stringify = stringify;
  }
});

test("a very large type is written from tables", () => assert.equal(code.match(/\bp2000\b/g).length, 1));

test("a reply that JSON cannot carry is a compile error, and nothing else is", () => {
  const first = HEAD.split("\n").length;
  assert.deepEqual(
    errors.map(({ file, line, code, message }) => [file, line, code === 77007 || message]),
    ERRORS.map((_, index) => ["src/errors.ts", first + index, true]),
  );
  ERRORS.forEach(([, message], index) => assert.match(errors[index].message, message));
});

test("the option rebuilds an incremental project, reaches other hosts, works without describe, and has one value", async () => {
  const project = new Project({
    "tsconfig.json": config({}),
    "src/app.ts": `import { reply } from "weft-http";
      const row = { id: 1, secret: 2 };
      const user: { id: number } = row;
      console.log(reply.json(user, { status: 201 }).body);`,
  });
  await project.build();
  assert.equal((await project.node("dist/app.js")).output, '{"id":1,"secret":2}\n');
  project.write({ "tsconfig.json": config({ replies: "declared", describe: false }) });
  await project.build();
  assert.equal((await project.node("dist/app.js")).output, '{"id":1}\n');
  assert.equal((await project.node("--import", "weft-http/register", "src/app.ts")).output, '{"id":1}\n');
  if (BACKEND === "ts5") {
    project.write({ "emit.cjs": EMIT_ONLY });
    assert.match((await project.node("emit.cjs")).output, /reply\.json\.serializedBy\(/);
  }
  project.write({ "tsconfig.json": config({ replies: "declard", describe: false }) });
  assert.match((await project.compile()).output, /TS77000.*"declard".*only value is "declared"/);
});

test.run();
