// Checks what every fault must leave as it was: the process, other requests, descriptors and timers.
import assert from "node:assert/strict";
import { readdirSync } from "node:fs";
import { path } from "weft-http";
import { eventually, withServer } from "../support/http.mjs";
import { certificates } from "../support/transport.mjs";
import { ask, begin } from "./clients.mjs";

/** What would have ended the process. A warning counts, since Node gives one where it closes a forgotten file. */
const escaped = [];
for (const event of ["uncaughtException", "unhandledRejection", "warning"]) {
  process.on(event, (error) => escaped.push([event, error]));
}

// Node's own list of active resources leaves out the timers that do not keep the process alive.
const timers = new Set();
// All bodies share one interval, which ends up to a second after the last. Waiting for that in each test is slow.
const sweeps = new Set();
for (const name of ["setTimeout", "setInterval"]) {
  const real = globalThis[name];
  globalThis[name] = (...args) => {
    const timer = real(...args);
    (name === "setInterval" && args[1] <= 1000 ? sweeps : timers).add(timer);
    return timer;
  };
}

function held() {
  for (const timer of timers) if (timer._destroyed) timers.delete(timer);
  return { descriptors: readdirSync("/dev/fd").length, timers: timers.size };
}

/** Waits for `condition`, but not once the process would have ended. */
export async function until(condition, describe) {
  await eventually(() => escaped.length > 0 || condition(), describe);
  assert.deepEqual(escaped.splice(0), []);
}

export const untilSweepsEnd = () => until(() => [...sweeps].every((timer) => timer._destroyed));

/**
 * Serves `filter` while `use` provokes faults, through `client` or through others that `connect` makes. A
 * bystander's request is open all that time, on the same connection for HTTP/2. What the faults held must be
 * released while the server still runs, since closing it would hide a leak.
 */
export function watching(protocol, filter, use, options = {}) {
  let release;
  const bystander = path("bystander").map(() => new Promise((resolve) => (release = resolve)));
  const api = bystander.or(path("next").map(() => "Served.")).or(filter);

  async function watch(server) {
    const before = held();
    const clients = [];
    const connect = () => clients[clients.push(protocol.connect(server.port)) - 1];
    try {
      const client = connect();
      const waiting = begin(client, "/bystander");
      await until(() => release);
      await use({ ...server, client, connect });
      release("Unharmed.");
      assert.deepEqual(await waiting.outcome(), { status: 200, text: "Unharmed." });
      assert.deepEqual(await ask(client, "/next"), { status: 200, text: "Served." });
    } finally {
      for (const client of clients) client.close();
    }
    await until(
      () => Object.entries(held()).every(([kind, count]) => count <= before[kind]),
      () => `Held ${JSON.stringify(before)} before, and ${JSON.stringify(held())} after.`,
    );
  }

  const tls = protocol.isSecure ? certificates().tls : undefined;
  return withServer(api, watch, { http2: true, tls, ...options });
}
