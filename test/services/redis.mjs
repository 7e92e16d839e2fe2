// A real Redis or Valkey server on loopback.
import { quietPort } from "../deploy/nginx.mjs";
import { eventually } from "../support/http.mjs";
import { start } from "../support/process.mjs";
import { temporaryFolder } from "../support/project.mjs";
import { findProgram } from "./programs.mjs";

const PROGRAM = findProgram({
  names: ["valkey-server", "redis-server"],
  debian: "redis-server",
  conda: "valkey-server",
});

/** Starts an empty server. Pass the `port` of one that was stopped to restart it. */
export async function startRedis(port) {
  port ??= await quietPort();
  const args = ["--bind", "127.0.0.1", "--port", String(port), "--save", ""];
  const server = start(PROGRAM, args, { cwd: temporaryFolder() });
  await eventually(() => {
    if (!server.running()) throw new Error(`${PROGRAM} did not start:\n${server.output()}`);
    return /Ready to accept connections/.test(server.output());
  });
  return { ...server, port };
}
