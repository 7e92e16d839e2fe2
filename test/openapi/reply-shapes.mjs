// Things that a handler can return or throw, each with the responses that the document must list for it.

/** Declarations that the shapes use. `flag()` alternates between true and false. */
export const PRELUDE = `
  import { Readable } from "node:stream";
  import { auth, body, header, HttpError, query, redirect, reject, reply, route, routes, type Reply } from "weft-http";
  import { compression, cors, replyHeaders, timeout, wrap } from "weft-http";
  import { Post } from "weft-http/decorators";
  import { file } from "weft-http/fs";
  import { sse } from "weft-http/sse";
  import { csv, found, XML } from "./helpers.js";

  export const state = { flag: false, second: false };
  const flag = (): boolean => state.flag;
  const code = (status: number): number => status;
  const maybe = <T,>(value: T): T | undefined => (flag() ? value : undefined);
  interface User { name: string; born: Date; nick?: string }
  interface Tree { children: Tree[] }
  type Pet = { kind: "cat"; lives: number } | { kind: "dog" };
  enum Color { Red = "red" }
  enum Level { Low, High }
  class Account { id = 1; #key = ""; get key() { return this.#key; } save() {} }
  class Money { toJSON() { return "1.00"; } }
  class Conflict extends HttpError { constructor() { super(409); } }
  const GONE = new HttpError(410);
  const PNG = { "Content-Type": "image/png" };
  const user: User = { name: "a", born: new Date(0) };
  const bytes = new Uint8Array([97]);
  async function* chunks() { yield "a"; }
  async function* events() { yield { data: "a" }; }
  function retry(n: number): Reply<string, 200, "text/plain"> { return n > 0 ? retry(n - 1) : csv("a"); }
`;

export const HELPERS = `
  import { HttpError, reply } from "weft-http";
  export const XML = "application/xml";
  export const csv = (text: string) => reply.text(text, { headers: { "content-type": "text/csv" } });
  export function found<T>(value: T | undefined): T {
    if (value === undefined) throw new HttpError(404);
    return value;
  }
`;

const each = (responses, ...expressions) => expressions.map((expression) => [expression, responses]);

/** Pairs of a handler's body and its responses, as `summarize` writes them. */
export const SHAPES = [
  ...each(
    "200 text/plain",
    '"a"',
    '""',
    "Color.Red",
    "`a${code(1)}`",
    'Promise.resolve("a")',
    'reply.text("a")',
  ),
  ...each("204", "undefined", "{}", "reply({ status: 204 })", "reply.json(user, { status: 204 })"),
  ...each(
    "200 json",
    ...[
      "null",
      "1",
      "flag()",
      "Level.High",
      "user",
      "[user]",
      "[]",
      "({})",
      "new Date(0)",
      "maybe(user) ?? null",
    ],
    ...["new Account()", "new Money()", 'new URL("http://a.example")', "/a/", "Object.freeze({ a: 1 })"],
    ...["({ a: undefined, b: maybe(1), f() {}, s: Symbol() })", "({ ...user, nick: undefined })"],
    ...["({ price: new Money(), list: [new Money()] })", "({ get a() { return 1; } })"],
    ...["({ toJSON: () => ({ a: 1 }) })", "({ toJSON: () => null })", "({ a: { toJSON: () => maybe(1) } })"],
    ...["[{ toJSON: () => maybe(1) }]", "({ a: { toJSON() {} } })", "({ ...new Account() })"],
    ...["[maybe(1)]", "[() => 1]", "[1, , 3]", "[1, , 3] as const", "[1, maybe(2)] as [number, number?]"],
    ...['["a", 1, 2] as [string, ...number[]]', "({ a: maybe(1) }) as Record<string, number | undefined>"],
    ...["({ 1: true }) as Record<number, boolean>", "({ children: [{ children: [] }] }) as Tree"],
    ...['(flag() ? { kind: "cat", lives: 9 } : { kind: "dog" }) as Pet', "flag() ? { a: 1 } : { b: [] }"],
    ...['({ buffer: Buffer.from("a"), bytes })', "({ map: new Map([[1, 2]]), set: new Set([1]) })"],
    ...["({ later: Promise.resolve(1) })", "({ a: 1, *[Symbol.iterator]() {} })", "user as object"],
    ...["({ error: new Error() })", "({ error: new Conflict() })", "({ a: maybe(1) as unknown })"],
    ...['reply.json("a")', "reply.json(null)", 'reply.json(user).withCookie("a", "b")'],
    ...['reply.json(user, { headers: { etag: "a" } })', "reply.json(user, { headers: reject(429).headers })"],
    'reply.text("[1]", { headers: { "content-type": "application/json" } })',
  ),
  ...each(
    "200 octet-stream",
    "bytes",
    'Buffer.from("a")',
    "new ArrayBuffer(1)",
    "new DataView(bytes.buffer)",
  ),
  ...each(
    "200 octet-stream",
    "reply.bytes(bytes)",
    "reply.stream(chunks())",
    'reply.stream(Readable.from(["a"]))',
  ),
  ...each("200 text/html", 'reply.html("<p>")'),
  ...each("200 text/event-stream", "sse(events())", 'sse(events()).withHeader("x-a", "b")'),
  ...each(
    "200 text/csv",
    'reply.text("a", { headers: { "content-type": "text/csv" } })',
    'reply.text("a", { headers: { "Content-Type": "Text/CSV; charset=utf-8" } })',
    'reply.text("a", { headers: { "content-type": `text/csv; v=${code(1)}` } })',
    'reply.stream(chunks(), { headers: [["content-type", "text/csv"]] })',
    'reply.stream(chunks(), { headers: new Headers({ "content-type": "text/csv" }) })',
    'reply.text("a").withHeader("content-type", "text/csv").withHeader("x-a", "b")',
    'reply.bytes(bytes, { headers: PNG }).withHeaders({ ["content-type"]: "text/csv" })',
    '{ const headers = { "content-type": "text/csv" }; const made = reply.text("a", { headers }); return made; }',
    ...['csv("a")', "retry(2)"],
  ),
  ...each(
    "200 image/png",
    "reply.bytes(bytes, { headers: PNG })",
    'reply.bytes(bytes, { headers: { ...PNG, a: "b" } })',
  ),
  ['reply.text("<a/>", { headers: { "content-type": XML } })', "200 xml"],
  ['reply.json(user, { headers: { "content-type": "application/hal+json" } })', "200 hal+json"],
  [
    'reply.json(JSON.parse("1"), { status: 400, headers: { "content-type": "application/problem+json" } })',
    "400!",
  ],
  ['reply.text("a", { headers: { "content-type": flag() ? XML : "text/csv" } })', "200 xml text/csv"],
  ['flag() ? csv("a") : reply.text("a")', "200 text/csv text/plain"],
  ['flag() ? csv("a") : reply.text("a", { status: 404 })', "200 text/csv, 404 text/plain"],
  ['csv("a").withStatus(201)', "201 text/csv"],
  ['reply.text("a", { headers: { "content-type": String(XML) } })', "200 */*"],
  ["reply.stream(chunks(), { headers: Object.entries(PNG) })", "200 */*"],
  ["reply()", "200"],
  ["reply({ status: 304 })", "304"],
  ['redirect("/")', "302"],
  ['redirect("/", flag() ? 303 : 308)', "303, 308"],
  ["maybe(user)", "200 json, 204"],
  ['flag() ? "a" : 1', "200 json text/plain"],
  ["reply.json(user, { status: flag() ? 201 : 202 })", "201 json, 202 json"],
  ["reply.json(user, { status: code(201) })", "default json"],
  ["flag() ? user : reply.json([1], { status: code(200) })", "200 json, default json"],
  ['flag() ? reject(404) : reply.text("a", { status: code(404) })', "404! text/plain, default text/plain"],
  ...each(
    "default */*",
    'new Response("a", { status: 404 })',
    "Response.json(user)",
    "reply.json(user) as Reply",
  ),
  ['flag() ? "a" : Response.json(user)', "200 text/plain */*, default */*"],
  ["flag() ? [1] : Response.json(user)", "200 json */*, default */*"],
  ['JSON.parse("1")', "default */*!"],
  ["reject()", "404!"],
  ['reject(429).withHeader("retry-after", 1)', "429!"],
  ...each("default!", "reject(code(403))", "reject.custom(GONE)", "{ throw new HttpError(code(409)); }"),
  ["flag() ? reject(code(404)) : reply.json(user, { status: 404 })", "404 json!, default!"],
  ...each("409!", "{ throw new HttpError(409); }", "{ throw new Conflict(); }", "{ throw reject(409); }"),
  ["Promise.reject(new Conflict())", "409!"],
  ["{ throw flag() ? GONE : new Conflict(); }", "409!, 410!"],
  ["found(maybe(user))", "200 json, 404!"],
  ['{ if (flag()) throw new RangeError("a"); return 1; }', "200 json, 500!"],
  ...each(
    "500!",
    "new Map<string, number>()",
    "new Set([1])",
    "new Error()",
    "chunks()",
    "() => 1",
    "Symbol()",
  ),
  ...each("500!", 'new Blob(["a"])', "Readable.from([])", "new ReadableStream()", "{ throw 1; }"),
  ...each("500!", "reply({ status: 600 })", "reject(200)"),
  ["(flag() ? [1] : new Set([1])) as Iterable<number>", "200 json, 500!"],
];
