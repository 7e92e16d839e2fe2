// Every version that the docs claim, beside the packed tarball.
import assert from "node:assert/strict";
import { cpSync, readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { test } from "uvu";
import { install, linkFromCheckout, succeed } from "../install/consumer.mjs";
import { APP, LOOSE, name, STRICT } from "../transformer/hosts/runners/app.mjs";
import { Editor } from "../transformer/hosts/editor/server.mjs";
import { installedProject, packed } from "../support/installed.mjs";
import { parseErrors, ROOT, run, temporaryFolder } from "../support/project.mjs";
import { installNode } from "./nodes.mjs";

const nodes = { 20: await installNode(20), 24: await installNode(24), 26: await installNode(26) };

// Node 24 and 26 keep a compiler's bytecode here between runs.
process.env.NODE_COMPILE_CACHE = temporaryFolder();

/** A build of a few seconds never earns back what V8 spends on inlining, or on growing its heap by steps. */
const SHORT_RUN = ["--no-turbo-inlining", "--min-semi-space-size=32", "--max-semi-space-size=32"];
const compile = (major, args, { dir }) => run(nodes[major], [...SHORT_RUN, ...args], dir);

let installed;

/** One project changes its tools from test to test, so that npm resolves and unpacks the rest once. */
async function withTools(devDependencies, files) {
  if (installed) {
    for (const name of ["src", "dist", "test", "vite.config.js", "node_modules/typescript"]) {
      rmSync(installed.path(name), { recursive: true, force: true });
    }
    const manifest = JSON.parse(installed.read("package.json"));
    installed.write({ "package.json": { ...manifest, devDependencies }, ...files });
    await succeed("npm", ["install", "--prefer-offline", "--no-audit", "--no-fund"], installed.dir);
  } else {
    const tools = Object.entries(devDependencies).map((entry) => entry.join("@"));
    installed = await install([packed()], tools, files);
  }
  return installed;
}

const MAIN = `
import { route, routes, serve } from "weft-http";
import { openapi } from "weft-http/openapi";
import { api as chained } from "./notations/chain.js";
import { Shop } from "./notations/decorators.js";
import { api as operators } from "./notations/operators.js";

const api = (route\`/o/..\` & operators) | (route\`/c/..\` & chained) | (route\`/d/..\` & routes(new Shop()));
const document = route\`GET /document\`.map(() => openapi(api, { title: "Test", version: "1" }));
const twice = route("GET /twice/{n:int}").map((n) => n * 2);
console.log((await serve(api | document | twice, { port: 0 })).url);
`;
const WRONG = 'import { body, route } from "weft-http";\nroute`/:id`;\nbody.json<{ f(): void }>();';

async function serving(project, major, use) {
  const { ask, stop } = await project.serve("dist/main.js", nodes[major]);
  try {
    return await use(ask);
  } finally {
    await stop();
  }
}

const TSC = "node_modules/.bin/tsc";
const CLI = "node_modules/.bin/weft-http";
const BUILD = [CLI, "build"];

let firstDocument;

async function assertWorks(project, buildOn, runOn, command = ["node_modules/ts-patch/bin/tspc.js"]) {
  cpSync(join(ROOT, "examples/notations"), project.path("src/notations"), { recursive: true });
  rmSync(project.path("src/notations/main.ts"));
  const { output } = await compile(buildOn, command, project);
  const errors = parseErrors(output).map(
    ({ file, line, column, code }) => `${file}:${line}:${column} ${code}`,
  );
  assert.deepEqual(errors, ["src/wrong.ts:2:8 77001", "src/wrong.ts:3:11 77004"], output);

  for (const major of runOn) {
    await serving(project, major, async (ask) => {
      for (const prefix of ["/o", "/c", "/d"]) {
        const post = (body) =>
          ask(`${prefix}/books`, {
            method: "POST",
            body,
            headers: { "x-role": "admin", "content-type": "application/json" },
          });
        assert.equal(await post('{"title":"Emma","x":1}'), '201 {"id":2,"title":"Emma"}');
        assert.equal(await post('{"title":""}'), "400");
        assert.equal(await ask(`${prefix}/books/2`), '200 {"id":2,"title":"Emma"}');
      }
      assert.equal(await ask("/twice/21"), "200 42");
      const document = await ask("/document");
      assert.equal(document, (firstDocument ??= document));
    });
  }
}

/** Node 24 and 26 strip types by themselves, and must leave these files to the hooks. Neither may warn. */
async function assertRunsSource(project) {
  const source =
    'import { get, route } from "weft-http";\nconsole.log((route`/a/{id:int}` & get()).label());';
  project.write({
    "src/label.ts": source,
    "src/required.cts": source,
    "src/imported.ts": 'import "./required.cjs";',
  });
  for (const [major, file] of [
    [24, "label.ts"],
    [26, "label.ts"],
    [26, "required.cts"],
    [26, "imported.ts"],
  ]) {
    const { output } = await compile(major, ["--import", "weft-http/register", `src/${file}`], project);
    assert.equal(output, "/a/{id}\n", `${file} on Node ${major}: ${output}`);
  }
}

/** On Node 26, whose module hooks differ from those of 20. */
async function assertGenerates(project) {
  const args = [CLI, "client", "src/notations/operators.ts"];
  const { code, output } = await compile(26, args, project);
  assert.equal(code, 0, output);
  assert.match(output, /"\/books\/\{id\}": \{[^]*export interface Book \{/);
}

const versionOf = (project, name) => JSON.parse(project.read(`node_modules/${name}/package.json`)).version;

const FILES = { "src/main.ts": MAIN, "src/wrong.ts": WRONG };

test("each Node is the version that it is taken for", async () => {
  for (const [major, node] of Object.entries(nodes)) {
    assert.match(await succeed(node, ["--version"]), new RegExp(`^v${major}\\.`));
  }
});

// ts-patch 4 asks for Node 22 or later, to build. What it builds runs on 20.
for (const [typescript, patch, buildOn] of [
  ["5.5", "3.3", 20],
  ["5.9", "3.3", 24],
  ["6.0", "4", 26],
]) {
  test(`TypeScript ${typescript} with ts-patch ${patch} builds on Node ${buildOn}, for Node 20, 24 and 26`, async () => {
    // The checkout has this pair, already patched. test/install/tarball has npm install it.
    const project =
      typescript === "5.9"
        ? installedProject(FILES, { backend: "ts5", compilerOptions: { declaration: true } })
        : await withTools({ typescript, "ts-patch": patch, "@types/node": "20" }, FILES);
    assert.ok(versionOf(project, "ts-patch").startsWith(`${patch}.`));
    assert.ok(versionOf(project, "typescript").startsWith(`${typescript}.`));
    await assertWorks(project, buildOn, [20, 24, 26]);
    if (typescript !== "5.9") {
      rmSync(project.path("dist"), { recursive: true });
      await assertWorks(project, 20, [20], BUILD);
    }
    if (typescript === "6.0") {
      await assertRunsSource(project);
      await assertGenerates(project);
    }
  });
}

test("Vitest 5 prints no deprecation, and its cache on disk keeps no old validator", async () => {
  const project = await withTools(
    { vitest: "5", "@types/node": "26" },
    {
      ...APP,
      "vite.config.js": 'import weft from "weft-http/vite";\nexport default { plugins: [weft()] };',
      "test/api.test.ts": `
      import { test } from "vitest";
      import { report } from "../src/report.js";
      test("reports", async () => console.log(await report()));`,
    },
  );
  linkFromCheckout(project, "typescript");
  for (const [minLength, expected] of [
    [1, LOOSE],
    [3, STRICT],
  ]) {
    project.write({ "src/name.ts": name(minLength) });
    const output = await succeed(
      nodes[26],
      ["node_modules/vitest/vitest.mjs", "run", "--fsModuleCache"],
      project.dir,
    );
    assert.ok(output.includes(expected), output);
    assert.doesNotMatch(output, /deprecat/i);
  }
});

/** Shared by the tests below, which add to it in turn. */
let onSeven;

test("on TypeScript 7, methods and schema values check and run under plain tsc", async () => {
  const source = `
    import { body, int, path, post, route, routes, serve } from "weft-http";
    import { z } from "zod";
    const double = path("double").and(path.param(int)).map((n) => n * 2);
    const greet = route(post(), body.json(z.object({ name: z.string() })), ({ name }) => name.toUpperCase());
    // @ts-expect-error The parameter is a number.
    double.map((n) => n.length);
    console.log((await serve(routes(double, greet), { port: 0 })).url);`;
  const project = (onSeven = await withTools({ typescript: "7", zod: "4" }, { "src/main.ts": source }));
  assert.equal(project.has("node_modules/ts-patch"), false);
  assert.match(await succeed(project.path(TSC), ["--version"], project.dir), /Version 7\./);
  await succeed(project.path(TSC), [], project.dir);
  await serving(project, 20, async (ask) => {
    assert.equal(await ask("/double/21"), "200 42");
    assert.equal(await ask("/", { method: "POST", body: Buffer.from('{"name":"a"}') }), "200 A");
  });
});

test("string routes pass plain tsc 7, and run under Node's type stripping", async () => {
  onSeven.write({
    "src/main.ts": `
      import { header, route, serve, type Filter } from "weft-http";
      const double: Filter<[number]> = route("GET /double/{n:int}").map((n) => n * 2);
      const file = route("/files/{*name}").and(header("x-to")).map((name, to) => name.concat(to));
      console.log((await serve(double.or(file), { port: 0 })).url);`,
  });
  await succeed(onSeven.path(TSC), ["--noEmit", "--erasableSyntaxOnly"], onSeven.dir);
  const { ask, stop } = await onSeven.serve("src/main.ts", nodes[26]);
  try {
    assert.equal(await ask("/double/21"), "200 42");
    assert.equal(await ask("/double/x"), "404");
    assert.equal(await ask("/files/a/b", { headers: { "x-to": "!" } }), "200 a/b!");
  } finally {
    await stop();
  }
});

test("TypeScript 7 alone builds every notation with weft-http build, for Node 20, 24 and 26", async () => {
  onSeven.write(FILES);
  await assertWorks(onSeven, 20, [20, 24, 26], BUILD);
});

test("with the tools page's layout, tsserver 6 understands operators and init chooses 7", async () => {
  const [command] = /^npm install .*@typescript\/native.*/m.exec(
    readFileSync(join(ROOT, "docs/guides/tools.md"), "utf8"),
  );
  await succeed("sh", ["-c", `${command} --prefer-offline --no-audit --no-fund`], onSeven.dir);
  assert.match(await succeed(onSeven.path(CLI), ["init"], onSeven.dir), /"npx weft-http build"/);
  const file = "src/edited.ts";
  onSeven.write({
    [file]: 'import { get, route } from "weft-http";\n(route`/{id:int}` & get()).map((id) => id);',
  });
  const editor = new Editor(onSeven, { flags: [] });
  try {
    await editor.set(file);
    assert.match((await editor.request("status")).version, /^6\./);
    assert.deepEqual(await editor.request("semanticDiagnosticsSync", { file: onSeven.path(file) }), []);
    assert.equal(await editor.hover(file, "=> ^id"), "(parameter) id: number");
  } finally {
    await editor.close();
  }
});

test.run();
