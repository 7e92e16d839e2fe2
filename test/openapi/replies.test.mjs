// Real replies agree with the document: for each shape of reply, and for generated routes that combine them.
import assert from "node:assert/strict";
import { pathToFileURL } from "node:url";
import fc from "fast-check";
import { test } from "uvu";
import { HttpError, path, post, service } from "weft-http";
import { openapi } from "weft-http/openapi";
import { Project } from "../support/project.mjs";
import { assertValid, conformance, summarize } from "./conformance.mjs";
import { HELPERS, PRELUDE, SHAPES } from "./reply-shapes.mjs";

const SEED = Number(process.env.SEED ?? 14);
const ROUTES = Number(process.env.ROUTES ?? 60);

const AS_JSON =
  "recover((rejection) => reply.json({ error: rejection.status }, { status: rejection.status }))";
const PATH = "route`POST /r`";

/** Whole routes, and their responses. */
const FILTERS = [
  [
    `(${PATH} & body.json<User>()).map(() => 1).${AS_JSON}`,
    "200 json, 400 json, 413 json, 415 json, default json",
  ],
  [
    `(${PATH} & header("x-n")).andThen(() => { if (flag()) throw GONE; return reject(403); }).${AS_JSON}`,
    "400 json, 403 json, 410!, default json",
  ],
  [
    `(${PATH} & header("x-n")).map(() => 1).recover((each) => { throw new HttpError(each.status); })`,
    "200 json, 400!, default!",
  ],
  [`${PATH}.map(() => new Promise<1>(() => {})).with(timeout(1)).${AS_JSON}`, "200 json, 503!, default json"],
  [`${PATH} & header("x-n").map(() => user).optional()`, "200 json, 204, 400!"],
  [`${PATH}.map(() => "a").with(replyHeaders({ "content-type": "text/csv" }))`, "200 text/csv"],
  [
    `(${PATH} & header("x-n")).map(() => user).with(replyHeaders.always({ "content-type": "text/csv" }))`,
    "200 text/csv, 400! text/csv",
  ],
  [`${PATH}.map(() => user).with(replyHeaders.defaults({ "content-type": "text/csv" }))`, "200 json"],
  [`${PATH}.map(() => "a").map((text) => csv(text))`, "200 text/csv"],
  [`${PATH}.map(async () => await Promise.resolve(1).then(() => user))`, "200 json"],
  [`${PATH} & file(new URL(import.meta.url))`, "200 */*, 206 */*, 304, 403!, 404!, 412!, 416!"],
  [PATH, "204"],
  [
    `${PATH}.andThen(() => (flag() ? reject(code(404)) : reply.text("a", { status: 404 }))).${AS_JSON}`,
    "404 text/plain json, default json",
  ],
  [`${PATH}.map(() => (flag() ? redirect("/") : reply.json(1, { status: code(201) })))`, "302, default json"],
];

const INPUTS = [
  ...["", ' & header("x-n", Number)', " & query<{ n: number }>()", " & body.json<User>()", " & body.text()"],
  ...[' & auth.bearer((token) => token === "a")', " & body.json<User>().optional()"],
];
const WRAPPERS = [
  ...['with(cors({ origins: ["http://a.example"] }))', "with(timeout(60_000))", "with(compression())"],
  ...[
    'with(replyHeaders({ "x-a": "b" }))',
    "with(wrap.around((_, next) => next()))",
    'doc({ summary: "A" })',
  ],
  ...[AS_JSON, 'recover(() => reply.html("No", { status: 422 }))'],
  'recover((each) => (each.status === 400 ? csv("a").withStatus(400) : each))',
  "recover((each) => new Response(each.detail ?? 'No', { status: each.status }))",
];

const asBlock = (shape) => (/^\{/.test(shape) ? shape : `{ return ${shape}; }`);
const shape = fc.constantFrom(...SHAPES.map(([each]) => each));
// With a second shape, the compiler merges the two types, and the document must still cover both. These are
// left out: `any`, `object`, `{}`, number keys and `toJSON` absorb the other type, and OpenAPI cannot say
// that a status may have no body.
const MERGEABLE = SHAPES.map(([each]) => each).filter(
  (each) => !/^JSON|toJSON|as object|Record<number|^\(\{\}\)|^reply\(\)/.test(each),
);
const GENERATED = fc
  .sample(
    fc.record({
      shapes: fc.oneof(
        fc.tuple(shape),
        fc.array(fc.constantFrom(...MERGEABLE), { minLength: 2, maxLength: 2 }),
      ),
      input: fc.constantFrom(...INPUTS),
      wrappers: fc.array(fc.constantFrom(...WRAPPERS), { maxLength: 3 }),
      style: fc.constantFrom("sync", "async", "decorated"),
    }),
    { seed: SEED, numRuns: ROUTES },
  )
  .map(({ shapes: [first, second], input, wrappers, style }) => {
    const block = second ? `{ if (state.second) ${asBlock(second)} else ${asBlock(first)} }` : asBlock(first);
    const filter =
      style === "decorated"
        ? `routes(new (class { @Post("/r") handle() ${block} })())`
        : `(${PATH}${input}).andThen(${style === "async" ? "async " : ""}() => ${block})`;
    return [filter, ...wrappers].join(".");
  });

const list = (name, filters) => `export const ${name} = [\n${filters.join(",\n")}\n] as unknown[];`;
const project = new Project({
  "src/helpers.ts": HELPERS,
  "src/api.ts": `${PRELUDE}
    ${list(
      "shapes",
      SHAPES.map(([each]) => `${PATH}.andThen(() => ${each})`),
    )}
    ${list(
      "filters",
      FILTERS.map(([each]) => each),
    )}
    ${list("generated", GENERATED)}

    interface 用户 { 名字: string }
    interface 订单 { 用户: 用户; 相关: 订单[] }
    interface Café { open: boolean }
    interface Page<T> { items: T[] }
    export const orders = (route\`POST /orders\` & body.json<订单>()).map((order) => order);
    export const cafes = route\`GET /cafes\`.map((): Page<Café> => ({ items: [] }));
    export const signed = route\`POST /signed\` & body.bytes() & body.json<User>();
    export const either = route\`POST /either\` & (body.json<User>() | body.text());`,
});
await project.build();
const built = await import(pathToFileURL(project.path("dist/api.js")));

const documentOf = (filter) => openapi(filter, { title: "Test", version: "1" });
const JSON_TYPE = { "content-type": "application/json" };
const GOOD = { ...JSON_TYPE, "x-n": "1", authorization: "Bearer a", origin: "http://a.example" };
const USER = JSON.stringify({ name: "a", born: new Date(0) });
const REQUESTS = [
  ...[true, false].flatMap((flag) =>
    [true, false].map((second) => ({ flag, second, headers: GOOD, body: USER })),
  ),
  { headers: JSON_TYPE, body: "{", query: "" },
  { headers: { ...GOOD, "content-type": "text/plain; charset=none" }, body: "a" },
  { headers: { ...GOOD, origin: "http://b.example" }, body: USER },
];

/** Calls the route in every way, and returns its operation. */
async function checkReplies(filter) {
  const document = documentOf(filter);
  const check = conformance(document);
  const { fetch } = service(filter, { onError() {} });
  for (const { flag = false, second = false, query = "?n=1", ...init } of REQUESTS) {
    Object.assign(built.state, { flag, second });
    const response = await fetch(new Request(`http://127.0.0.1/r${query}`, { method: "POST", ...init }));
    const type = response.headers.get("content-type");
    check({ method: "POST", path: "/r", status: response.status, type, text: await response.text() });
  }
  return document.paths["/r"].post;
}

for (const [name, cases] of Object.entries({ shapes: SHAPES, filters: FILTERS })) {
  cases.forEach(([source, responses], index) => {
    test(source, async () => assert.equal(summarize(await checkReplies(built[name][index])), responses));
  });
}

GENERATED.forEach((source, index) => {
  test(`seed ${SEED}: ${source}`, () => checkReplies(built.generated[index]));
});

test("the document of all those routes is valid", () => {
  const all = [...built.shapes, ...built.filters, ...built.generated];
  const api = all.map((filter, index) => path(`n${index}`).and(filter)).reduce((a, b) => a.or(b));
  const document = documentOf(api);
  assert.equal(Object.keys(document.paths).length, all.length);
  return assertValid(document);
});

test("names in any script are distinct, have titles, and do not depend on the other types", async () => {
  const titles = (filter) =>
    Object.entries(documentOf(filter).components.schemas).flatMap(([name, { title }]) =>
      title ? [`${name} ${title}`] : [],
    );
  const orders = ["Type_0d0e1a86 用户", "Type_3d5436ea 订单"].sort();
  const cafes = ["Cafe_73473dcc Café", "Page_Cafe_b8f8af25 Page_Café"];
  assert.deepEqual([titles(built.orders), titles(built.cafes)], [orders, cafes]);
  assert.deepEqual(titles(built.orders.or(built.cafes)), [...cafes, ...orders]);
  await assertValid(documentOf(built.orders.or(built.cafes)));
});

test("a body that is read both raw and typed is listed as typed, and alternatives are all listed", () => {
  const mediaTypes = (name) =>
    Object.keys(documentOf(built[name]).paths[`/${name}`].post.requestBody.content);
  assert.deepEqual(mediaTypes("signed"), ["application/json"]);
  assert.deepEqual(mediaTypes("either"), ["application/json", "text/plain"]);
});

test("handler metadata in the form of the first release gives a true document", async () => {
  const route = post().and(path("r"));
  const map = route.map(
    () => new Map(),
    () => ({ answers: [], rejects: [] }),
  );
  assert.equal(summarize(await checkReplies(map)), "500!");
  await assertValid(documentOf(map));

  const conflict = () => {
    throw new HttpError(409);
  };
  const recovered = route
    .map(conflict, () => ({ answers: [], rejects: [409] }))
    .recover(
      () => "No",
      () => ({ answers: [{ status: 200, media: "text/plain", schema: { type: "string" } }], rejects: [] }),
    );
  assert.equal(summarize(await checkReplies(recovered)), "200 text/plain, 409!");
});

test("a license that OpenAPI does not allow is refused", () => {
  const withLicense = (license) => () => openapi(built.cafes, { title: "Test", version: "1", license });
  assert.throws(withLicense("MIT"), /a license with a name/);
  assert.throws(withLicense({ name: "MIT", identifier: "MIT", url: "http://a.example" }), /allows only one/);
});

test.run();
