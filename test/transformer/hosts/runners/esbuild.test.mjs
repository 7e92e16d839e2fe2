import { createRequire } from "node:module";
import * as esbuild from "esbuild";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { COMPILERS } from "../../../support/installed.mjs";
import { smallInstalledProject } from "../../../support/small.mjs";
import { APP, LOOSE, name, output, STRICT, THROWN_AT, UNCHECKABLE, UNCHECKABLE_ERROR } from "./app.mjs";

for (const [label, compiler] of Object.entries(COMPILERS)) {
  test(`${label}: builds with source maps, and in watch mode follows a type two imports away`, async () => {
    const project = smallInstalledProject(APP, {
      packages: [compiler],
      compilerOptions: { target: "esnext" },
    });
    const weft = createRequire(project.path("package.json"))("weft-http/esbuild");
    let onEnd;
    const built = () => new Promise((resolve) => (onEnd = resolve));
    const context = await esbuild.context({
      absWorkingDir: project.dir,
      entryPoints: ["src/main.ts"],
      outdir: "out",
      bundle: true,
      format: "esm",
      platform: "node",
      packages: "external",
      sourcemap: true,
      logLevel: "silent",
      plugins: [weft(), { name: "ended", setup: (build) => build.onEnd((result) => onEnd(result)) }],
    });
    const edit = (files) => (project.write(files), built());
    try {
      const [first] = await Promise.all([built(), context.watch()]);
      assert.equal(first.errors, []);
      assert.is(output(project, "out/main.js"), LOOSE);
      assert.match((await project.node("--enable-source-maps", "out/main.js", "fail")).output, THROWN_AT);

      const [error] = (await edit({ "src/name.ts": UNCHECKABLE })).errors;
      assert.match(error.text, UNCHECKABLE_ERROR);
      assert.equal([error.location.line, error.location.column], [6, 48]);

      const lost = await edit({ "src/name.ts": 'export type { Name } from "./later.js";' });
      assert.match(lost.errors[0].text, "TS2307");

      assert.equal((await edit({ "src/later.ts": name(3) })).errors, []);
      assert.is(output(project, "out/main.js"), STRICT);
    } finally {
      await context.dispose();
    }
  });
}

const project = smallInstalledProject({}, { packages: ["typescript", "esbuild", "vite", "eslint"] });

test("the default imports run and check in ES modules and in CommonJS", async () => {
  const config = `
    import type { Plugin } from "esbuild";
    import type { Linter } from "eslint";
    import type { PluginOption } from "vite" with { "resolution-mode": "import" };
    import esbuild from "weft-http/esbuild";
    import parser from "weft-http/eslint";
    import vite from "weft-http/vite";
    const plugins: [Plugin, PluginOption, Linter.Parser] = [esbuild(), vite({ tsconfig: "tsconfig.json" }), parser];
    console.log(plugins.length, esbuild().name, vite().name, parser.meta.name);`;
  const compilerOptions = {
    module: "node16",
    lib: ["es2023"],
    strict: true,
    skipLibCheck: true,
    types: ["node"],
  };
  project.write({
    "config/a.mts": config,
    "config/b.cts": config,
    "config/tsconfig.json": { compilerOptions },
  });
  assert.equal((await project.tsc("-p", "config")).output, "");
  for (const script of ["config/a.mjs", "config/b.cjs"]) {
    assert.equal(await project.node(script), { code: 0, output: "3 weft-http weft-http weft-http/eslint\n" });
  }
});

test("the types name no other package", () => {
  for (const file of [
    "runners/vite",
    "runners/esbuild",
    "runners/options",
    "runners/register",
    "lint/index",
  ]) {
    assert.not.match(
      project.read(`node_modules/weft-http/dist/transformer/hosts/${file}.d.ts`),
      /(from |import\()"[^.]/,
    );
  }
});

test.run();
