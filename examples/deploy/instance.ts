// One process of a service that restarts without losing a request. See docs/guides/deployment.md.
// curl --json '{"item":"Tea"}' http://127.0.0.1:3030/orders
import cluster from "node:cluster";
import { setTimeout as sleep } from "node:timers/promises";
import { body, reject, route, serve } from "weft-http";

const { HOST = "127.0.0.1", PORT = 3030, NOTICE_MS = 1000, DRAIN_MS = 1000 } = process.env;
let stopping = false;

const live = route`GET /live`.map(() => "live");
const ready = route`GET /ready`.andThen(() => (stopping ? reject(503, "Stopping.") : "ready"));
const order = (route`POST /orders` & body.json<{ item: string }>()).map(async ({ item }) => {
  await sleep(5); // Stands for a database.
  return { item, pid: process.pid };
});

const server = await serve(live | ready | order, { host: HOST, port: Number(PORT) });

async function close(): Promise<void> {
  await server.close({ drain: Number(DRAIN_MS) });
  // A worker's channel to its primary would keep it alive.
  cluster.worker?.disconnect();
}

// The port is about to close. Go on serving until the load balancer has seen /ready fail.
process.on("SIGTERM", () => {
  stopping = true;
  setTimeout(close, Number(NOTICE_MS));
});

// From cluster.ts: another worker has taken over, so the service is still ready.
process.on("SIGUSR2", close);

if (cluster.isPrimary) console.log(`Listening on ${server.url}`);
