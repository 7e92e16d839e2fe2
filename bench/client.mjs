// Type-checks a client of the 500-route API, beside Hono's `hc` on the same API. Each client calls every tenth route.
// Ours reads the generated types; Hono's infers them from the server, as its docs show first.
import assert from "node:assert/strict";
import { symlinkSync } from "node:fs";
import { join } from "node:path";
import { Project, ROOT, tsconfig } from "../test/support/project.mjs";
import { honoApp, honoProject, timed, weftApp } from "./lib/projects.mjs";
import { interleave, median, ratios, round } from "./lib/stats.mjs";

const ROUTES = 500;
const CALLED = Array.from({ length: ROUTES / 10 }, (_, index) => index * 10);
const COMMAND = join(ROOT, "dist/transformer/hosts/cli/index.js");
const COMPILERS = { "TypeScript 5": "typescript", "TypeScript 7": "@typescript/native" };

/** A project for the browser. */
const configOf = (name) =>
  tsconfig(
    { lib: ["es2023", "dom"], types: [], plugins: undefined, noEmit: true, rootDir: "." },
    { include: [`web/${name}.ts`] },
  );

/** The call with a wrong body fails the check unless the types are really there. */
function clientOf(start, call, read) {
  const functions = CALLED.map(
    (n) => `export async function call${n}(): Promise<number | undefined> {
      const reply = await ${call(n, "1")};
      return ${read};
    }`,
  );
  return `${start}\n${functions.join("\n")}\n// @ts-expect-error\n${call(0, '"1"')};\n`;
}

const weftClient = (cast) =>
  clientOf(
    `import createClient from "openapi-fetch";
  import type { paths, StrictClient } from "./api.js";
  const client = createClient<paths>()${cast};`,
    (n, count) =>
      `client.POST("/r${n}/{id}", { params: { path: { id: 1 } }, body: { name: "a", count${n}: ${count} } })`,
    "reply.data?.count",
  );

const HONO_CLIENT = clientOf(
  `import { hc } from "hono/client";
  import type { api } from "../src/api.js";
  const client = hc<typeof api>("/");`,
  (n, count) => `client.r${n}[":id"].$post({ param: { id: "1" }, json: { name: "a", count${n}: ${count} } })`,
  "reply.ok ? (await reply.json()).count : undefined",
);

export async function projects() {
  const weft = new Project(
    {
      "src/api.ts": weftApp(ROUTES),
      "web/main.ts": weftClient(" as StrictClient"),
      "web/plain.ts": weftClient(""),
      "main.json": configOf("main"),
      "plain.json": configOf("plain"),
    },
    { backend: "ts7" },
  );
  symlinkSync(join(ROOT, "node_modules/openapi-fetch"), weft.path("node_modules/openapi-fetch"));
  const { code, output } = await weft.node(COMMAND, "client", "src/api.ts", "--out", "web/api.d.ts");
  assert.equal(code, 0, output);
  const hono = honoProject({
    "src/api.ts": honoApp(ROUTES),
    "web/main.ts": HONO_CLIENT,
    "main.json": configOf("main"),
  });
  return { weft, hono };
}

export async function client({ rounds = 5 }) {
  const { weft, hono } = await projects();
  const results = {};
  for (const [name, compiler] of Object.entries(COMPILERS)) {
    const check = (project, config) =>
      timed(() => project.node(join(ROOT, "node_modules", compiler, "bin/tsc"), "-p", config));
    const seconds = await interleave(rounds, {
      weft: check(weft, "main.json"),
      plain: check(weft, "plain.json"),
      hono: check(hono, "main.json"),
    });
    results[name] = {
      seconds: Object.fromEntries(Object.entries(seconds).map(([name, each]) => [name, round(median(each))])),
      againstHono: ratios(seconds.weft, seconds.hono),
      plainAgainstHono: ratios(seconds.plain, seconds.hono),
    };
  }
  return results;
}
