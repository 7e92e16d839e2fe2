// Compiles the manual's blocks that import this folder's packages. They are marked "ts services".
import assert from "node:assert/strict";
import { readdirSync, readFileSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { test } from "uvu";
import { Project, ROOT } from "../support/project.mjs";

const blocks = readdirSync(join(ROOT, "docs"), { recursive: true })
  .filter((name) => name.endsWith(".md"))
  .flatMap((name) => {
    const found = readFileSync(join(ROOT, "docs", name), "utf8").matchAll(/^```ts services\n(.*?)^```/gms);
    return [...found].map(([, code], index) => [`src/${name}/${index}.ts`, code]);
  });

const CLIENTS = `
  import { Redis } from "iovalkey";
  import { createClient, createCluster } from "redis";
  import type { RedisClient } from "weft-http/rate-limit";
  export const clients: RedisClient[] = [new Redis(), createClient(), createCluster({ rootNodes: [] })];
  // @ts-expect-error A URL is not a client.
  clients.push("redis://localhost");`;

test("the blocks compile, and each Redis client has the type of a store's", async () => {
  assert.ok(blocks.length > 0);
  const project = new Project(
    { ...Object.fromEntries(blocks), "src/clients.ts": CLIENTS },
    { backend: "ts7" },
  );
  const { devDependencies } = JSON.parse(readFileSync(join(import.meta.dirname, "package.json"), "utf8"));
  for (const name of new Set(Object.keys(devDependencies).map((each) => each.split("/")[0]))) {
    symlinkSync(
      join(import.meta.dirname, "node_modules", name),
      project.path(`node_modules/${name}`),
      "junction",
    );
  }
  await project.build();
});

test.run();
