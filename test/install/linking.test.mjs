// The CommonJS that Node loads is linked from the runtime's modules, so the names of its files say little.
import assert from "node:assert/strict";
import { readdirSync, readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import { test } from "uvu";
import { ROOT, run } from "../support/project.mjs";

const RUNTIME = join(ROOT, "dist/runtime");

/** The modules that went into a file, from the comment that the linker puts above each. */
const modulesIn = (file) =>
  [...readFileSync(file, "utf8").matchAll(/^\/\/ ?(?:#region )?dist\/module\/(\S+)$/gm)].map(
    ([, name]) => name,
  );

test("each module is linked once, so that the subpaths share its classes and state", () => {
  const files = readdirSync(RUNTIME, { recursive: true }).filter((name) => name.endsWith(".js"));
  const modules = files.flatMap((name) => modulesIn(join(RUNTIME, name)));
  assert.ok(modules.includes("errors/rejection.js"));
  assert.deepEqual(modules, [...new Set(modules)]);
});

for (const [entry, folders] of [
  ["weft-http", /^(?:decorators|fs|jose|jwt|multipart|openapi|rate-limit|session|sse|test|trace|ws)\//],
  ["weft-http/decorators", /^(?:fs|jose|jwt|multipart|openapi|rate-limit|session|sse|test|trace|ws)\//],
]) {
  test(`${entry} loads no module of another subpath`, async () => {
    const script = `require("${entry}"); console.log(JSON.stringify(Object.keys(require.cache)));`;
    const modules = JSON.parse((await run(process.execPath, ["-e", script], ROOT)).output).flatMap(modulesIn);
    assert.ok(modules.includes("errors/rejection.js"));
    assert.deepEqual(
      modules.filter((name) => folders.test(name)),
      [],
    );
  });
}

test("functions and classes keep the names that they have in the source", () => {
  const require = createRequire(import.meta.url);
  const subpaths = Object.entries(require("weft-http/package.json").exports).filter(
    ([, { module }]) => module,
  );
  const values = new Set(subpaths.map(([subpath]) => require(`weft-http${subpath.slice(1)}`)));
  for (const value of values) Object.values(Object(value)).forEach((member) => values.add(member));
  const names = [...values].filter((value) => typeof value === "function").map(({ name }) => name);
  assert.deepEqual(
    names.filter((name) => name.includes("$")),
    [],
  );
  assert.ok(["ws", "optional", "HttpError"].every((name) => names.includes(name)));
});

test.run();
