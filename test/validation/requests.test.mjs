// Validators from types, behind a real socket.
import assert from "node:assert/strict";
import { test } from "uvu";
import { body, formatErrors, header, query, serve } from "weft-http";
import { request } from "weft-http/test";
import { z } from "zod";
import { load } from "./support.mjs";

const { main } = await load({
  "src/main.ts": `
    import { body, cookie, header, query, route, schema, type Int } from "weft-http";
    import { multipart } from "weft-http/multipart";
    interface Tree { children: Tree[] }
    interface Search {
      t?: string[]; q?: string; n?: Int; ids?: Int[]; on?: boolean; at?: Date; size?: number | "all";
      sort?: "asc" | "desc"; pair?: [number, string]; parent?: Int | null; constructor?: string;
    }
    type Pick = { by: "id"; value: Int } | { by: "name"; value: string };
    interface Upload { /** @minimum 1 */ n: Int; image: File; more?: File[] }
    const echo = <T,>(value: T) => ({ value });
    export const list = schema<Int[]>();
    export const account = schema<{
      name: string; age: Int; role: "a" | "b"; born: Date; tags: Tag[];
      /** @minLength 8 */ password: string;
      /** @format email */ email: string;
    }>();
    /** @pattern ^#\\w */
    type Tag = string;
    export const nested = schema<Tree>();
    export const api =
      (route\`POST /json\` & body.json<{ "a/b": { n: number }[]; done?: boolean }>()).map(echo) |
      (route\`POST /both\` & body.json<{ rows: { a: Int }[] } & { rows: { b?: Date }[] }>()).map(echo) |
      (route\`POST /tree\` & body.json<Tree>()).map(() => "ok") |
      (route\`POST /form\` & body.form<{ name: string; agree?: boolean; age?: number }>()).map(echo) |
      (route\`POST /value\` & body.form(schema<{ n: Int }>())).map(echo) |
      (route\`GET /search\` & query<Search>()).map(echo) |
      (route\`GET /pick\` & query(schema<Pick>())).map(echo) |
      (route\`GET /counts\` & query<Record<string, Int>>()).map(echo) |
      (route\`GET /page\` & query<{ /** @default 20 */ limit: Int }>()).map(echo) |
      (route\`GET /parts/\${schema<Int>()}\` & header("x-on", schema<boolean>()) & cookie("c", schema<1 | 2>()))
        .map((...values) => values) |
      (route\`POST /upload\` & multipart.form<Upload>({})).map(async ({ n, image, more }) => [n, await image.text(), more?.length]) |
      (route\`POST /parts\` & multipart(schema<{ n: Int }>())).map(echo);`,
});

const server = await serve(main.api, { port: 0 });
test.after(() => server.close());

/** The value that the handler got, or the status and the pointers of the faults. */
async function ask(path, body, headers) {
  const response = await fetch(server.url + path, {
    method: body === undefined ? "GET" : "POST",
    body,
    headers,
  });
  const answer = await response.json();
  return response.ok
    ? (answer.value ?? answer)
    : [response.status, ...(answer.errors ?? []).map(({ pointer }) => pointer)];
}
const json = (path, text) => ask(path, text, { "content-type": "application/json" });
const form = (path, text) => ask(path, new URLSearchParams(text));

test("JSON is cleaned and not converted", async () => {
  assert.deepEqual(await json("/json", '{"a/b":[{"n":1,"x":1}],"__proto__":{"done":true}}'), {
    "a/b": [{ n: 1 }],
  });
  assert.deepEqual(await json("/json", '{"a/b":[{"n":"1"},{}],"done":"true"}'), [
    400,
    "/a~1b/0/n",
    "/a~1b/1/n",
    "/done",
  ]);
});

test("the items of two intersected arrays have what either declares", async () => {
  const rows = [{ a: 1, b: "2030-01-31T09:30:00.000Z" }];
  assert.deepEqual(await json("/both", JSON.stringify({ rows })), { rows });
  assert.deepEqual(await json("/both", '{"rows":[{"b":1}]}'), [400, "/rows/0/a", "/rows/0/b"]);
});

test("a fault says what is wrong with a long integer, and what a date looks like", async () => {
  const body = '{"rows":[{"a":9007199254740993,"b":"2030-01-31 09:30"}]}';
  const headers = { "content-type": "application/json" };
  const { errors } = await (await fetch(`${server.url}/both`, { method: "POST", body, headers })).json();
  assert.match(errors[0].detail, /too many digits/);
  assert.match(errors[1].detail, /such as 2030-01-31T09:30:00Z/);
});

/** The errors that `recover` and a formatter see, which must be the same. */
async function errorsOf(schema, sent) {
  const seen = [];
  const filter = body.json(schema);
  const note = ({ errors }) => void seen.push(errors);
  for (const each of [filter.recover(note), filter.with(formatErrors(note))])
    await request().method("POST").json(sent).reply(each);
  assert.deepEqual(seen[1].map(factsOf), seen[0].map(factsOf));
  return seen[0];
}
const factsOf = ({ path, keyword, limit, value }) => [path, keyword, limit, value];

test("a fault has a path, a keyword, a limit and a value, none of them enumerable", async () => {
  const sent = { age: "1", role: "c", born: "May", tags: ["#a", "b"], password: "secret", email: "" };
  const errors = await errorsOf(main.account, sent);
  assert.deepEqual(errors.map(factsOf), [
    [["name"], "required", undefined, undefined],
    [["age"], "type", undefined, "1"],
    [["role"], "enum", undefined, "c"],
    [["born"], "format", undefined, "May"],
    [["tags", 1], "pattern", "^#\\w", "b"],
    [["password"], "minLength", 8, "secret"],
    [["email"], "format", "email", ""],
  ]);
  const plain = errors.map(({ pointer, detail }) => ({ pointer, detail }));
  assert.deepEqual(errors, plain);
  assert.equal(JSON.stringify(errors), JSON.stringify(plain));
});

test("a fault of a library's schema has only a path", async () => {
  const errors = await errorsOf(z.object({ "a/b": z.array(z.number()) }), { "a/b": ["1"] });
  assert.deepEqual(errors.map(factsOf), [[["a/b", 0], undefined, undefined, undefined]]);
});

test("input that is nested too deeply is a 400", async () => {
  const [status] = await json("/tree", '{"children":['.repeat(50_000) + "]}".repeat(50_000));
  assert.equal(status, 400);
});

for (const [path, expected] of [
  ["/search", {}],
  ["/search?t=a&t=b&other=1", { t: ["a", "b"] }],
  ["/search?t=a&ids=1", { t: ["a"], ids: [1] }],
  ["/search?q=a+b%2B01", { q: "a b+01" }],
  ["/search?q=007&n=007", { q: "007", n: 7 }],
  ["/search?q=&n=&on=&at=&sort=&parent=", { q: "" }],
  ["/search?on=false&size=all&parent=null", { on: false, size: "all", parent: null }],
  ["/search?size=1.5&pair=1&pair=2", { size: 1.5, pair: [1, "2"] }],
  ["/search?at=2024-01-01T00:00:00%2B01:00", { at: "2023-12-31T23:00:00.000Z" }],
  ["/search?q=a&q=b&n=1&n=1", [400, "/q", "/n"]],
  ["/search?n=0x10&ids=1&ids=x&on=maybe", [400, "/n", "/ids/1", "/on"]],
  ["/search?n=9007199254740993", [400, "/n"]],
  ["/pick?by=id&value=7", { by: "id", value: 7 }],
  ["/pick?by=name&value=7", { by: "name", value: "7" }],
  ["/pick?by=id&value=x", [400, "/value"]],
  ["/counts?a=1&b=2", { a: 1, b: 2 }],
  ["/page?limit=", { limit: 20 }],
]) {
  test(`GET ${path}`, async () => assert.deepEqual(await ask(path), expected));
}

test("a form takes a ticked checkbox, and an empty number for none", async () => {
  assert.deepEqual(await form("/form", "name=&agree=on&age="), { name: "", agree: true });
  assert.deepEqual(await form("/form", "age=x"), [400, "/name", "/age"]);
  assert.deepEqual(await form("/value", "n=1"), { n: 1 });
});

test("a schema converts a path parameter, a header and a cookie", async () => {
  assert.deepEqual(await ask("/parts/7", undefined, { "x-on": "true", cookie: "c=2" }), [7, true, 2]);
  assert.deepEqual(await ask("/parts/7", undefined, { "x-on": "true", cookie: "c=3" }), [400]);
  assert.deepEqual(await ask("/parts/7.5"), [404]);
});

test("multipart takes text fields and files", async () => {
  const data = (fields) =>
    Object.entries(fields).reduce((all, [name, value]) => (all.append(name, value), all), new FormData());
  const file = new File(["bytes"], "a.png");
  assert.deepEqual(await ask("/upload", data({ n: "2", image: file, more: file })), [2, "bytes", 1]);
  assert.deepEqual(await ask("/upload", data({ n: file, image: "text" })), [400, "/n", "/image"]);
  assert.deepEqual(await ask("/parts", data({ n: "2" })), { n: 2 });
});

test("a schema that text cannot fill is refused at start-up", () => {
  assert.throws(() => query(main.list), /query reads named fields.*Use an object type/);
  assert.throws(() => header("x", main.nested), /header reads one text/);
});

test.run();
