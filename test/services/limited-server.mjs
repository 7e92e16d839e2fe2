// A server with shared rate limits. Its arguments are the client package and the store's port.
import { header, or, serve } from "weft-http";
import { rateLimit } from "weft-http/rate-limit";
import { at } from "../support/filters.mjs";

const [name, port] = process.argv.slice(2);
const url = `redis://127.0.0.1:${port}`;
const { Redis, createClient } = await import(name);
const client = name === "redis" ? createClient({ url }) : new Redis(url);
client.on("error", () => {});
if (name === "redis") await client.connect();

function limited(name, limit, store) {
  const options = { limit, seconds: 600, key: header("x-key"), store: { client, name, ...store } };
  return at(`GET /${name}`).with(rateLimit(options));
}

// Long enough that a busy machine does not look like an outage.
const patient = { timeout: 15_000 };
const api = or(
  limited("shared", 10, patient),
  limited("other", 10, patient),
  limited("memory", 2),
  limited("allow", 2, { whenDown: "allow" }),
  limited("refuse", 2, { whenDown: "refuse" }),
);
const server = await serve(api, { port: 0, onError: (error) => console.log(error.message) });
console.log(`Listening on ${server.url}`);
