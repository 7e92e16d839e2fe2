// One-shot and incremental builds.
import * as fs from "node:fs";
import { join } from "node:path";
import * as assert from "uvu/assert";
import { PLUGIN, ROOT, tsconfig } from "../../../support/project.mjs";
import { API, onBothCompilers, PLAIN, Workspace } from "./workspace.mjs";

const WRONG = {
  "src/b.ts": "export const b: string = 1;\nexport const c: { a: string } = { a: 2 };",
  "src/a.ts": "export const a: number = [\n  1,\n  2,\n];",
};
const config = (options, rest) => ({ "tsconfig.json": tsconfig({ ...PLAIN, ...options }, rest) });
const GOOD = { "src/a.ts": "export const a = 1;" };
const JSON_FILES = {
  "src/a.cts": `import data = require("./data.json");\nexport = data;`,
  "src/data.json": { a: 1 },
};
const PRIVATE_TYPE = { ...GOOD, "src/b.ts": "export const B = class { private x = 1 };" };
const NESTED = {
  "sub/tsconfig.json": {
    compilerOptions: { lib: ["es5"], types: ["own"], outDir: "out", paths: { b: ["./b.ts"] } },
  },
  "sub/node_modules/@types/own/index.d.ts": "declare const own: number;",
  "sub/a.ts": `import { b } from "b";\nexport const a = b + own;`,
  "sub/b.ts": "export const b = 1;",
};
const MAPS = { declaration: true, declarationMap: true, sourceMap: true };

/** The name, the files, the arguments, and whether it also runs on TypeScript 5. */
const LIKE_TSC = [
  ["errors with --pretty", WRONG, ["--pretty", "--listEmittedFiles", "--listFiles"], true],
  ["one error with --pretty", { "src/a.ts": WRONG["src/a.ts"] }, ["--pretty"]],
  ["noEmit", WRONG, ["--noEmit"]],
  ["noEmitOnError", WRONG, ["--noEmitOnError"], true],
  ["a syntax error", { ...WRONG, "src/c.ts": "const = ;" }, []],
  [
    "JSON files, maps and a BOM",
    { ...JSON_FILES, ...config({ ...MAPS, resolveJsonModule: true }) },
    ["--emitBOM", "--listEmittedFiles"],
    true,
  ],
  ["emitDeclarationOnly", { ...GOOD, ...config(MAPS) }, ["--emitDeclarationOnly"]],
  ["errors in declarations", PRIVATE_TYPE, ["--declaration"]],
  ["errors in declarations, with noEmit", PRIVATE_TYPE, ["--declaration", "--noEmit"]],
  ["errors in declarations, with noEmitOnError", PRIVATE_TYPE, ["--declaration", "--noEmitOnError"]],
  [
    "options in conflict",
    { ...GOOD, ...config({ sourceMap: true, inlineSourceMap: true, nope: 1 }) },
    ["--pretty"],
  ],
  ["a config that is not JSON", { ...GOOD, "tsconfig.json": `{ "compilerOptions": { "lib": ["es5"]` }, []],
  ["a missing base config", { ...GOOD, ...config({}, { extends: "./gone.json" }) }, []],
  [
    "a base config that is not JSON",
    { ...GOOD, "base.json": "{", ...config({}, { extends: "./base.json" }) },
    [],
  ],
  ["paths, types and the root of a project in another folder", NESTED, ["-p", "sub"]],
  ["--version", GOOD, ["--version"], true],
  ["no rootDir", { ...GOOD, ...config({ rootDir: undefined }) }, []],
  ["a missing global type", { ...WRONG, "src/c.ts": "export function* c() {}" }, []],
  ["no library", { ...WRONG, ...config({ lib: undefined, noLib: true }) }, []],
  ["no inputs", {}, []],
  [
    "an output that is an input",
    { ...GOOD, "src/b.js": "export  const b = 1" },
    ["--allowJs", "--outDir", "null"],
  ],
  [
    "two inputs with one output",
    {
      "src/a.ts": "export {}",
      "src/a.js": "export {}",
      ...config({ allowJs: true }, { files: ["src/a.ts", "src/a.js"] }),
    },
    [],
  ],
  ["files in place of a config", WRONG, ["src/a.ts", "--ignoreConfig", "--lib", "es5"]],
  ["files beside a config", GOOD, ["src/a.ts"]],
  ["an unknown option", GOOD, ["--nope"]],
  ["a missing project", GOOD, ["-p", "gone"]],
  ["--showConfig", GOOD, ["--showConfig"]],
];

onBothCompilers(({ test, only7, version }) => {
  for (const [name, files, args, isForBoth] of LIKE_TSC) {
    (isForBoth ? test : only7)(`does what tsc does: ${name}`, async () => {
      const results = [];
      for (const command of ["tsc", "weft"]) {
        const project = new Workspace(version, files, PLAIN);
        const { code, output } = await (command === "tsc"
          ? project.tsc(...args)
          : project.weft("build", ...args));
        results.push({ code, output: output.replaceAll(project.dir, ""), files: project.snapshot() });
      }
      assert.equal(results[1], results[0]);
    });
  }

  test("check reports errors at their written positions, and writes nothing", async () => {
    const line = "export const bad = route`GET /a/{id:int}`.map((id) => id.nope);";
    const files = { "src/a.ts": `import { route } from "weft-http";\n${line}` };
    const project = new Workspace(version, files, { incremental: true });
    const before = project.snapshot();
    assert.equal(await project.weft("check"), {
      code: 2,
      output: `src/a.ts(2,${line.indexOf("nope") + 1}): error TS2339: Property 'nope' does not exist on type 'number'.\n`,
    });
    assert.equal(project.snapshot(), before);
  });

  test("an incremental build refreshes a validator whose type is in another file", async () => {
    const project = new Workspace(version, API, { incremental: true });
    assert.equal(await project.emitted(), ["api.js", "name.js", "other.js", "user.js"]);
    assert.is(await project.accepts(1), false);
    project.write({ "src/name.ts": "export type Name = string | number;" });
    assert.not.ok((await project.emitted()).includes("other.js"));
    assert.is(await project.accepts(1), true);
  });

  test("takes the plugin's options through extends", async () => {
    const project = new Workspace(version, {
      ...API,
      "node_modules/base/tsconfig.json": { compilerOptions: { plugins: [{ ...PLUGIN, describe: false }] } },
      "tsconfig.json": tsconfig({ plugins: undefined }, { extends: "base/tsconfig.json" }),
    });
    await project.succeed("build");
    assert.match(project.read("dist/api.js"), "({ name }) => ({ name }));");
    if (version !== 5) return;
    const built = project.readAll("dist");
    project.remove("dist");
    project.link("ts-patch", join(ROOT, "node_modules/ts-patch"));
    await project.build();
    assert.equal(project.readAll("dist"), built, "the same as tspc");
  });

  test("emits a missing or changed output again, and never takes tsc's cache for its own", async () => {
    const project = new Workspace(
      version,
      { ...GOOD, "src/b.ts": "export {};" },
      { ...PLAIN, incremental: true },
    );
    await project.tsc();
    assert.equal(await project.emitted(), ["a.js", "b.js"]);
    assert.equal(await project.emitted(), []);
    const built = project.readAll("dist");
    project.remove("dist/a.js");
    project.write({ "dist/b.js": "half" });
    await project.emitted();
    assert.equal(project.readAll("dist"), built);
  });

  test("an output that cannot be written fails the build, which is not then up to date", async () => {
    const project = new Workspace(
      version,
      { ...GOOD, "dist/a.js/file": "" },
      { ...PLAIN, incremental: true },
    );
    const { code, output } = await project.weft("build");
    assert.is(code, 2);
    assert.match(output, /^error TS5033: Could not write file '.*dist\/a\.js'/);
    assert.equal(fs.readdirSync(project.path("dist")), ["a.js"]);
    project.remove("dist/a.js");
    assert.equal(await project.emitted(), ["a.js"]);
  });

  test("refuses another transformer by name", async () => {
    const project = new Workspace(version, GOOD, { ...PLAIN, plugins: [{ transform: "other-one" }] });
    const { code, output } = await project.weft("build");
    assert.equal([code, project.has("dist")], [1, false]);
    assert.match(output, 'cannot run the transformer "other-one"');
  });

  test("refuses an unknown option of the plugin by name", async () => {
    const project = new Workspace(version, GOOD, { ...PLAIN, plugins: [{ ...PLUGIN, replys: "declared" }] });
    const { code, output } = await project.weft("build");
    assert.equal([code, project.has("dist")], [1, false]);
    assert.match(output, 'has no option "replys". Its options are replies, describe');
  });

  only7("gives its own version without a command", async () => {
    const manifest = JSON.parse(fs.readFileSync(join(ROOT, "package.json"), "utf8"));
    assert.is(await new Workspace(version, {}).succeed("--version"), `${manifest.version}\n`);
  });

  only7("refuses what it cannot honour by name", async () => {
    const project = new Workspace(version, GOOD, { ...PLAIN, explainFiles: true });
    for (const [name, ...args] of [
      ["explainFiles", "build"],
      ["locale", "build", "--locale", "de"],
      ["--clean", "check", "-b", "--clean"],
    ]) {
      const { code, output } = await project.weft(...args);
      assert.is(code, 1);
      assert.match(output, name);
    }
  });

  only7("reports cached errors again, and discards a cache that is damaged or foreign", async () => {
    const project = new Workspace(version, WRONG, { ...PLAIN, incremental: true });
    const first = await project.weft("build", "--pretty");
    assert.equal(await project.weft("build", "--pretty"), first);
    project.write({ ...GOOD, "src/b.ts": "export {};" });
    await project.emitted();
    const cache = "tsconfig.weft-cache.tsbuildinfo";
    const text = project.read(cache);
    for (const spoilt of [text.slice(0, -9), text.replace("typescript 7", "typescript 8")]) {
      project.write({ [cache]: spoilt });
      assert.equal(await project.emitted(), ["a.js", "b.js"]);
    }
  });

  only7("an incremental build follows types through globals and declaration files", async () => {
    const project = new Workspace(
      version,
      {
        "src/a.ts": `import type { Passed } from "./passed.js";\nexport const a: Passed = 1, b: Shared = 1;`,
        "src/passed.d.ts": `export type { Type as Passed } from "./type.js";`,
        "src/type.ts": "export type Type = number;",
        "src/global.ts": "export {};\ndeclare global { type Shared = number }",
      },
      { ...PLAIN, incremental: true },
    );
    await project.succeed("build");
    project.write({ "src/type.ts": "export type Type = string;" });
    assert.match((await project.weft("build")).output, "src/a.ts(2,14): error TS2322");
    project.write({ "src/global.ts": "export {};" });
    assert.match((await project.weft("build")).output, "Cannot find name 'Shared'");
  });

  only7("an incremental build reports a global type that an edit needs", async () => {
    const files = { ...GOOD, "src/b.ts": "export {};" };
    const project = new Workspace(version, files, { ...PLAIN, lib: ["es2018"], incremental: true });
    await project.succeed("build");
    project.write({ "src/a.ts": "export function a() { using b = {}; }" });
    assert.match((await project.weft("build")).output, "Cannot find global type 'Disposable'");
    project.write({ "src/a.ts": 'export const a = import.source("./a.js");' });
    assert.match((await project.weft("build")).output, "Cannot find global type 'AbstractModuleSource'");
  });

  only7("prefers TypeScript 7 where both are installed, and keeps an output's mode", async () => {
    const project = new Workspace(5, { ...GOOD, "dist/a.js": "" }, PLAIN);
    project.link("@typescript/native", join(ROOT, "node_modules/@typescript/native"));
    assert.match(await project.succeed("build", "--version"), /^Version 7\./);
    fs.chmodSync(project.path("dist/a.js"), 0o755);
    await project.succeed("build");
    assert.is(fs.statSync(project.path("dist/a.js")).mode & 0o777, 0o755);
  });
});
