// One process for each supported client, all on one real store.
import assert from "node:assert/strict";
import { join } from "node:path";
import { Redis } from "ioredis";
import { test } from "uvu";
import { eventually, send } from "../support/http.mjs";
import { launch } from "../support/process.mjs";
import { startRedis } from "./redis.mjs";

let store = await startRedis();
const script = join(import.meta.dirname, "limited-server.mjs");
const servers = await Promise.all(
  ["ioredis", "iovalkey", "redis"].map((name) =>
    launch(process.execPath, [script, name, String(store.port)]),
  ),
);

let keys = 0;
const newKey = () => `secret-${keys++}`;
const get = ({ port }, name, key) => send(port, `/${name}`, { headers: { "x-key": key } });
const reports = (server, name) => server.output().split(`rate limit "${name}" failed`).length - 1;

async function statuses(server, name, count, key = newKey()) {
  const seen = [];
  while (seen.length < count) seen.push((await get(server, name, key)).status);
  return seen;
}

/** Checks every choice of `whenDown` on every server, during an outage that is the `nth`. */
function checkOutage(nth) {
  const expected = { memory: [204, 204, 429], allow: [204, 204, 204], refuse: [503, 503, 503] };
  async function check(server, name) {
    assert.deepEqual(await statuses(server, name, 3), expected[name], name);
    await eventually(() => reports(server, name) >= nth);
    assert.equal(reports(server, name), nth);
  }
  return Promise.all(servers.flatMap((server) => Object.keys(expected).map((name) => check(server, name))));
}

/** Waits until each limiter of each server sees what another server has counted. */
async function untilShared() {
  for (const [index, server] of servers.entries()) {
    for (const name of ["memory", "allow", "refuse"]) {
      await eventually(async () => {
        const key = newKey();
        await statuses(servers.at(index - 1), name, 2, key);
        return (await get(server, name, key)).status === 429;
      });
    }
  }
}

test.after(() => Promise.all([store, ...servers].map(({ stop }) => stop())));

test("concurrent requests to several processes share one exact count", async () => {
  const key = newKey();
  const answers = await Promise.all(Array.from({ length: 30 }, (_, i) => get(servers[i % 3], "shared", key)));
  const refused = answers.filter(({ status }) => status !== 204);
  assert.equal(refused.length, 20);
  for (const { status, headers } of refused) {
    assert.equal(status, 429);
    assert.ok(headers["retry-after"] > 500 && headers["retry-after"] <= 600);
  }
  assert.equal((await get(servers[0], "shared", newKey())).status, 204);
  assert.equal((await get(servers[0], "other", key)).status, 204);
});

test("the store's entries expire, and do not hold the key itself", async () => {
  const client = new Redis(store.port, "127.0.0.1");
  try {
    const names = await client.keys("*");
    assert.equal(names.length, 3);
    for (const name of names) {
      assert.match(name, /^rate-limit:(?:shared|other):(?!secret)[\w-]{22}$/);
      assert.ok((await client.ttl(name)) > 0);
    }
  } finally {
    client.disconnect();
  }
});

test("a store that hangs counts as down, until it answers again", async () => {
  store.child.kill("SIGSTOP");
  try {
    await checkOutage(1);
  } finally {
    store.child.kill("SIGCONT");
  }
  await untilShared();
});

test("a store that stops counts as down, until it is restarted", async () => {
  await store.stop();
  await checkOutage(2);
  store = await startRedis(store.port);
  await untilShared();
});

test.run();
