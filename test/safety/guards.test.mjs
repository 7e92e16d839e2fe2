// Every way to write a request, against a guard that stands before a route or a directory.
import assert from "node:assert/strict";
import { join } from "node:path";
import fc from "fast-check";
import { test } from "uvu";
import { and, auth, get, host, path, reply, service } from "weft-http";
import { dir } from "weft-http/fs";
import { ws } from "weft-http/ws";
import { put, root } from "../fs/site.mjs";
import { fuzz, pick, soup, spellingOf } from "../fuzz/fuzz.mjs";
import { ask, open, withServer } from "../support/http.mjs";
import { withHttp2 } from "../support/transport.mjs";

put("admin/plan.txt", "plan");
put("admin/index.html", "plan");

const KEY = { authorization: "Bearer key" };
const UPGRADE = {
  connection: "Upgrade",
  upgrade: "websocket",
  "sec-websocket-version": "13",
  "sec-websocket-key": "AAAAAAAAAAAAAAAAAAAAAA==",
};

const admin = path("admin").and(auth.bearer((token) => token === "key"));
const files = admin.and(dir(join(root, "admin")));

/** A header marks what must stay behind the guard, since the answer to HEAD has no body. */
const marked = (answer) => answer.withHeader("x-guarded", "yes");
const report = and(path("report"), get(), path.end()).map(() => marked(reply()));
const feed = and(path("feed"), path.end(), ws()).map(({ accept }) => marked(accept(() => {})));
const everything = dir(root, { dotfiles: true }).map((found) =>
  found.path.startsWith(join(root, "admin")) ? marked(found) : found,
);
const site = admin.and(report.or(feed).or(dir(join(root, "admin")).map(marked))).fallback(everything);

const name = (text) => fc.oneof({ weight: 4, arbitrary: spellingOf(text) }, spellingOf(text.toUpperCase()));
const mostly = (usual, ...odd) => fc.oneof({ weight: 2, arbitrary: pick(usual) }, pick(...odd));
const slash = mostly("/", "//", "/./", "/%2e/", "/docs/../", "/docs/%2E%2e/", "/%2f", "/\\", "/;/");
const target = fc
  .tuple(
    slash,
    name("admin"),
    fc.oneof(slash, pick("%2f", "%2F", "%252f", "\\", "%5c", "./", "%20/", "%00/", ";a/")),
    pick("plan.txt", "index.html", "", "report", "feed").chain(name),
    fc.oneof(pick(""), soup([..."/.?#;", "%00", "%20"], 2)),
  )
  .map((parts) => parts.join(""));

/** The head of the answer, to a request that no client has tidied. */
async function overHttp1(port, line, headers) {
  const fields = Object.entries({ host: "own", connection: "close", ...headers });
  const { socket, write, closed } = await open(port);
  socket.once("data", () => socket.destroy());
  write(`${line} HTTP/1.1\r\n${fields.map((field) => `${field.join(": ")}\r\n`).join("")}\r\n`);
  return closed;
}

test("the key opens each route, so the mark is there to be found", () =>
  withServer(site, async ({ port }) => {
    for (const [line, headers] of [
      ["GET /admin/plan.txt"],
      ["GET /admin/"],
      ["HEAD http://own/%61dmin/report/"],
      ["GET /admin/feed", UPGRADE],
    ]) {
      assert.match(await overHttp1(port, line, { ...headers, ...KEY }), /x-guarded/, line);
      assert.match(await overHttp1(port, line, headers), /^HTTP\/1.1 401/, line);
    }
  }));

const method = mostly("GET", "HEAD", "HEAD", "OPTIONS", "POST");

test("HTTP/1.1: no spelling, form of target, method or upgrade gets past", () =>
  withServer(site, async ({ port, errors }) => {
    const start = mostly("", "http://own", "HTTP://a@own:80", "ws://own", "http://", "http:", "//own", "*");
    const headers = pick({}, UPGRADE, { connection: "Upgrade", upgrade: "h2c" });
    await fuzz(method, start, target, headers, async (verb, origin, path, fields) => {
      const answer = await overHttp1(port, `${verb} ${origin}${path}`, fields);
      // In "http://admin/", the name is a host, and the answer is the open home page.
      assert.match(answer, /^HTTP\/1.1 (?:200|40[0145])/);
      assert.doesNotMatch(answer, /x-guarded/);
    });
    assert.deepEqual(errors, []);
  }));

test("HTTP/2 and fetch: the same", () =>
  withHttp2(site, ({ ask }) => {
    const { fetch } = service(site);
    return fuzz(method, target, async (verb, path) => {
      const { status } = await ask({ ":method": verb, ":path": path });
      assert.match(String(status), /40[0145]/);
      const response = await fetch(new Request(`http://own${path}`, { method: verb }));
      assert.equal(response.headers.get("x-guarded"), null);
      await response.body?.cancel();
    });
  }));

// docs/guides/security.md warns of the gaps.
test("a guard covers its own alternative only", async () => {
  assert.equal((await ask(files.or(dir(root)), "/admin/plan.txt")).text, "plan");
  assert.equal((await ask(admin.and(report).fallback(dir(root)), "/admin/plan.txt")).text, "plan");
  const internal = path("admin")
    .and(host.exact("internal"))
    .and(dir(join(root, "admin")));
  assert.equal((await ask(internal.fallback(dir(root)), "/admin/plan.txt")).text, "plan");
  assert.equal((await ask(files.or(dir(join(root, "docs"))), "/admin/plan.txt")).status, 401);
  assert.equal((await ask(files.fallback(dir(root)), "/admin/plan.txt")).status, 401);
});

test.run();
