import { stripVTControlCharacters } from "node:util";
import { suite } from "uvu";
import * as assert from "uvu/assert";
import { COMPILERS } from "../../../support/installed.mjs";
import { smallInstalledProject } from "../../../support/small.mjs";
import {
  APP,
  LOOSE,
  name,
  STRICT,
  THROWN_AT,
  UNCHECKABLE,
  UNCHECKABLE_ERROR,
  UNGUARDED,
  UNGUARDED_ERRORS,
} from "./app.mjs";

const VITE = "node_modules/vite/bin/vite.js";

for (const [label, compiler] of Object.entries(COMPILERS)) {
  const test = suite(label);
  // For code that both compilers share. register.test.mjs and esbuild.test.mjs check each one's errors and rebuilds.
  const testOn = (version) => (label === `TypeScript ${version}` ? test : () => {});
  const project = smallInstalledProject(
    {
      ...APP,
      "vite.config.js": 'import weft from "weft-http/vite";\nexport default { plugins: [weft()] };',
      "test/api.test.ts": `
      import { test } from "vitest";
      import { path } from "weft-http";
      import { fail } from "../src/api.js";
      import { report } from "../src/report.js";
      test("reports", async () => {
        void (path("a") | path("b"));
        try { fail(); } catch (error) { console.log((error as Error).stack); }
        console.log(await report());
      });`,
    },
    { packages: [compiler, "vite", "vitest"], compilerOptions: { target: "esnext" } },
  );

  test.before.each(() => project.write(APP));

  test("vite build gives source maps", async () => {
    const built = await project.node(VITE, "build", "--ssr", "src/main.ts", "--sourcemap");
    assert.is(built.code, 0, built.output);
    assert.is((await project.node("dist/main.js")).output, `${LOOSE}\n`);
    assert.match((await project.node("--enable-source-maps", "dist/main.js", "fail")).output, THROWN_AT);
  });

  testOn(7)("vite build fails at the plugin's errors", async () => {
    project.write({ "src/name.ts": UNCHECKABLE });
    const { code, output } = await project.node(VITE, "build", "--ssr", "src/main.ts");
    assert.match(stripVTControlCharacters(output), UNCHECKABLE_ERROR);
    assert.is(code, 1);
  });

  testOn(7)("vite build fails at a guard that is dropped", async () => {
    project.write({ "src/main.ts": UNGUARDED });
    const { code, output } = await project.node(VITE, "build", "--ssr", "src/main.ts");
    for (const error of UNGUARDED_ERRORS) assert.match(stripVTControlCharacters(output), error);
    assert.is(code, 1);
  });

  testOn(5)(
    "Vitest runs again after an edit to a type, whether or not its file is imported at run time",
    async () => {
      const { until, stop } = project.start("node_modules/vitest/vitest.mjs", "--watch", "--no-color");
      const ran = async () =>
        (await until(/decorated|FAIL/)) + (await until(/Waiting for file|Watching for file/));
      try {
        const first = await ran();
        assert.match(first, LOOSE);
        assert.match(first, THROWN_AT);

        project.write({ "src/name.ts": name(3) });
        assert.match(await ran(), STRICT);

        project.write({
          "src/todo.ts": "export interface Todo { name: { text: string } }\nexport const mask = 3;",
        });
        assert.match(await ran(), LOOSE);
      } finally {
        await stop();
      }
    },
  );

  testOn(7)("Vitest's cache on disk keeps no old validator", async () => {
    const run = () => project.node("node_modules/vitest/vitest.mjs", "run", "--experimental.fsModuleCache");
    assert.match((await run()).output, LOOSE);
    project.write({ "src/name.ts": name(3) });
    assert.match((await run()).output, STRICT);
  });

  test.run();
}
