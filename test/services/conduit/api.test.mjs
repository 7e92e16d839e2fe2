// examples/conduit over real sockets, on the embedded database and on a PostgreSQL server.
import assert from "node:assert/strict";
import { createRequire } from "node:module";
import { join } from "node:path";
import { Validator } from "@seriousme/openapi-schema-validator";
import { suite } from "uvu";
import { eventually } from "../../support/http.mjs";
import { start } from "../../support/process.mjs";
import { startPostgres } from "../postgres.mjs";
import { build, CONDUIT, environment, startConduit } from "./example.mjs";
import { account, scenario } from "./scenario.mjs";

const pg = createRequire(join(CONDUIT, "package.json"))("pg");
const main = await build();

const embedded = suite("embedded");
embedded.before(async (context) => void (context.conduit = await startConduit(main)));
embedded.after(({ conduit }) => conduit?.stop());
scenario(embedded);

const [REQUIRED, OPTIONAL] = [[{ Token: [] }], [{ Token: [] }, {}]];
/** The security of each operation, and the statuses that are its own. */
const OPERATIONS = {
  "post /users": [undefined, 201, 409],
  "post /users/login": [undefined, 200, 401, 429],
  "get /user": [REQUIRED, 200, 401],
  "put /user": [REQUIRED, 200, 401, 409],
  "get /profiles/{username}": [OPTIONAL, 200, 401, 404],
  "post /profiles/{username}/follow": [REQUIRED, 200, 401, 404],
  "delete /profiles/{username}/follow": [REQUIRED, 200, 401, 404],
  "get /articles": [OPTIONAL, 200, 401],
  "post /articles": [REQUIRED, 201, 401],
  "get /articles/feed": [REQUIRED, 200, 401],
  "get /articles/{slug}": [OPTIONAL, 200, 401, 404],
  "put /articles/{slug}": [REQUIRED, 200, 401, 403, 404],
  "delete /articles/{slug}": [REQUIRED, 204, 401, 403, 404],
  "post /articles/{slug}/favorite": [REQUIRED, 200, 401, 404],
  "delete /articles/{slug}/favorite": [REQUIRED, 200, 401, 404],
  "get /articles/{slug}/comments": [OPTIONAL, 200, 401, 404],
  "post /articles/{slug}/comments": [REQUIRED, 201, 401, 404],
  "delete /articles/{slug}/comments/{id}": [REQUIRED, 204, 401, 403, 404],
  "get /tags": [undefined, 200],
};

embedded("the document has the security and the error schema of all 19 operations", async ({ conduit }) => {
  const { paths, components } = conduit.document;
  assert.deepEqual(await new Validator().validate(structuredClone(conduit.document)), { valid: true });
  const found = {};
  for (const [path, item] of Object.entries(paths)) {
    for (const [method, { security, responses, requestBody }] of Object.entries(item)) {
      const statuses = Object.keys(responses).map(Number);
      const own = statuses.filter((status) => ![400, 413, 415, 422, 500].includes(status));
      found[`${method} ${path.slice("/api".length)}`] = [security, ...own];
      assert.ok(statuses.includes(500), path);
      if (requestBody) assert.ok(statuses.includes(422), path);
      for (const status of statuses.filter((each) => each >= 400)) {
        assert.deepEqual(responses[status].content, {
          "application/json": { schema: { $ref: "#/components/schemas/Errors" } },
        });
      }
    }
  }
  assert.deepEqual(found, OPERATIONS);
  const { type, in: place, name } = components.securitySchemes.Token;
  assert.deepEqual([type, place, name], ["apiKey", "header", "Authorization"]);
  assert.deepEqual(components.schemas.Errors.required, ["errors"]);
  assert.equal((await fetch(`${conduit.url}/docs`)).status, 200);
});

embedded("SIGTERM ends it cleanly", async ({ conduit }) => assert.deepEqual(await conduit.stop(), [0, null]));
embedded.run();

const server = suite("PostgreSQL");
server.before(async (context) => {
  context.postgres = await startPostgres();
  // Two processes race to migrate the empty database.
  [context.conduit, context.second] = await Promise.all(
    [1, 2].map(() => startConduit(main, context.postgres.url)),
  );
  const client = (context.client = new pg.Client(context.postgres.url));
  await client.connect();
});
server.after(async ({ conduit, second, client, postgres }) => {
  await Promise.all([conduit?.stop(), second?.stop(), client?.end()]);
  await postgres?.stop();
});
scenario(server);

server(
  "processes share data and tokens, and each migration ran once",
  async ({ conduit, second, client }) => {
    const { body } = await second.call("POST /users/login", null, { user: account("ada") });
    assert.equal((await conduit.call("GET /user", body.user)).body.user.username, "ada");
    const { rows } = await client.query("select name from kysely_migration order by name");
    assert.deepEqual(rows, [{ name: "001-users" }, { name: "002-articles" }]);
  },
);

server("equal passwords are stored as different hashes", async ({ conduit, client }) => {
  const password = "the same password";
  await Promise.all(
    ["same1", "same2"].map((name) =>
      conduit.call("POST /users", null, { user: { ...account(name), password } }),
    ),
  );
  const { rows } = await client.query("select distinct password_hash from users where username like 'same_'");
  assert.equal(rows.length, 2);
  for (const row of rows) assert.match(row.password_hash, /^scrypt:[0-9a-f]{32}:[0-9a-f]{64}$/);
});

server(
  "a connection lost in a transaction gives a 500 that reveals nothing, and is replaced",
  async ({ conduit, second, client }) => {
    const { user } = (await second.call("POST /users/login", null, { user: account("ada") })).body;
    const before = (await conduit.call("GET /articles")).body;
    await client.query("begin; lock table tags");
    const pending = conduit.call("POST /articles", user, {
      article: { title: "Lost", description: "a", body: "b" },
    });
    await eventually(
      async () =>
        (await client.query("select pg_terminate_backend(pid) from pg_locks where not granted")).rowCount,
    );
    await client.query("rollback");
    const { status, body, headers } = await pending;
    assert.deepEqual([status, body], [500, { errors: { request: ["Internal Server Error"] } }]);
    await eventually(() => conduit.output().includes(headers.get("x-request-id")));
    assert.deepEqual((await conduit.call("GET /articles")).body, before);
  },
);

server("with a URL, it does not start without JWT_SECRET", async ({ postgres }) => {
  const { closed, output } = start(process.execPath, [main], {
    env: { ...environment(postgres.url), JWT_SECRET: "" },
  });
  assert.deepEqual(await closed, [1, null]);
  assert.match(output(), /jwt.* expects a secret/);
});
server.run();
