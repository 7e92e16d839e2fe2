// What the compiler plugin learns of handlers, as the document shows it.
import assert from "node:assert/strict";
import { pathToFileURL } from "node:url";
import { test } from "uvu";
import { service } from "weft-http";
import { openapi } from "weft-http/openapi";
import { Project } from "../support/project.mjs";
import { assertValid, conformance, summarize } from "./conformance.mjs";

const project = new Project({
  "src/other.ts": `
    import { route } from "weft-http";
    import type { Tree } from "./api.js";
    interface User { nick: string }
    export const other = route\`GET /other\`.map((): User => ({ nick: "b" }));
    export const again = route\`GET /again\`.map((): Tree<number> => ({ value: 1, children: [] }));`,
  "src/formats.ts": `
    import { formatErrors as shape, reply } from "weft-http";
    interface Failure { errors: { body: string[] } }
    export const listed = shape(({ detail }): Failure => ({ errors: { body: [detail] } }));
    export const partial = shape(({ status, errors }) =>
      status === 400 ? reply.json({ faults: errors.length }, { status: 422 }) : undefined);
    // @ts-expect-error The function is synchronous.
    export const late = () => shape(async () => "late");`,
  "src/shaped.ts": `
    import { auth, body, header, reject, route, timeout } from "weft-http";
    import { file } from "weft-http/fs";
    import { listed, partial } from "./formats.js";
    const notes = (route\`POST /notes\` & auth.bearer((token) => token === "t" || undefined) & body.json<{ text: string }>())
      .andThen((_, note) => (note.text ? note : reject(409)))
      .doc({ responses: { 500: "A bug." } });
    const page = route\`GET /page\` & file("page.html");
    const count = (route\`GET /count\` & header("x-n")).map((n) => n);
    export const shaped =
      (notes | page).with(timeout(1000)).with(listed) |
      count.with(partial) |
      (route\`GET /mixed\` & header("x-a") & header("x-b").map((b) => b).with(listed));`,
  "src/stated.ts": `
    import { HttpError, query, reject, reply, route, type Rejection } from "weft-http";
    class Gone extends HttpError { declare readonly status: 410; constructor() { super(410); } }
    // @ts-expect-error The error has another status.
    export const wrong = () => reject.custom<404>(new Gone());
    let unstated = reject.custom(new Gone());
    unstated = reject(400) as Rejection;
    export const stated =
      route\`GET /gone\`.andThen(() => (unstated ? reject.custom<410>(new Gone()) : "here")) |
      route\`GET /made\`.map(() => reply.json<{ id: number }>({ id: 1 }).withStatus(201)) |
      route\`GET /passed\`.map(() => Promise.resolve({ id: 1 }).then(reply.json)) |
      route\`GET /faults\` & query<{ n: number }>().map(() => "ok").recover(({ errors }) => ({ errors }));`,
  "src/pets.ts": `
    import { body, HttpError, reject, route } from "weft-http";
    interface Cat { kind: "cat"; /** @default 9 */ lives: number }
    interface Dog { kind: "dog" | "puppy" }
    class Coded extends HttpError { constructor(readonly code: string, status = 422) { super(status); } }
    class Gone extends Coded { constructor() { super("gone", 410); } }
    class Plain extends HttpError {}
    export const pets = (route\`POST /pets\` & body.json<Cat | Dog>()).map((pet) => {
      if (pet.kind === "puppy") throw new Gone();
      if (pet.kind === "dog") throw new Coded("dog");
      if ("lives" in pet && pet.lives > 9) throw new Plain(409);
      return pet as Cat | Dog;
    });
    export const shadowing =
      route(route\`GET /a/{name}\`, (name) => ({ name })) | route\`GET /a/me\` |
      route\`GET /b/{name}\`.andThen((name): {} => (name === "me" ? reject() : {})) | route\`GET /b/me\` |
      route\`GET /d/{name}\`.map((): any => reject()) | route\`GET /d/me\` |
      route\`GET /c/{name}\`.andThen((name) => (name === "me" ? reject() : name)) | route\`GET /c/me\`;`,
  "src/api.ts": `
    import { any, body, header, HttpError, redirect, reject, reply, route } from "weft-http";
    import { multipart } from "weft-http/multipart";
    import { again, other } from "./other.js";

    interface User { name: string; born: Date }
    export interface Tree<T> { value: T; children: Tree<T>[] }
    const user: User = { name: "a", born: new Date(0) };

    /** The caller's key. */
    const keyed = header("x-key").andThen((key) => (key === "k" ? undefined : reject(403))).untupleOne();

    /**
     * Read the user
     *
     * Any key will do.
     * @deprecated
     * @tag users
     */
    const commented = route\`GET /user\`.map(async () => user);

    /** Count the trees */
    function count() {
      return (route\`GET /trees\` & keyed).map((): Tree<number> => ({ value: 1, children: [] }));
    }

    export const api =
      commented | count() | other | again |
      route\`GET /text\`.map(() => "a") |
      route\`GET /bytes\`.map(() => Buffer.from("a")) |
      route\`GET /nothing\`.map(() => {}) |
      route\`GET /moved\`.map(() => redirect("/", 308)) |
      (route\`GET /guarded\`.map(() => reply.html("<p>")) & keyed) |
      (route\`GET /wrapped\` & any().map(() => user)).map((data) => ({ data })) |
      route\`GET /many/{n:int}\`.andThen((n) => {
        if (n === 0) throw new HttpError(409);
        return n === 1 ? reject(410) : n === 2 ? reply.json(user, { status: 201 }) : n === 3 ? [n] : { n };
      }) |
      (route\`POST /upload\` & multipart.form<{ title: string; photo: File }>()).map(({ photo }) => photo.size) |
      route\`POST /recovered\` & body.json<User>().map(() => 1).recover(() => reply.text("No", { status: 422 }));

    export const trapped = route\`GET /a\`.recover(() => "sorry") | route\`GET /b\`;`,
});
await project.build();
const { api, trapped } = await import(pathToFileURL(project.path("dist/api.js")));
const { pets, shadowing } = await import(pathToFileURL(project.path("dist/pets.js")));
const document = openapi(api, { title: "Test", version: "1" });

const ref = (name) => ({ $ref: `#/components/schemas/${name}` });
const operation = (path) => Object.values(document.paths[path])[0];
const json = (path, status = 200) => operation(path).responses[status].content["application/json"].schema;

test("the document is valid", () => assertValid(document));

test("statuses and media types come from return types", () => {
  const answers = (path) =>
    Object.entries(operation(path).responses)
      .map(([status, { content }]) =>
        [status, ...Object.keys(content ?? {})].join(" ").replace(/ .*problem.*/, "!"),
      )
      .join(", ");
  assert.equal(answers("/text"), "200 text/plain");
  assert.equal(answers("/bytes"), "200 application/octet-stream");
  assert.equal(answers("/nothing"), "204");
  assert.equal(answers("/moved"), "308");
  assert.equal(answers("/guarded"), "200 text/html, 400!, 403!");
  assert.equal(answers("/many/{n}"), "200 application/json, 201 application/json, 400!, 404!, 409!, 410!");
  assert.equal(answers("/recovered"), "200 application/json, 422 text/plain");
});

test("named types are components: recursive, generic, shared between files, and two of one name", () => {
  const { schemas } = document.components;
  assert.deepEqual(Object.keys(schemas), ["Problem", "Tree_number", "User", "User2"]);
  assert.deepEqual(
    [json("/user"), json("/other"), json("/wrapped").properties.data],
    ["User", "User2", "User"].map(ref),
  );
  assert.deepEqual([json("/trees"), json("/again")], [ref("Tree_number"), ref("Tree_number")]);
  assert.deepEqual(schemas.Tree_number.properties.children.items, ref("Tree_number"));
  assert.deepEqual(schemas.User.properties.born, { type: "string", format: "date-time" });
});

test("a multipart body has its fields and files", () => {
  const { schema } = operation("/upload").requestBody.content["multipart/form-data"];
  assert.deepEqual([schema.required, schema.properties.photo.format], [["title", "photo"], "binary"]);
});

test("summaries come from the route's doc comment, never a guard's", () => {
  const { summary, description, deprecated, tags } = operation("/user");
  assert.deepEqual(
    [summary, description, deprecated, tags],
    ["Read the user", "Any key will do.", true, ["users"]],
  );
  assert.equal(operation("/trees").summary, "Count the trees");
  assert.equal(operation("/guarded").summary, undefined);
});

test("every answer conforms to the document", async () => {
  const check = conformance(document);
  const { fetch } = service(api);
  for (const [path, item] of Object.entries(document.paths)) {
    const method = Object.keys(item)[0].toUpperCase();
    for (const [n, key] of ["k", "k", "k", "wrong", undefined].entries()) {
      const headers = key ? { "x-key": key } : {};
      const response = await fetch(
        new Request(`http://127.0.0.1${path.replace("{n}", n)}`, { method, headers }),
      );
      check({
        method,
        path,
        status: response.status,
        type: response.headers.get("content-type"),
        text: await response.text(),
      });
    }
  }
});

test("a recover that answers everything is reported as hiding the routes after it", async () => {
  process.removeAllListeners("warning");
  const warned = new Promise((resolve) => process.once("warning", resolve));
  service(trapped);
  assert.match((await warned).message, /GET \/b can never be reached: a recover that answers every path/);
});

test("a type that differs as input has its own name there, which a discriminator follows", async () => {
  const described = openapi(pets, { title: "Test", version: "1" });
  await assertValid(described);
  const { requestBody, responses } = described.paths["/pets"].post;
  const tag = ({ content }) => content["application/json"].schema.discriminator;
  const dogs = { dog: ref("Dog").$ref, puppy: ref("Dog").$ref };
  assert.deepEqual(tag(requestBody), {
    propertyName: "kind",
    mapping: { cat: ref("CatInput").$ref, ...dogs },
  });
  assert.deepEqual(tag(responses[200]), { propertyName: "kind", mapping: { cat: ref("Cat").$ref, ...dogs } });
});

test("a thrown subclass of HttpError gives its status", () => {
  const { responses } = openapi(pets, { title: "Test", version: "1" }).paths["/pets"].post;
  assert.deepEqual(Object.keys(responses), ["200", "400", "409", "410", "413", "415", "422"]);
});

test("a handler shadows a later route only where its type rules out a rejection", async () => {
  const warnings = [];
  process
    .removeAllListeners("warning")
    .on("warning", ({ message }) => warnings.push(message.split(" can ")[0]));
  service(shadowing);
  await new Promise(setImmediate);
  assert.deepEqual(warnings, ["The route GET /a/me"]);
});

test("stated statuses are listed, and the hidden fields of a validation error are not", async () => {
  const { stated } = await import(pathToFileURL(project.path("dist/stated.js")));
  const { paths, components } = openapi(stated, { title: "Stated", version: "1" });
  assert.equal(summarize(paths["/gone"].get), "200 text/plain, 410!");
  for (const [path, status] of Object.entries({ "/made": 201, "/passed": 200 })) {
    const { responses } = paths[path].get;
    assert.deepEqual(Object.keys(responses), [`${status}`]);
    assert.deepEqual(responses[status].content["application/json"].schema.required, ["id"]);
  }
  assert.deepEqual(Object.keys(components.schemas.ValidationError.properties), ["pointer", "detail"]);
});

test("the return type of formatErrors is the schema of each error inside it", async () => {
  const { shaped } = await import(pathToFileURL(project.path("dist/shaped.js")));
  const described = openapi(shaped, { title: "Shaped", version: "1" });
  await assertValid(described);
  const { paths } = described;
  const failure = { "application/json": { schema: { $ref: "#/components/schemas/Failure" } } };
  for (const status of [400, 401, 409, 413, 415, 500, 503])
    assert.deepEqual(paths["/notes"].post.responses[status].content, failure);
  for (const status of [404, 412, 416])
    assert.deepEqual(paths["/page"].get.responses[status].content, failure);
  assert.equal(summarize(paths["/count"].get), "200 text/plain, 400!, 422 json, 500!");
  assert.equal(summarize(paths["/mixed"].get), "200 text/plain, 400 json!, 500 json");
  assert.equal(paths["/notes"].post.responses[500]["x-formatted"], true);
  assert.equal(paths["/mixed"].get.responses[500]["x-formatted"], undefined);

  const check = conformance(described);
  for (const [method, path, status, headers] of [
    ["POST", "/notes", 401],
    ["GET", "/count", 422],
    ["GET", "/mixed", 400],
    ["GET", "/mixed", 400, { "x-a": "1" }],
  ]) {
    const response = await service(shaped).fetch(new Request(`http://localhost${path}`, { method, headers }));
    assert.equal(response.status, status);
    check({ method, path, status, type: response.headers.get("content-type"), text: await response.text() });
  }
});

test.run();
