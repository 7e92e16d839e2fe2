// The types that `weft-http client` writes, checked by the real compiler and used with openapi-fetch.
import assert from "node:assert/strict";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { Validator } from "@seriousme/openapi-schema-validator";
import { test } from "uvu";
import { parse } from "yaml";
import { EXPECT_TYPE, parseErrors, PLUGIN, ROOT } from "../../../support/project.mjs";
import { Workspace } from "./workspace.mjs";

const MODELS = `
/** A book on a shelf. */
export interface Book {
  /**
   * As on the cover.
   * @minLength 1
   */
  title: string;
  added: Date;
  sold: bigint;
  tags?: ("new" | "no")[];
}
export interface Shelf { name: string; below: Shelf[]; "odd key"?: number | null; counts: Record<string, number> }
export type Shape = { kind: "dot" } | { kind: "line"; ends: [number, number] };
export interface Blob { named: "like the global" }
export interface paths { named: "like the export" }
export interface Café { open: boolean }
`;

const API = `
import { body, cookie, formatErrors, header, query, reject, reply, route } from "weft-http";
import { multipart } from "weft-http/multipart";
import type * as M from "./models.js";

const book: M.Book = { title: "Emma", added: new Date(0), sold: 2n ** 70n };

/** Read a book */
const read = route\`GET /books/{id:int}\`.andThen((id) => (id === 1 ? book : reject(404)));
const add = (route\`POST /books\` & header("x-role") & body.json<M.Book>()).map((_role, given) =>
  given.title === "Emma" ? reply.json({ clash: given.title }, { status: 409 }) : reply.json(given, { status: 201 }));
const find = (route\`GET /books\` & query<{ limit: number; tag?: string[] }>()).map((given) => given);
const upload = (route\`POST /covers\` & multipart.form<{ note: string; cover: File }>()).map(({ note, cover }) => ({ note, size: cover.size }));
const names = (route\`PUT /names\` & body.json<{ a: M.Shelf; b: M.Shape; c?: M.Blob; d?: M.paths; e?: M.Café }>()).map((given) => given);

export const info = { title: "Books", version: "2" };
export const api = read | add | find | upload | names
  | route\`GET /text\`.map(() => "plain").doc({ summary: "Ends a comment: */", deprecated: true })
  | route\`GET /bytes\`.map(() => new Uint8Array([1, 2]))
  | route\`GET /raw\`.map(() => Response.json(1))
  | route\`GET /big/{n:bigint}\`.map((n) => ({ next: n + 1n }))
  | (route\`GET /me\` & cookie("id")).map((id) => ({ id }))
  | route\`GET /shaped\`.map(() => ({ n: JSON.parse("{") as number })).with(formatErrors(({ title }) => ({ why: title })))
  | route\`DELETE /books/{id:int}\`.map(() => undefined);
`;

const CLIENT = `
import assert from "node:assert/strict";
import createClient from "openapi-fetch";
import { service } from "weft-http";
import { api } from "./api.js";
import { expectType } from "./expect.js";
import type { Book, components, operations, paths, Shape, Shelf, StrictClient } from "./types.js";

const client = createClient<paths>({ baseUrl: "http://localhost", fetch: service(api, { onError() {} }).fetch }) /* cast */;
const header = { "x-role": "admin" };
const body = { title: "Persuasion", added: "2020-01-02T03:04:05.000Z", sold: "12" };

export async function json() {
  const { data, error } = await client.GET("/books/{id}", { params: { path: { id: 1 } } });
  if (error) throw new Error(error.title);
  expectType<{ title: string; added: string; sold: string; tags?: ("new" | "no")[] }>()(data);
  assert.deepEqual(data satisfies Book, { title: "Emma", added: "1970-01-01T00:00:00.000Z", sold: "1180591620717411303424" });
  assert.deepEqual((await client.POST("/books", { params: { header }, body })).data, body);
  const query = { limit: 2, tag: ["a", "b"] };
  assert.deepEqual((await client.GET("/books", { params: { query } })).data, query);
  assert.equal((await client.GET("/big/{n}", { params: { path: { n: "9007199254740993" } } })).data?.next, "9007199254740994");
  assert.equal((await client.GET("/me", { headers: { cookie: "id=7" } })).data?.id, "7");
  assert.equal((await client.DELETE("/books/{id}", { params: { path: { id: 1 } } })).response.status, 204);

  const a: components["schemas"]["Shelf"] & Shelf = { name: "a", below: [{ name: "b", below: [], counts: { x: 1 } }], counts: {}, "odd key": null };
  const b: Shape = { kind: "line", ends: [1, 2] };
  const names = await client.PUT("/names", { body: { a, b, c: { named: "like the global" }, d: { named: "like the export" }, e: { open: true } } });
  assert.equal(names.data?.a.below[0]?.counts.x, 1);
  expectType<{ id: number }>()({ id: 1 } as operations["getBooksById"]["parameters"]["path"]);
}

export async function errors() {
  const shaped = await client.GET("/shaped");
  assert.equal(expectType<string | undefined>()(shaped.error?.why), "Internal Server Error");
  const missing = await client.GET("/books/{id}", { params: { path: { id: 2 } } });
  if (!missing.error) throw new Error("Found");
  assert.equal(expectType<400 | 404 | 500>()(missing.error.status), 404);
  const { error } = await client.POST("/books", { params: { header }, body: { ...body, title: "Emma" } });
  assert.equal(error && "clash" in error && expectType<string>()(error.clash), "Emma");
  const invalid = await client.POST("/books", { params: { header }, body: { ...body, title: "" } });
  assert.match(invalid.error && "status" in invalid.error && invalid.error.status === 400 ? invalid.error.errors![0]!.pointer : "", /title$/);
}

export async function others() {
  const sent = await client.POST("/covers", {
    body: { note: "front", cover: new File(["abc"], "a.png") },
    bodySerializer({ note, cover }) {
      const form = new FormData();
      form.set("note", note);
      form.set("cover", cover);
      return form;
    },
  });
  assert.deepEqual(sent.data, { note: "front", size: 3 });
  assert.equal(expectType<string | undefined>()((await client.GET("/text", { parseAs: "text" })).data), "plain");
  const { data } = await client.GET("/bytes", { parseAs: "blob" });
  const blob: paths["/bytes"]["get"]["responses"][200]["content"]["application/octet-stream"] = data!;
  assert.deepEqual([...new Uint8Array(await blob.arrayBuffer())], [1, 2]);
  assert.equal(expectType<unknown>()((await client.GET("/raw")).data), 1);
}

export function mistakes() {
  // @ts-expect-error: path
  client.GET("/book");
  // @ts-expect-error: method
  client.PATCH("/books", {});
  // @ts-expect-error: no path parameter
  client.GET("/books/{id}");
  // @ts-expect-error: type of a path parameter
  client.GET("/books/{id}", { params: { path: { id: "1" } } });
  // @ts-expect-error: no query parameter
  client.GET("/books", { params: { query: { tag: [] } } });
  // @ts-expect-error: a query where none is read
  client.GET("/me", { params: { query: { a: 1 } } });
  // @ts-expect-error: no header
  client.POST("/books", { body });
  // @ts-expect-error: no body
  client.POST("/books", { params: { header } });
  // @ts-expect-error: a Date is sent as a string
  client.POST("/books", { params: { header }, body: { ...body, added: new Date() } });
  // @ts-expect-error: and so is a bigint
  client.POST("/books", { params: { header }, body: { ...body, sold: 1n } });
  // @ts-expect-error: a body where none is read
  client.DELETE("/books/{id}", { params: { path: { id: 1 } }, body });
  // @ts-expect-error: text for a file
  client.POST("/covers", { body: { note: "", cover: "a.png" }, bodySerializer: () => "" });
}
`;

/** The same calls and mistakes, and those that only StrictClient finds. */
const STRICT = `${CLIENT.replace("/* cast */", "as StrictClient")}
export async function tuples() {
  const { data } = await client.PUT("/names", { body: { a: { name: "", below: [], counts: {} }, b: { kind: "dot" } } });
  if (data?.b.kind === "line") expectType<[number, number]>()(data.b.ends);
}

export function subtleMistakes() {
  // @ts-expect-error: misspelt optional parameter
  client.GET("/books", { params: { query: { limit: 1, tags: [] } } });
  // @ts-expect-error: misspelt optional field
  client.POST("/books", { params: { header }, body: { ...body, tag: [] } });
  // @ts-expect-error: text would be parsed as JSON
  client.GET("/text");
  // @ts-expect-error: a form would be sent as JSON
  client.POST("/covers", { body: { note: "", cover: new Blob([]) } });
}
`;

const generate = {
  module: "src/api.ts",
  info: "info",
  operationIds: true,
  client: "src/types.ts",
  openapi: "openapi.yaml",
};
const project = new Workspace(
  7,
  {
    "src/models.ts": MODELS,
    "src/api.ts": API,
    "src/client.ts": CLIENT,
    "src/strict.ts": STRICT,
    "src/expect.ts": EXPECT_TYPE,
  },
  { plugins: [{ ...PLUGIN, replies: "declared", generate }] },
);
project.link("openapi-fetch", join(ROOT, "node_modules/openapi-fetch"));
const call = async (name) => (await import(pathToFileURL(project.path("dist/client.js")).href))[name]();

test("build writes the types before it compiles, and each mistake in a call is a compile error", async () => {
  assert.equal(await project.succeed("build"), "Wrote openapi.yaml.\nWrote src/types.ts.\n");
});

test("the client sends parameters and bodies, with dates and bigints as strings", () => call("json"));
test("an error narrows by its status or its shape", () => call("errors"));
test("the client uploads files, and reads text, bytes and replies of unknown type", () => call("others"));

test("the types have names and doc comments, and import nothing from the server", () => {
  const types = project.read("src/types.ts");
  assert.match(
    types,
    /\/\*\* A book on a shelf\. \*\/\nexport interface Book \{\n {2}\/\*\*\n {3}\* As on the cover\.\n {3}\* @minLength 1\n/,
  );
  assert.match(types, /\/\*\* Read a book \*\/\n {4}get: \{/);
  assert.match(types, /Ends a comment: \*\\\/\n +\* @deprecated/);
  assert.deepEqual(types.match(/from ".*"/g), ['from "openapi-fetch"']);
  assert.doesNotMatch(types, /\bany\b/);
});

test("the YAML is the document that the server would give, also to a reader of YAML 1.1", async () => {
  const { api, info } = await import(pathToFileURL(project.path("dist/api.js")).href);
  const { openapi } = await import("weft-http/openapi");
  const document = parse(project.read("openapi.yaml"), { version: "1.1" });
  assert.deepEqual(document, openapi(api, { ...info, operationIds: true }));
  assert.deepEqual(await new Validator().validate(document), { valid: true });
});

test("renaming a field on the server fails check, and breaks the client's build", async () => {
  project.write({ "src/api.ts": API.replace("next: n", "after: n") });
  const before = project.snapshot();
  const checked = await project.weft("check");
  assert.equal(checked.code, 1);
  assert.match(checked.output, /^src\/types\.ts is out of date\. Run "weft-http build" to refresh it\.$/m);
  assert.deepEqual(project.snapshot(), before);

  const { code, output } = await project.weft("build");
  assert.equal(code, 2);
  assert.deepEqual(
    parseErrors(output).map(({ file, message }) => `${file}: ${message}`),
    [
      "src/client.ts: Property 'next' does not exist on type '{ after: string; }'.",
      "src/strict.ts: Property 'next' does not exist on type '{ after: string; }'.",
    ],
  );
});

test.run();
