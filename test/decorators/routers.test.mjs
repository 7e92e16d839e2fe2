// Prefixes, nesting, inheritance, guards, limits and CORS, and how all of it is described.
import assert from "node:assert/strict";
import { test } from "uvu";
import { body, routes } from "weft-http";
import { Cors, Doc } from "weft-http/decorators";
import { describe, openapi } from "weft-http/openapi";
import { assertValid } from "../openapi/conformance.mjs";
import { open, withServer } from "../support/http.mjs";
import { json, load, outcome } from "./built.mjs";

const api = await load(`
export const ran: string[] = [];
const step = (name: string) => any().map(() => ran.push(name));
const user = auth.bearer((token) => (ran.push("user"), token === "ada" ? "Ada" : undefined));
export const AdminOnly = Guard(header.exactIgnoreCase("x-role", "admin"));

@Router("/teams/{team}")
export class Teams {
  @Get() read(team: string, org: Path<Int>) { return [org, team]; }
  @Get("/slug") slug(org: Path, region?: Path) { return [org, region]; }
  @Get("/unused") unused(_org: Path<Int>) { return [_org]; }
}
@Router("/orgs/{org}")
export class Orgs {
  constructor(private readonly name: string) {}
  @Get("/first") first() { return "method"; }
  @Mount() readonly plain = route\`GET /{word}\`.andThen((word) => (word === "last" ? reject() : this.name + word));
  @Get("/last") last(org: Int) { return org + 1; }
  @Mount("/all") @AdminOnly get teams() { return new Teams(); }
}

@Guard(step("class 1")) @Guard(step("class 2")) @BodySize(10)
export class Guarded {
  readonly key = header.exact("x-key", "k");
  @Guard(step("method 1")) @Post("/order") @Guard(step("method 2"))
  order(_body: From<typeof reader>, _late: From<typeof late>) { return "done"; }
  @Get("/twice") first() { return reject(); }
  @Get("/twice") second() { return "second"; }
  @Get("/user") @Guard(user) user(name: From<typeof user>) { return name; }
  @Get("/own") @Guard((self: Guarded) => self.key) own() { return "own"; }
  @Post("/small") small(text: Json<string>) { return text; }
  @Post("/large") @BodySize(20) large(text: Json<string>) { return text; }
  @Post("/admin") @AdminOnly admin(text: Json<string>) { return text; }
  @Post("/signed") signed(text: Json<string>, _name: From<typeof user>) { return text; }
}
@BodySize(8)
export class Unread {
  @Post("/none") none() { ran.push("none"); return "none"; }
  @Post("/more") @BodySize(8192) more() { return "more"; }
  @Post("/signed") @Guard(user) signed() { return "signed"; }
}
@BodySize(8)
export class Mounting {
  @Mount() readonly alone = route\`POST /alone\`.map(() => (ran.push("alone"), "alone"));
  @Mount() readonly mixed = route\`/mixed/..\` & (
    route\`POST /none\`.map(() => "none") | (route\`POST /own\` & body.limit(20) & body.text()).map(() => "own"));
  @Mount() readonly recovered = route\`/caught/..\` & route\`POST /read\`.and(body.text()).or(route\`POST /none\`)
    .map(() => "passed").recover(() => "caught");
  @Mount("/inner") readonly inner = routes(new Unread());
}
export class Unlimited { @Post("/free") free() { return "free"; } }
const reader = body.text().map(() => ran.push("body")), late = step("parameter");

const signed = body.text().andThen((text) => (text.startsWith("ok") ? text : reject(403)));
class Hook {
  @Post("/usual") usual(text: From<typeof signed>) { return text; }
  @Post("/small") @BodySize(3) small(text: From<typeof signed>) { return text; }
  @Post("/large") @BodySize(9) large(text: From<typeof signed>) { return text; }
}
@Guard(signed) @BodySize(6)
export class Hooks { @Mount() readonly hook = new Hook(); }

@Guard((self: Shared) => self.guard) @Cors({ origins: ["https://a.test"], maxAge: 5 })
export class Shared {
  readonly guard = user;
  @Put("/a") a() { return "a"; }
  @Put("/b") @Cors({ origins: ["https://b.test"] }) b() { return "b"; }
}
@Guard(user)
export class Partly {
  @Put("/closed") closed() {}
  @Put("/open") @Cors() open() {}
}

@Router("/base/{id}") @Guard(step("base"))
export class Base {
  @Get("/kept") kept() { return "base"; }
  @Get("/old") @Guard(step("old")) moved(): unknown { return "base"; }
  @Get("/guarded") guarded() { return "guarded"; }
  @Get("/secret") #secret() { return "base secret"; }
}
@Guard(step("derived"))
export class Derived extends Base {
  @Get("/added") added(id: Int) { return id; }
  override kept() { return "derived"; }
  @Get("/new") @Get("/newer") override moved() { return "moved"; }
  @AdminOnly override guarded() { return super.guarded(); }
  @Get("/other") #secret() { return "derived secret"; }
}
@Router("/v2") export class Moved extends Base {}

interface Pet { name: string }
/** @tag pets */
@Router("/shops/{shop}") @Doc({ responses: { "5XX": "The shop is down." } })
export class Pets {
  /**
   * Read a pet
   *
   * Sold ones too.
   * @param id - The pet's number.
   * @tag reading
   */
  @Get("/pets/{id}") @Doc({ operationId: "readPet", responses: { 404: "No such pet.", 410: { schema: schema<{ sold: string }>() } } })
  read(id: Int, shop: "north" | "south", /** For the logs. */ trace?: Header<"X-Trace">): Pet | ReturnType<typeof missing> { return missing(); }
  /** @deprecated */
  @Post("/pets") @Guard(user)
  async add(pet: Json<Pet>, _options: Query<{ dry?: boolean }>) { return reply.json(pet, { status: 201 }); }
  @Get("/hidden") @Doc({ hidden: true }) hidden() {}
}
const missing = () => reject(404);

export class Loop { @Mount("/again") readonly again = this; }
export class Stray { @Get() get() {} @AdminOnly helper() {} }
export class Empty { @Mount() readonly nothing = {}; }
export class Twice { @Mount("/{team}") readonly teams = new Teams(); }
export class Misparsed { @Mount("/{org:uuid}") readonly teams = new Teams(); }
export class Pathed { @Get() @Guard(path("a")) get() {} }
`);

const ADA = { authorization: "Bearer ada" };
const ADMIN = { "x-role": "Admin" };

/** `ask` gives the outcome, and `api.ran` then holds the steps of that request. */
const serving = (router, use) =>
  withServer(routes(router), ({ send, port }) =>
    use(async (...request) => (api.ran.splice(0), outcome(await send(...request))), send, port),
  );
const listed = (router) => describe(routes(router)).map(({ path }) => path);

test("routers and filters nest in written order, and each method parses a prefix by its own type", () =>
  serving(new api.Orgs("is "), async (ask) => {
    assert.equal(await ask("/orgs/1/first"), "200 method");
    assert.equal(await ask("/orgs/1/word"), "200 is word");
    assert.equal(await ask("/orgs/1/last"), "200 2");
    assert.equal(await ask("/orgs/1/all/teams/red", { headers: ADMIN }), '200 [1,"red"]');
    assert.equal(await ask("/orgs/x/all/teams/red", { headers: ADMIN }), "404");
    assert.equal(await ask("/orgs/x/all/teams/red/slug", { headers: ADMIN }), '200 ["x",null]');
    assert.equal(await ask("/orgs/1/all/teams/red/unused", { headers: ADMIN }), "200 [1]");
    assert.equal(await ask("/orgs/1/all/teams/red"), "400");
  }));

test("a router extracts only its answer", () =>
  withServer(
    routes(new api.Orgs(""), new api.Guarded()).map((...values) => values),
    async ({ send }) => {
      assert.deepEqual((await send("/orgs/1/word")).json, ["word"]);
      assert.deepEqual((await send("/user", { headers: ADA })).json, ["Ada"]);
    },
  ));

test("guards run from the top down, once, only on a matching route, and the body is read last", () =>
  serving(new api.Guarded(), async (ask) => {
    await ask("/order", { body: "" });
    assert.deepEqual(api.ran, ["class 1", "class 2", "method 1", "method 2", "parameter", "body"]);
    assert.deepEqual([await ask("/twice"), api.ran], ["200 second", ["class 1", "class 2"]]);
    assert.deepEqual([await ask("/nowhere"), api.ran], ["404", []]);
    assert.deepEqual([await ask("/user", { headers: ADA }), api.ran.slice(2)], ["200 Ada", ["user"]]);
    assert.deepEqual(
      [await ask("/own"), await ask("/own", { headers: { "x-key": "k" } })],
      ["400", "200 own"],
    );
  }));

test("the nearest size limit holds, and a refusal does not wait for the body", () =>
  serving(new api.Guarded(), async (ask, _send, port) => {
    assert.equal(await ask("/small", json("12345678")), "200 12345678");
    assert.equal(await ask("/small", json("123456789")), "413");
    assert.equal(await ask("/large", json("123456789")), "200 123456789");
    for (const [path, length, status] of [
      ["/admin", 5, 400],
      ["/signed", 5, 401],
      ["/large", 21, 413],
    ]) {
      const { write, until, socket } = await open(port);
      write(`POST ${path} HTTP/1.1\r\nhost: a\r\ncontent-length: ${length}\r\n\r\n`);
      assert.match(await until(/\r\n\r\n/), new RegExp(`^HTTP/1.1 ${status}`));
      socket.destroy();
    }
  }));

test("the size limit refuses a longer declared body that nothing reads", async () => {
  const sized = (size, headers) => ({ body: "a".repeat(size), headers });
  await serving(new api.Unread(), async (ask, send) => {
    assert.equal(await ask("/none", sized(8)), "200 none");
    assert.equal(await ask("/none", { method: "POST" }), "200 none");
    assert.deepEqual([await ask("/none", sized(9)), api.ran], ["413", []]);
    assert.equal(await ask("/none", sized(9, { "content-encoding": "gzip" })), "413");
    assert.equal(await ask("/more", sized(8192)), "200 more");
    assert.match((await send("/more", sized(8193))).json.detail, /larger than the limit of 8192 bytes/);
    assert.deepEqual([await ask("/signed", sized(9)), await ask("/signed", sized(9, ADA))], ["401", "413"]);
  });
  const { paths } = openapi(routes(new api.Unread()), { title: "Unread", version: "1" });
  assert.ok(paths["/none"].post.responses[413]);
  await withServer(body.limit(8).and(routes(new api.Unlimited())), async ({ send }) =>
    assert.equal(outcome(await send("/free", sized(9))), "200 free"),
  );
});

test("the size limit holds for each route of a mounted filter, unless a nearer one does", () =>
  serving(new api.Mounting(), async (ask) => {
    const post = (path, size) => ask(path, { body: "a".repeat(size) });
    assert.deepEqual([await post("/alone", 9), api.ran], ["413", []]);
    for (const [path, limit] of Object.entries({
      "/alone": 8,
      "/mixed/none": 8,
      "/mixed/own": 20,
      "/inner/more": 8192,
    })) {
      assert.equal(await post(path, limit), `200 ${path.split("/").at(-1)}`);
      assert.equal(await post(path, limit + 1), "413");
    }
    assert.deepEqual(
      [await post("/caught/none", 8), await post("/caught/none", 9)],
      ["200 passed", "200 caught"],
    );
    assert.equal(await post("/missing", 9), "404");
  }));

test("decorators refuse an unknown option by name", () => {
  assert.throws(() => Cors({ origin: "*" }), /has no option "origin"/);
  assert.throws(() => Doc({ sumary: "" }), /has no option "sumary"/);
  assert.throws(() => Doc({ responses: { 404: { shema: {} } } }), /has no option "shema"/);
});

test("a router's guard that reads the body keeps to each route's own limit", () =>
  serving(new api.Hooks(), async (ask) => {
    for (const [path, limit] of Object.entries({ "/usual": 6, "/small": 3, "/large": 9 })) {
      const body = "ok".padEnd(limit, "!");
      assert.equal(await ask(path, { body }), `200 ${body}`);
      assert.equal(await ask(path, { body: `${body}!` }), "413");
      assert.equal(await ask(path, { body: "no" }), "403");
    }
  }));

const preflight = (origin) => ({
  method: "OPTIONS",
  headers: { origin, "access-control-request-method": "PUT" },
});
const allowed = ({ status, headers }) => [status, headers["access-control-allow-origin"]];

test("CORS lies outside the guards, and the nearest policy holds", () =>
  serving(new api.Shared(), async (_ask, send) => {
    const [a, b] = ["https://a.test", "https://b.test"];
    assert.deepEqual(allowed(await send("/a", preflight(a))), [204, a]);
    assert.deepEqual(allowed(await send("/a", { method: "PUT", headers: { origin: a } })), [401, a]);
    assert.deepEqual(allowed(await send("/b", preflight(b))), [204, b]);
    assert.deepEqual(allowed(await send("/b", { method: "PUT", headers: { origin: b, ...ADA } })), [200, b]);
    assert.deepEqual(allowed(await send("/b", preflight(a))), [403, undefined]);
  }));

test("a method's CORS lies outside its router's guard too, and covers no other route", () =>
  serving(new api.Partly(), async (_ask, send) => {
    const origin = "https://a.test";
    assert.deepEqual(allowed(await send("/open", preflight(origin))), [204, "*"]);
    assert.deepEqual(allowed(await send("/open", { method: "PUT", headers: { origin } })), [401, "*"]);
    assert.deepEqual(allowed(await send("/closed", preflight(origin))), [405, undefined]);
    assert.deepEqual(allowed(await send("/closed", { method: "PUT", headers: { origin } })), [
      401,
      undefined,
    ]);
  }));

test("a subclass inherits routes, may override them, and never loses a guard", () =>
  serving(new api.Derived(), async (ask) => {
    const paths = ["kept", "new", "newer", "guarded", "secret", "added", "other"];
    assert.deepEqual(
      listed(new api.Derived()),
      paths.map((name) => `/base/{id}/${name}`),
    );
    assert.equal(await ask("/base/1/kept"), "200 derived");
    assert.deepEqual([await ask("/base/1/new"), api.ran], ["200 moved", ["derived", "base", "old"]]);
    assert.equal(await ask("/base/1/guarded"), "400");
    assert.equal(await ask("/base/1/added"), "200 1");
    assert.equal(await ask("/base/1/secret"), "200 base secret");
    assert.equal(await ask("/base/1/other"), "200 derived secret");
    assert.deepEqual(listed(new api.Moved()), ["/v2/kept", "/v2/old", "/v2/guarded", "/v2/secret"]);
  }));

test("OpenAPI has the types, comments, tags and declared responses", async () => {
  const document = JSON.parse(
    JSON.stringify(openapi(routes(new api.Pets()), { title: "Pets", version: "1" })),
  );
  await assertValid(document);
  assert.deepEqual(Object.keys(document.paths), ["/shops/{shop}/pets/{id}", "/shops/{shop}/pets"]);
  const { parameters, responses, ...words } = document.paths["/shops/{shop}/pets/{id}"].get;
  assert.deepEqual(words, {
    operationId: "readPet",
    summary: "Read a pet",
    description: "Sold ones too.",
    tags: ["reading", "pets"],
  });
  assert.deepEqual(parameters, [
    { name: "shop", in: "path", required: true, schema: { type: "string", enum: ["north", "south"] } },
    {
      name: "id",
      in: "path",
      description: "The pet's number.",
      required: true,
      schema: { type: "integer", minimum: Number.MIN_SAFE_INTEGER, maximum: Number.MAX_SAFE_INTEGER },
    },
    {
      name: "x-trace",
      in: "header",
      description: "For the logs.",
      required: false,
      schema: { type: "string" },
    },
  ]);
  assert.deepEqual(Object.keys(responses), ["200", "400", "404", "410", "5XX"]);
  assert.equal(responses[404].description, "No such pet.");
  const pet = { "application/json": { schema: { $ref: "#/components/schemas/Pet" } } };
  assert.deepEqual(responses[200].content, pet);

  const { post } = document.paths["/shops/{shop}/pets"];
  assert.deepEqual([post.deprecated, post.security.length, post.parameters[1].name], [true, 1, "dry"]);
  assert.deepEqual([post.requestBody.content, post.responses[201].content], [pet, pet]);
});

test("what only start-up can see is said there", () => {
  const messages = {
    Teams: /Teams\.read takes the path parameter 'org', but its path is \/teams\/\{team\}\. Put the instance/,
    Loop: /Loop is mounted in itself/,
    Stray: /Stray\.helper has @Guard.*, but is no route/,
    Empty: /@Mount on Empty\.nothing expects a filter, or an instance .*, but got an object/,
    Twice: /The path \/\{team\}\/teams\/\{team\} of Teams has \{team\} twice/,
    Misparsed: /'org' of Teams\.read does not have the type that \{org:uuid\} gives/,
    Pathed: /@Guard on Pathed\.get has a filter that matches a path/,
  };
  for (const [name, message] of Object.entries(messages))
    assert.throws(() => routes(new api[name]()), message);
});

test.run();
