import { executionAsyncResource } from "node:async_hooks";

export const ORIGIN = "https://app.example";
export const TOKEN = "4f9d2c7a61b84e03";
export const ROUTES = 1000;

export const SESSIONS = new Map([[TOKEN, { id: 1, name: "Ada" }]]);

/** 200 bytes as JSON. */
export const NEW_USER = {
  name: "Ada Lovelace",
  email: "ada.lovelace@example.com",
  age: 36,
  active: true,
  tags: ["mathematics", "engines", "poetry"],
  address: { street: "12 St James's Square", city: "London", zip: "SW1Y 4JH" },
};

export const LIST = Array.from({ length: 100 }, (_, id) => ({
  id,
  name: `Item ${id}`,
  price: id + 0.5,
  inStock: id % 3 > 0,
}));

/** A log sink that only keeps the latest entry, so that building the entry cannot be optimised away. */
export function sink(entry) {
  sink.latest = entry;
}

/** Tells the benchmark the port. The process ends if the benchmark does. */
export function ready(port) {
  // Left to chance, an idle collection slows some servers and not others: see runtime/server/keep-tick.ts.
  const name = process.argv[3];
  if (name === "idled") process.on("SIGUSR2", () => [1, 2, 3].forEach(() => globalThis.gc()));
  else if (name !== "weft" && !globalThis.Bun && !globalThis.Deno)
    process.nextTick(() => (ready.tick = executionAsyncResource()));
  process.stdin.on("end", () => process.exit()).resume();
  console.log(String(port));
}

/** Serves a fetch handler with the server of Bun or Deno. */
export function serveFetch(fetch) {
  const { Bun, Deno } = globalThis;
  const address = { hostname: "127.0.0.1", port: 0 };
  if (Bun) ready(Bun.serve({ ...address, fetch }).port);
  else Deno.serve({ ...address, onListen: ({ port }) => ready(port) }, fetch);
}
