// The server that limits.mjs measures. It tells its parent the CPU time and the peak memory that it has used.
import { once } from "node:events";
import { createServer } from "node:http";
import { Writable } from "node:stream";
import { pipeline } from "node:stream/promises";
import { createRequire } from "node:module";

// bench/ is a package of its own, so the name is resolved from the one above it.
const load = createRequire(new URL("../package.json", import.meta.url));
const { body, header, or, path, query, reply, serve } = load("weft-http");
const { file } = load("weft-http/fs");
const { multipart } = load("weft-http/multipart");
const { ws } = load("weft-http/ws");

const { bigFile, size, pause, bare, schemas } = JSON.parse(process.argv[2]);
const { users, tree } = load(schemas);
const anything = { "~standard": { version: 1, vendor: "bench", validate: (value) => ({ value }) } };
const ok = () => "ok";

/** Takes `source` to its end, pausing for `pause` ms after every MiB. */
async function drain(source) {
  let total = 0;
  function write(chunk, _, done) {
    const crosses = (total + chunk.length) >> 20 !== total >> 20;
    total += chunk.length;
    if (pause && crosses) setTimeout(done, pause);
    else done();
  }
  await pipeline(source, new Writable({ write }));
  return total;
}

async function drainFiles(parts) {
  let total = 0;
  for await (const part of parts) total += await drain(part.stream());
  return total;
}

async function* generated() {
  for (let sent = 0; sent < size; sent += 65_536) yield Buffer.alloc(65_536, 97);
}

async function acknowledge(socket) {
  for await (const message of socket) await socket.send(String(message.length));
}

const api = or(
  path("query").and(query(anything)).map(ok),
  path("headers").and(header.all()).map(ok),
  path("json").and(body.json(anything)).map(ok),
  path("users").and(body.json(users)).map(ok),
  path("tree").and(body.json(tree)).map(ok),
  path("form").and(body.form(anything)).map(ok),
  path("bytes").and(body.bytes()).map(ok),
  path("parts")
    .and(multipart(anything, { maxParts: Infinity }))
    .map(ok),
  path("socket")
    .and(ws())
    .map(({ accept }) => accept(acknowledge)),
  path("upload").and(body.stream()).map(drain),
  path("files").and(multipart()).map(drainFiles),
  path("generated").map(() => reply.stream(generated())),
  path("file").and(file(bigFile)),
);

/** The least that a server can do to parse a JSON body. */
async function serveBare() {
  const server = createServer((req, res) => {
    const chunks = [];
    req.on("data", (chunk) => chunks.push(chunk));
    req.on("end", () => {
      if (req.url === "/json") JSON.parse(Buffer.concat(chunks).toString());
      res.end("ok");
    });
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  return server.address();
}

const limits = { bodySize: Infinity, jsonDepth: 1000 };
const server = await (bare ? serveBare() : serve(api, { port: 0, http2: true, limits }));
process.on("message", () => {
  const { userCPUTime, systemCPUTime, maxRSS } = process.resourceUsage();
  process.send({ cpuMs: (userCPUTime + systemCPUTime) / 1000, peakMiB: maxRSS / 1024 });
});
process.on("disconnect", () => process.exit());
process.send(server.port);
