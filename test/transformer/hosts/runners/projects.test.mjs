// How the runners read a project, through the rebuilds of one esbuild context for each compiler.
import { createRequire } from "node:module";
import { rmSync } from "node:fs";
import * as esbuild from "esbuild";
import { suite } from "uvu";
import * as assert from "uvu/assert";
import { COMPILERS } from "../../../support/installed.mjs";
import { smallInstalledProject } from "../../../support/small.mjs";
import { PLUGIN } from "../../../support/project.mjs";
import { name, output } from "./app.mjs";

const base = (compilerOptions) => ({
  compilerOptions: {
    target: "esnext",
    lib: ["es2023"],
    module: "node16",
    strict: true,
    skipLibCheck: true,
    types: [],
    ...compilerOptions,
  },
});

/** Prints whether "ab" is accepted as a `Name` that `prelude` provides. */
const main = (prelude) => `import { route, schema } from "weft-http";
${prelude}
export const api = route\`GET /\`.map(() => "home");
const result = await schema<Name>()["~standard"].validate({ text: "ab" });
console.log(result.issues ? "refused" : "accepted");`;

const FILES = {
  "base.json": base(),
  "tsconfig.json": { extends: "./base.json", include: ["src"], references: [{ path: "lib" }] },
  "lib/tsconfig.json": base({ composite: true, outDir: "dist" }),
  "lib/name.ts": name(1),
  "src/main.ts": main('import type { Name } from "../lib/name.js";'),
};

for (const [label, compiler] of Object.entries(COMPILERS)) {
  const test = suite(label);
  const project = smallInstalledProject(FILES, { packages: [compiler] });
  const weft = createRequire(project.path("package.json"))("weft-http/esbuild");
  let context;

  /** Gives the program's output, or the build's errors. */
  async function after(files) {
    project.write(files);
    const { errors } = await context.rebuild().catch((failure) => failure);
    return errors.length > 0 ? errors.map(({ text }) => text).join("\n") : output(project, "out/main.js");
  }

  test.before(async () => {
    context = await esbuild.context({
      absWorkingDir: project.dir,
      entryPoints: ["src/main.ts"],
      outdir: "out",
      bundle: true,
      format: "esm",
      packages: "external",
      // esbuild would otherwise report an invalid tsconfig.json before the plugin does.
      tsconfigRaw: {},
      logLevel: "silent",
      plugins: [weft()],
    });
  });
  test.before.each(() => project.write(FILES));
  test.after(() => context.dispose());

  test("reads a referenced project from its source", async () => {
    assert.is(await after({}), "accepted");
    assert.is(await after({ "lib/name.ts": name(3) }), "refused");
  });

  test("stops at a tag that another project's declaration file has lost", async () => {
    const files = {
      "lib/dist/name.d.ts": "export interface Name { text: string }",
      "src/main.ts": main('import type { Name } from "../lib/dist/name.js";'),
    };
    assert.match(await after(files), /TS77004.*@minLength is in name\.ts, but not in the declaration file/);
  });

  test("rewrites a file that gets its filters through a declaration file", async () => {
    const files = {
      "src/kit.ts": 'export { route, schema } from "weft-http";',
      "src/passed.d.ts": 'export type Kit = typeof import("./kit.js");',
      "src/use.ts": `import type { Kit } from "./passed.js";
        export const make = (kit: Kit) => kit.schema<{ text: number }>();`,
      "src/main.ts": `import * as kit from "./kit.js";
        import { make } from "./use.js";
        console.log((await make(kit)["~standard"].validate({ text: "ab" })).issues?.length);`,
    };
    assert.is(await after(files), "1");
  });

  test("follows a new global declaration file, its imports and its removal", async () => {
    const files = {
      "src/main.ts": main(""),
      "src/global.d.ts": 'type Name = import("../lib/name.js").Name;',
    };
    assert.is(await after(files), "accepted");
    const broken = "export interface Name extends Missing { text: string }";
    assert.match(await after({ "lib/name.ts": broken }), /lib\/name\.ts\(1,31\): error TS2304/);
    rmSync(project.path("src/global.d.ts"));
    assert.match(await after({}), /src\/main\.ts\(4,29\): error TS2304/);
  });

  test("stops at a syntax error, in a source file or in the tsconfig.json", async () => {
    const unclosed = main("type Name = { text: string };\nconst a = (route`/a` | route`/b`;");
    assert.match(await after({ "src/main.ts": unclosed }), /src\/main\.ts\(3,33\): error TS1005/);
    const config = '{ "extends": "./base.json" "include": ["src"] }';
    assert.match(await after({ ...FILES, "tsconfig.json": config }), /tsconfig\.json\(1,28\): error TS1005/);
    assert.match(
      await after({ ...FILES, "base.json": base({ strcit: true }) }),
      /base\.json.*error TS502[35]/,
    );
    assert.is(await after(FILES), "accepted");
  });

  test("takes the plugin's options from an extended file, and the libraries from the project's target", async () => {
    const libraries = "export type Used = [Disposable, HTMLElement];";
    const files = { "base.json": base({ lib: undefined }), "lib/name.ts": name(1) + libraries };
    assert.is(await after(files), "accepted");
    assert.not.match(project.read("out/main.js"), '"home")');
    await after({ ...FILES, "base.json": base({ plugins: [{ ...PLUGIN, describe: false }] }) });
    assert.match(project.read("out/main.js"), '"home")');
  });

  test.run();
}
