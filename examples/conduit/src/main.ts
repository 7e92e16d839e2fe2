import { log, serve } from "weft-http";
import { api } from "./api.js";
import { db } from "./database.js";
import { migrate } from "./migrations.js";

await migrate();
const server = await serve(api.with(log()), {
  host: process.env.HOST,
  port: Number(process.env.PORT ?? 3030),
});
console.log(`Listening on ${server.url}`);

for (const signal of ["SIGINT", "SIGTERM"])
  process.once(signal, () => server.close().then(() => db.destroy()));
