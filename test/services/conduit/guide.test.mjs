// Compiles the blocks of the guide to databases with the example's packages, and runs them on PostgreSQL.
import assert from "node:assert/strict";
import { readFileSync, symlinkSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import { test } from "uvu";
import { launch } from "../../support/process.mjs";
import { PLUGIN, Project, ROOT } from "../../support/project.mjs";
import { startPostgres } from "../postgres.mjs";
import { CONDUIT } from "./example.mjs";

const pg = createRequire(join(CONDUIT, "package.json"))("pg");
const guide = readFileSync(join(ROOT, "docs/guides/databases.md"), "utf8");
const blocks = [...guide.matchAll(/^```ts conduit\n\/\/ (\S+)\n(.*?)^```/gms)].map(([, name, code]) => [
  `src/${name}`,
  code,
]);
const compilerOptions = { plugins: [{ ...PLUGIN, replies: "declared" }] };
const project = new Project(Object.fromEntries(blocks), { compilerOptions, link: false, backend: "ts7" });
symlinkSync(join(CONDUIT, "node_modules"), project.path("node_modules"), "junction");

let postgres, server, client;
test.after(async () => {
  await Promise.all([server?.stop(), client?.end()]);
  await postgres?.stop();
});

async function transfer(from, to, amount) {
  const init = {
    method: "POST",
    headers: { "content-type": "application/json" },
    body: JSON.stringify({ from, to, amount }),
  };
  return (await fetch(`${server.url}/transfers`, init)).status;
}

/** `for update` waits for a transaction that is still open. */
async function balances() {
  const { rows } = await client.query("select balance from accounts order by id for update");
  return rows.map(({ balance }) => balance);
}

test("the blocks compile, migrate and serve", async () => {
  assert.equal(blocks.length, guide.match(/^```ts/gm).length);
  [postgres] = await Promise.all([startPostgres(), project.build()]);
  server = await launch(process.execPath, [project.path("dist/main.js")], {
    env: { PORT: "0", DATABASE_URL: postgres.url },
  });
  client = new pg.Client(postgres.url);
  await client.connect();
  await client.query("insert into accounts (balance) values (10), (0)");
  assert.deepEqual(await (await fetch(`${server.url}/accounts/1`)).json(), { balance: 10 });
  assert.equal((await fetch(`${server.url}/accounts/3`)).status, 404);
});

test("a transfer commits, and a throw rolls it back", async () => {
  assert.deepEqual(
    [await transfer(1, 2, 3), await transfer(1, 3, 1), await transfer(1, 2, 8)],
    [204, 409, 409],
  );
  assert.deepEqual(await balances(), [7, 3]);
});

test("a timeout rolls it back", async () => {
  await client.query("begin; select from accounts where id = 2 for update");
  assert.equal(await transfer(1, 2, 1), 503);
  await client.query("rollback");
  assert.deepEqual(await balances(), [7, 3]);
});

test.run();
