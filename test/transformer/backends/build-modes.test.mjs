import { test } from "uvu";
import * as assert from "uvu/assert";
import { parseErrors, tsconfig } from "../../support/project.mjs";
import { smallInstalledProject } from "../../support/small.mjs";

const GOOD = 'import { get, route } from "weft-http";\nexport const api = route`/a/{id:int}` & get();\n';
const SLIP = GOOD.replace("&", "&&");
const FILTERS = 'import { path } from "weft-http";\nexport const a = path("a"), b = path("b");\n';
const NUMBERS = "export const a: number = 1, b: number = 2;\n";

/** What `&` means in use.ts is decided two imports away. */
const distant = (values) => ({
  "src/values.ts": values,
  "src/between.ts": 'export * from "./values.js";\n',
  "src/use.ts": 'import { a, b } from "./between.js";\nexport const both = a & b;\n',
});
const places = (errors) => errors.map(({ file, line, column, code }) => `${file}:${line}:${column} ${code}`);

test("an error of the plugin fails the build, and noEmitOnError holds the output back", async () => {
  const project = smallInstalledProject({ "src/api.ts": SLIP }, { compilerOptions: { noEmitOnError: true } });
  const { code, errors } = await project.compile();
  assert.equal(places(errors), ["src/api.ts:2:39 77003"]);
  assert.is(code, 1);
  assert.not.ok(project.has("dist"));
});

test("JavaScript without checkJs is told of a slip or a malformed template, unless it opts out", async () => {
  const files = {
    "src/checked.js": `// @ts-check\n${SLIP}`,
    "src/loose.js": `${GOOD}export const guarded = (guard) => guard & api;`,
    "src/opted-out.js": `// @ts-nocheck\n${SLIP}`,
    "src/slip.js": SLIP,
    "src/template.js": GOOD.replace("{id:int}", ":id"),
  };
  const project = smallInstalledProject(files, { compilerOptions: { allowJs: true, noEmitOnError: true } });
  const checked = "src/checked.js:3:39 77003";
  for (const flags of [[], ["--incremental"]]) {
    const { errors } = await project.compile(...flags);
    assert.equal(places(errors), [checked, "src/slip.js:2:39 77003", "src/template.js:2:29 77001"]);
    assert.not.ok(project.has("dist/slip.js"));
  }
  assert.equal(places((await project.compile("--checkJs", "false")).errors), [checked]);
});

test("--incremental repeats an error until it is fixed, and follows a type two imports away", async () => {
  const compilerOptions = { incremental: true, isolatedModules: true, verbatimModuleSyntax: true };
  const project = smallInstalledProject({ "src/api.ts": SLIP, ...distant(NUMBERS) }, { compilerOptions });
  for (const run of ["first", "unchanged"]) {
    const { code, errors } = await project.compile();
    assert.equal(places(errors), ["src/api.ts:2:39 77003"], run);
    assert.is.not(code, 0, run);
  }
  assert.match(project.read("dist/use.js"), "both = a & b;");

  project.write({ "src/api.ts": GOOD, "src/values.ts": FILTERS });
  await project.build();
  assert.match(project.read("dist/use.js"), "both = a.and(b);");
});

test("--build carries types across project references, and reports errors", async () => {
  const app =
    'import { api } from "../../lib/src/api.js";\nexport const next = (api | api.boxed()).map((id) => id + 1);\n';
  const project = smallInstalledProject({
    "lib/tsconfig.json": tsconfig({ composite: true }),
    "lib/src/api.ts": GOOD,
    "app/tsconfig.json": tsconfig({ composite: true }, { references: [{ path: "../lib" }] }),
    "app/src/app.ts": app,
  });
  await project.build("-b", "app");
  assert.match(project.read("app/dist/app.js"), "api.or(api.boxed()).map(");
  assert.match(project.read("app/dist/app.d.ts"), "Filter<[number]>");

  project.write({ "app/src/app.ts": app.replace("|", "||") });
  const { code, errors } = await project.compile("-b", "app");
  assert.equal(places(errors), ["app/src/app.ts:2:26 77003", "app/src/app.ts:2:33 2339"]);
  assert.is.not(code, 0);
});

test("--watch keeps errors and output current", async () => {
  const project = smallInstalledProject({ "src/api.ts": GOOD, ...distant(FILTERS) });
  const watcher = project.watch();
  const errorsAfter = async (files) => {
    project.write(files);
    return places(parseErrors(await watcher.until(/Watching for file changes/)));
  };
  try {
    assert.equal(await errorsAfter({}), []);
    assert.match(project.read("dist/use.js"), "both = a.and(b);");
    assert.equal(await errorsAfter({ "src/api.ts": SLIP }), ["src/api.ts:2:39 77003"]);
    assert.equal(await errorsAfter({ "src/values.ts": NUMBERS }), ["src/api.ts:2:39 77003"]);
    assert.match(project.read("dist/use.js"), "both = a & b;");
    assert.equal(await errorsAfter({ "src/api.ts": GOOD }), []);
    assert.match(project.read("dist/api.js"), ".and(route.end()).and(get());");
    assert.equal(await errorsAfter({ "src/values.ts": FILTERS }), []);
    assert.match(project.read("dist/use.js"), "both = a.and(b);");
  } finally {
    await watcher.stop();
  }
});

test("filters that arrive as globals are lowered too", async () => {
  const project = smallInstalledProject({
    "src/globals.d.ts": 'declare const guard: import("weft-http").Filter<[string]>;',
    "src/use.ts": "const two = guard & guard;\nexport const api = (two | two).map((a, b) => a + b);",
  });
  await project.build();
  assert.match(project.read("dist/use.js"), "two.or(two).map((a, b) => a + b, weftFacts);");
});

test.run();
