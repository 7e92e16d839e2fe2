// Values that only types name, in each module format and way of building; and builds that lack something.
import assert from "node:assert/strict";
import { test } from "uvu";
import { Get } from "weft-http/decorators";
import { ROOT, run } from "../support/project.mjs";
import { smallProject } from "../support/small.mjs";
import { FILES } from "./references.mjs";

async function check(project, more = async () => {}) {
  const { ask, stop } = await project.serve("dist/main.js");
  try {
    assert.equal(await ask("/api/imported"), "200 named,default,spaced,inner,session,session,deep");
    assert.equal(await ask("/api/local"), "200 exported,near,given,own,secret");
    assert.equal(await ask("/api/socket"), "426");
    assert.equal(await ask("/api/parts", { method: "POST", body: "text" }), "415");
    await more(ask);
  } finally {
    await stop();
  }
}

for (const [type, target] of [
  ["module", "es2022"],
  ["commonjs", "es2020"],
]) {
  test(`${type}, ${target}: values are found`, async () => {
    const project = smallProject(FILES, { type, compilerOptions: { target, sourceMap: true } });
    await project.build();
    await check(project);
  });
}

test("an incremental build follows a comment two imports away", async () => {
  const only = `import { routes, serve } from "weft-http";
    import { Get } from "weft-http/decorators";
    import type { Input } from "./aliases.js";
    export class Only { @Get() search(input: Input) { return input; } }`;
  const compilerOptions = { incremental: true, verbatimModuleSyntax: true };
  const project = smallProject({ ...FILES, "src/only.ts": only }, { compilerOptions });
  await project.build();
  await check(project, async (ask) => assert.equal(await ask("/api/search?n=6"), "400"));
  project.write({ "src/model.ts": FILES["src/model.ts"].replace("5", "9") });
  await project.build();
  assert.match(project.read("dist/only.js"), /maximum: 9/);
});

const SMALL = { "src/main.ts": 'import { Get } from "weft-http/decorators";\nclass A { @Get("/a") f() {} }' };

test("without the plugin, a route decorator throws at start-up", async () => {
  const project = smallProject(SMALL);
  assert.equal((await project.tsc()).code, 0);
  const { output } = await project.node("dist/main.js");
  assert.match(
    output,
    /The decorator @Get\("\/a"\) reached run time, so the weft-http compiler plugin did not run/,
  );
});

test("experimentalDecorators is an error that names the fix", async () => {
  const project = smallProject(SMALL, { compilerOptions: { experimentalDecorators: true } });
  const { line, column, message } = (await project.compile()).errors.find(({ code }) => code === 77005);
  assert.deepEqual([line, column], [2, 12]);
  assert.match(message, /Remove "experimentalDecorators" from tsconfig\.json/);
  const legacy = Get("/", () => ({ version: 1, path: [] }));
  assert.throws(() => legacy({}, "f", {}), /Remove "experimentalDecorators"/);
});

test("the decorators load no WebSocket or multipart code", async () => {
  const script = `require("weft-http/decorators");
    console.log(Object.keys(require.cache).filter((name) => /[\\\\/](ws|multipart|busboy)[\\\\/]/.test(name)));`;
  assert.deepEqual(await run(process.execPath, ["-e", script], ROOT), { code: 0, output: "[]\n" });
});

test("code from a later release is refused", () => {
  assert.throws(() => Get("/", () => ({ version: 1000 })), /compiled by a later weft-http/);
});

test.run();
