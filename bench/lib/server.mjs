// Starts a server on the first core, and reads what it has used from /proc.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { setTimeout as sleep } from "node:timers/promises";

export const BENCH = join(import.meta.dirname, "..");

const installed = (path) => join(BENCH, "node_modules", path);

/** `rivals` are the servers that ours is compared with by both methods. */
export const RUNTIMES = {
  node: {
    command: [process.execPath],
    servers: ["weft", "fastify", "idled", "hono", "h3", "express", "node", "tuned"],
    rivals: ["fastify", "idled"],
  },
  bun: {
    command: [installed("bun/bin/bun.exe"), "--no-install"],
    servers: ["weft", "fetch", "elysia", "hono"],
    rivals: ["elysia", "hono"],
  },
  deno: {
    command: [installed("deno/deno"), "run", "--allow-net=127.0.0.1", "--allow-read", "--allow-env"],
    servers: ["weft", "fetch", "hono"],
    rivals: ["hono"],
  },
};

const SCRIPTS = {
  weft: "dist/server.js",
  fetch: "servers/fetch.mjs",
  tuned: "servers/node.mjs",
  idled: "servers/fastify.mjs",
};
const ENV = { NODE_ENV: "production", DO_NOT_TRACK: "1", DENO_NO_UPDATE_CHECK: "1" };

/** /proc counts CPU time in hundredths of a second. */
const TICK_MICROSECONDS = 10_000;

/** Microseconds of CPU time so far in all threads, and resident bytes. */
function usageOf(pid) {
  const fields = readFileSync(`/proc/${pid}/stat`, "utf8").split(") ").at(-1).split(" ");
  const [user, system] = fields.slice(11, 13).map((ticks) => ticks * TICK_MICROSECONDS);
  const rss = /^VmRSS:\s+(\d+)/m.exec(readFileSync(`/proc/${pid}/status`, "utf8"))[1] * 1024;
  return { user, system, rss };
}

export async function start(runtime, name, app) {
  const script = join(BENCH, SCRIPTS[name] ?? `servers/${name}.mjs`);
  const flags = name === "idled" ? ["--expose-gc"] : [];
  const child = spawn("taskset", ["-c", "0", ...RUNTIMES[runtime].command, ...flags, script, app, name], {
    cwd: BENCH,
    stdio: ["pipe", "pipe", "inherit"],
    env: { ...process.env, ...ENV },
  });
  const exited = once(child, "exit");
  const failed = exited.then(([code]) => Promise.reject(new Error(`The ${name} server ended with ${code}.`)));
  const [port] = await Promise.race([once(createInterface(child.stdout), "line"), failed]);
  return {
    url: `http://127.0.0.1:${port}`,
    usage: () => usageOf(child.pid),
    /** Makes the "idled" server collect its garbage, as V8 does in a process that has nothing to do. */
    async collect() {
      await sleep(500);
      child.kill("SIGUSR2");
      await sleep(500);
    },
    async stop() {
      child.kill("SIGKILL");
      await exited;
    },
  };
}
