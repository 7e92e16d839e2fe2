// Measures that cost grows in step with a request's size, and that a 1 GiB transfer runs in bounded memory.
// `node bench/limits.mjs` runs all of it, after `npm run build`; the argument `growth` or `transfers` runs one half.
// The argument `json` compares a large JSON object with a bare Node server, to tell our cost from V8's.
import assert from "node:assert/strict";
import { fork } from "node:child_process";
import { once } from "node:events";
import { truncateSync } from "node:fs";
import { Agent, request } from "node:http";
import { connect } from "node:http2";
import { setTimeout as sleep } from "node:timers/promises";
import { gzipSync } from "node:zlib";
import { WebSocket } from "ws";
import { Project } from "../test/support/project.mjs";
import { median } from "./lib/stats.mjs";

const MIB = 1024 ** 2;
const GIB = 1024 ** 3;
const HEAP_MB = 64;
const ROUNDS = 5;
/** Milliseconds for which a slow reader stops after each MiB. */
const PAUSE = 5;

const SCHEMAS = `import { schema, type Int } from "weft-http";
type User = { id: Int; name: string; tags: string[]; address: { zip: string } };
type Tree = { next?: Tree; a: string } | { next?: Tree; b: string };
export const users = schema<User[]>();
export const tree = schema<Tree>();`;

const project = new Project({ "src/schemas.ts": SCHEMAS, "big.bin": "" }, { type: "commonjs" });
await project.build();
const bigFile = project.path("big.bin");
truncateSync(bigFile, GIB);

/** A fresh process for each figure, since peak memory never goes down. */
async function withServer(pause, use, bare = false) {
  const options = JSON.stringify({
    bigFile,
    size: GIB,
    pause,
    bare,
    schemas: project.path("dist/schemas.js"),
  });
  const execArgv = [`--max-old-space-size=${HEAP_MB}`];
  const child = fork(new URL("limits-server.mjs", import.meta.url), [options], { execArgv });
  const [port] = await once(child, "message");
  async function usage() {
    child.send("usage");
    return (await once(child, "message"))[0];
  }
  try {
    return await use(port, usage);
  } finally {
    if (child.connected) child.disconnect();
  }
}

function printRow(...cells) {
  console.log(`| ${cells.join(" | ")} |`);
}

const agent = new Agent({ keepAlive: true });
const list = (count, make) => Array.from({ length: count }, (_, index) => make(index));
const pairs = (count) => list(count, (index) => `k${index}=v`).join("&");
const FORM_DATA = { "content-type": "multipart/form-data; boundary=bound" };
const partHead = (rest) => `--bound\r\nContent-Disposition: form-data; name=${rest}\r\n\r\n`;
const users = (count) =>
  JSON.stringify(
    list(count, (id) => ({ id, name: `User ${id}`, tags: ["a", "b"], address: { zip: "75001" } })),
  );

/** All entries have one length, so that ten times the keys is also ten times the bytes. */
const wideObject = (count) =>
  JSON.stringify(Object.fromEntries(list(count, (index) => [`k${100_000 + index}`, 100_000 + index])));

/** Gives a function that sends the request once. An array as the body goes in chunks. */
function http(path, body, headers) {
  const chunks = [body ?? []].flat().map((chunk) => Buffer.from(chunk));
  return (port) => async () => {
    const outgoing = request({
      host: "127.0.0.1",
      port,
      path,
      headers,
      agent,
      method: body ? "POST" : "GET",
    });
    for (const chunk of chunks.slice(0, -1)) outgoing.write(chunk);
    const [response] = await once(outgoing.end(chunks.at(-1)), "response");
    assert.equal((await response.toArray()).join(""), "ok");
  };
}

function message(size) {
  const bytes = Buffer.alloc(size);
  return async (port) => {
    const socket = new WebSocket(`ws://127.0.0.1:${port}/socket`);
    await once(socket, "open");
    return () => Promise.all([once(socket, "message"), socket.send(bytes)]);
  };
}

/** What grows, its usual amount, and the request for an amount. */
const SHAPES = [
  ["JSON records, validated", 1000, (n) => http("/users", users(n))],
  [
    "Levels of a union, validated",
    100,
    (n) => http("/tree", `${'{"b":"","next":'.repeat(n - 1)}{"b":""}${"}".repeat(n - 1)}`),
  ],
  ["JSON records, gzipped", 1000, (n) => http("/json", gzipSync(users(n)), { "content-encoding": "gzip" })],
  ["JSON keys in one object", 5000, (n) => http("/json", wideObject(n))],
  ["Query keys", 100, (n) => http(`/query?${pairs(n)}`)],
  ["Headers", 100, (n) => http("/headers", undefined, Object.fromEntries(list(n, (i) => [`x-${i}`, "v"])))],
  ["Form keys", 1000, (n) => http("/form", pairs(n))],
  ["Escapes in a form", 30_000, (n) => http("/form", `a=${"%41".repeat(n)}`)],
  ["Body bytes", 100_000, (n) => http("/bytes", Buffer.alloc(n))],
  [
    "Chunks of one byte",
    1000,
    (n) =>
      http(
        "/bytes",
        list(n, () => "a"),
      ),
  ],
  [
    "Multipart fields",
    100,
    (n) => http("/parts", `${list(n, (i) => `${partHead(`k${i}`)}v\r\n`).join("")}--bound--`, FORM_DATA),
  ],
  [
    "Multipart file bytes",
    100_000,
    (n) => http("/parts", `${partHead("a; filename=a")}${"a".repeat(n)}\r\n--bound--`, FORM_DATA),
  ],
  ["WebSocket message bytes", 100_000, message],
];

/** The server's peak memory above idle after one request, and its CPU time a request once it is warm. */
function cost(prepare, bare) {
  async function measure(port, usage) {
    await http("/bytes", "a")(port)();
    const send = await prepare(port);
    const idle = await usage();
    await send();
    const memory = (await usage()).peakMiB - idle.peakMiB;

    async function round() {
      const before = await usage();
      let count = 0;
      for (const end = performance.now() + 200; performance.now() < end; count++) await send();
      return ((await usage()).cpuMs - before.cpuMs) / count;
    }
    const times = [];
    for (let index = 0; index < 2 * ROUNDS; index++) times.push(await round());
    return { memory, time: median(times.slice(ROUNDS)) };
  }
  return withServer(0, measure, bare);
}

/** The servers take turns, so that a change in the machine's load falls on both. */
async function json() {
  const servers = [
    { name: "weft-http", bare: false, one: [], ten: [] },
    { name: "`node:http` and `JSON.parse`", bare: true, one: [], ten: [] },
  ];
  for (let turn = 0; turn < ROUNDS; turn++) {
    for (const { bare, one, ten } of servers) {
      one.push((await cost(http("/json", wideObject(5000)), bare)).time);
      ten.push((await cost(http("/json", wideObject(50_000)), bare)).time);
    }
  }
  printRow("Server", "CPU at 5,000 keys (ms)", "At 50,000", "Ratio", "Range of the ratio");
  printRow(...list(5, () => "-"));
  for (const { name, one, ten } of servers) {
    const ratios = ten.map((time, turn) => time / one[turn]);
    const range = [Math.min(...ratios), Math.max(...ratios)].map((ratio) => ratio.toFixed(1)).join(" to ");
    printRow(name, median(one).toFixed(2), median(ten).toFixed(2), median(ratios).toFixed(1), range);
  }
}

async function growth() {
  printRow("Input", "1×", "CPU at 1× (ms)", "At 10×", "Ratio", "Memory at 1× (MiB)", "At 10×");
  printRow(...list(7, () => "-"));
  for (const [name, usual, make] of SHAPES) {
    const [one, ten] = [await cost(make(usual)), await cost(make(10 * usual))];
    const times = [one.time.toFixed(2), ten.time.toFixed(2), (ten.time / one.time).toFixed(1)];
    printRow(name, usual.toLocaleString("en"), ...times, one.memory.toFixed(1), ten.memory.toFixed(1));
  }
}

function* gibibyte(before = "", after = "") {
  const chunk = Buffer.alloc(65_536, 97);
  if (before) yield before;
  for (let sent = 0; sent < GIB; sent += chunk.length) yield chunk;
  if (after) yield after;
}

/** Each gives the stream to write a request's body to, and a promise of the reply's. */
const PROTOCOLS = {
  "HTTP/1.1"(port, method, path, headers) {
    const outgoing = request({ host: "127.0.0.1", port, method, path, headers, agent });
    return [outgoing, once(outgoing, "response").then(([response]) => response)];
  },
  "HTTP/2"(port, method, path, headers) {
    const session = connect(`http://127.0.0.1:${port}`).on("error", () => {});
    const stream = session.request({ ":method": method, ":path": path, ...headers });
    return [stream, once(stream, "response").then(() => stream)];
  },
};

const upload = (path, headers, before, after) => async (open, port) => {
  const [outgoing, incoming] = open(port, "POST", path, headers);
  for (const chunk of gibibyte(before, after)) if (!outgoing.write(chunk)) await once(outgoing, "drain");
  outgoing.end();
  return Number((await (await incoming).toArray()).join(""));
};

const download = (path) => async (open, port, pause) => {
  const [outgoing, incoming] = open(port, "GET", path);
  outgoing.end();
  let total = 0;
  for await (const { length } of await incoming) {
    if (pause && (total + length) >> 20 !== total >> 20) await sleep(pause);
    total += length;
  }
  return total;
};

const TRANSFERS = [
  ["Upload, `body.stream()`", upload("/upload")],
  ["Upload, `multipart()`", upload("/files", FORM_DATA, partHead("a; filename=a"), "\r\n--bound--")],
  ["Download, `reply.stream`", download("/generated")],
  ["Download, `file`", download("/file")],
];

async function transfers() {
  printRow("1 GiB", "Protocol", "MiB/s", "Memory (MiB)", "Slow reader: MiB/s", "Memory (MiB)");
  printRow(...list(6, () => "-"));
  for (const [name, transfer] of TRANSFERS) {
    for (const [protocol, open] of Object.entries(PROTOCOLS)) {
      const measure = (pause) =>
        withServer(pause, async (port, usage) => {
          const [idle, start] = [await usage(), performance.now()];
          assert.equal(await transfer(open, port, pause), GIB);
          const speed = GIB / MIB / ((performance.now() - start) / 1000);
          return [speed, (await usage()).peakMiB - idle.peakMiB].map((figure) => figure.toFixed(0));
        });
      printRow(name, protocol, ...(await measure(0)), ...(await measure(PAUSE)));
    }
  }
}

const parts = { growth, transfers, json };
const wanted = process.argv.length > 2 ? process.argv.slice(2) : ["growth", "transfers"];
for (const name of wanted) {
  assert.ok(Object.hasOwn(parts, name), `Expected growth, transfers or json, but got ${name}.`);
  await parts[name]();
  console.log();
}
