import assert from "node:assert/strict";
import { mkdirSync, readFileSync, rmSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { parse } from "jsonc-parser";
import { test } from "uvu";
import { installedProject } from "../../../support/installed.mjs";
import { PLUGIN, Project, ROOT, run, temporaryFolder } from "../../../support/project.mjs";

/** Only a project that has no entry yet gets `replies`. */
const FIRST_ENTRY = { ...PLUGIN, replies: "declared" };

const versions = (typescript, patch) => ({
  ...(typescript && { "node_modules/typescript/package.json": { version: typescript } }),
  ...(patch && { "node_modules/ts-patch/package.json": { version: patch } }),
});

const native = (version) => ({ "node_modules/@typescript/native/package.json": { version } });

/** The tarball is unpacked once, and each project links to it. */
const PACKAGE = installedProject({}, { packages: [] }).path("node_modules/weft-http");

/** Runs the command twice, and checks that the second run changes nothing. */
async function init(files, args = []) {
  const project = new Project(files, { link: false });
  mkdirSync(project.path("node_modules"), { recursive: true });
  symlinkSync(PACKAGE, project.path("node_modules/weft-http"), "junction");
  if (files["tsconfig.json"] === "") rmSync(project.path("tsconfig.json"));
  const { bin } = JSON.parse(project.read("node_modules/weft-http/package.json"));
  const runInit = () => project.node(`node_modules/weft-http/${bin["weft-http"]}`, "init", ...args);
  const read = () => ({ config: project.read("tsconfig.json"), manifest: project.read("package.json") });
  const result = { ...(await runInit()), ...read() };
  assert.equal((await runInit()).code, result.code);
  assert.deepEqual(read(), { config: result.config, manifest: result.manifest });
  const options = parse(result.config.replace("\ufeff", ""))?.compilerOptions;
  return { ...result, project, plugins: options?.plugins, scripts: JSON.parse(result.manifest).scripts };
}

test("it keeps comments, tabs, line endings and a byte-order mark", async () => {
  const lines = [
    "\ufeff{",
    "\t// Top.",
    '\t"compilerOptions": {',
    "\t\t/* Checks */",
    '\t\t"strict": true, // Always.',
    "\t},",
    "}",
    "",
  ];
  const { code, config, plugins, scripts } = await init({
    "tsconfig.json": lines.join("\r\n"),
    ...versions("5.9.3", "3.3.0"),
  });
  assert.deepEqual([code, plugins, scripts], [0, [FIRST_ENTRY], { build: "tspc" }]);
  assert.deepEqual(
    config.split("\r\n").filter((line) => lines.includes(line)),
    lines,
  );
  assert.doesNotMatch(config, /[^\r]\n|^ /m);
});

test("it keeps other plugins, its own or inherited, and completes a partial entry", async () => {
  const other = { name: "other" };
  const withPlugins = (...plugins) => ({ compilerOptions: { plugins } });
  assert.deepEqual((await init({ "tsconfig.json": withPlugins(other) })).plugins, [other, FIRST_ENTRY]);
  const partial = { transform: PLUGIN.transform, describe: false };
  assert.deepEqual((await init({ "tsconfig.json": withPlugins(partial) })).plugins, [
    { ...partial, ...PLUGIN },
  ]);
  const extending = { "tsconfig.json": { extends: "./base" }, "base.json": { extends: ["@x/config"] } };
  const inherited = await init({ ...extending, "node_modules/@x/config/tsconfig.json": withPlugins(other) });
  assert.deepEqual(inherited.plugins, [other, FIRST_ENTRY]);
  assert.equal((await init({ ...extending, "base.json": withPlugins(PLUGIN) })).plugins, undefined);
});

test("it swaps tsc in a build script, and leaves another tool alone", async () => {
  const scriptsAfter = async (build) =>
    (await init({ "package.json": { scripts: { build } }, ...versions("5.9.3") })).scripts;
  assert.deepEqual(await scriptsAfter("rm -r dist && tsc -b && tsc-alias"), {
    build: "rm -r dist && tspc -b && tsc-alias",
  });
  assert.deepEqual(await scriptsAfter("vue-tsc"), { build: "vue-tsc", "build:weft": "tspc" });
});

test("the build script follows the compiler", async () => {
  const scripts = (build) => ({ "package.json": { scripts: { build } } });
  const cases = [
    [versions("7.1.2"), 0, "weft-http build"],
    [{ ...versions("6.0.3"), ...native("7.1.2"), ...scripts("tsc -b") }, 0, "weft-http build -b"],
    [{ ...versions("6.0.3", "4.0.1"), ...native("7.0.2") }, 0, "tspc"],
    // This command serves TypeScript 5 too, without ts-patch.
    [{ ...versions("5.9.3"), ...scripts("weft-http build") }, 0, "weft-http build"],
    // A fresh clone, whose compiler is not installed yet.
    [scripts("tspc"), 1, "tspc"],
  ];
  for (const [files, code, build] of cases) {
    const result = await init(files);
    assert.deepEqual([result.code, result.scripts], [code, { build }], result.output);
    assert.doesNotMatch(result.output, /ts-patch/);
  }
});

test("it prints the editor's step for the compiler, and names a page that is installed", async () => {
  for (const [files, step] of [
    [versions("5.9.3", "3.3.0"), /^Editor: have it use this project's TypeScript/m],
    [{ ...versions("6.0.3"), ...native("7.1.2") }, /^Editor: have it run "weft-http lsp"/m],
  ]) {
    const { output, project } = await init(files);
    assert.match(output, step);
    assert.match(project.read(/see (\S+\.md)$/m.exec(output)[1]), /^# Editor/);
  }
});

test("a project that moves to TypeScript 7 loses tspc, and is told what else needs ts-patch", async () => {
  const kept = { prepare: "ts-patch install -s", all: "npm run tspc" };
  const { code, output, scripts } = await init({
    "package.json": {
      scripts: { build: "rm -r dist && tspc -b", check: "tspc --noEmit -w", dev: "env A=1 tspc -w", ...kept },
    },
    "tsconfig.json": { compilerOptions: { plugins: [PLUGIN, { transform: "other/transform" }] } },
    ...versions("7.1.2", "3.3.0"),
  });
  assert.equal(code, 0);
  assert.deepEqual(scripts, {
    build: "rm -r dist && weft-http build -b",
    check: "weft-http check -w",
    dev: "env A=1 weft-http build -w",
    ...kept,
  });
  assert.match(output, /"prepare" runs ts-patch.*"other\/transform" needs ts-patch.*"npx weft-http build"/s);
});

test("it makes a package.json in an empty folder, but not in a package's source folder", async () => {
  const cli = join(ROOT, JSON.parse(readFileSync(join(ROOT, "package.json"), "utf8")).bin["weft-http"]);
  const folder = temporaryFolder();
  const { code, output } = await run(process.execPath, [cli, "init"], folder);
  assert.equal(code, 1);
  assert.match(output, /weft-http is not installed.*\n.*\n {2}npm install --save-dev typescript@latest/);
  assert.deepEqual(JSON.parse(readFileSync(join(folder, "package.json"), "utf8")), {
    private: true,
    scripts: { build: "weft-http build" },
    type: "module",
  });

  const project = new Project({ "src/main.ts": "" }, { link: false });
  const refused = await run(process.execPath, [cli, "init"], project.path("src"));
  assert.deepEqual([refused.code, Object.keys(project.readAll("src"))], [2, ["main.ts"]]);
  assert.ok(refused.output.includes(`Run this in ${project.dir},`), refused.output);
});

test("it makes a tsconfig.json, or edits the one that is named", async () => {
  assert.deepEqual((await init({ "tsconfig.json": "" })).plugins, [FIRST_ENTRY]);
  const { project, scripts } = await init({ "api/tsconfig.json": "// Empty.\n" }, ["-p", "api"]);
  assert.deepEqual(
    [parse(project.read("api/tsconfig.json")).compilerOptions.plugins, scripts.build],
    [[FIRST_ENTRY], "weft-http build -p api"],
  );
});

test("a package with no code becomes an ES module, and one with code is only told", async () => {
  const cases = [
    [{ "tsconfig.json": "" }, "module", false],
    [
      { "tsconfig.json": { extends: "./base" }, "base.json": { compilerOptions: { module: "NodeNext" } } },
      "module",
      false,
    ],
    [{ "tsconfig.json": "", "lib/old.js": "module.exports = 1;" }, "commonjs", true],
    [{ "tsconfig.json": { compilerOptions: { module: "commonjs" } } }, "commonjs", false],
  ];
  for (const [files, type, isTold] of cases) {
    const { manifest, output } = await init({ "package.json": { type: "commonjs" }, ...files });
    assert.deepEqual([JSON.parse(manifest).type, output.includes("npm pkg set type=module")], [type, isTold]);
  }
});

test("it warns of a target that keeps decorators, and names the project in the command", async () => {
  const files = {
    "api/tsconfig.json": { compilerOptions: { target: "ESNext" } },
    ...versions("5.9.3", "3.3.0"),
  };
  const { code, output } = await init(files, ["-p", "api"]);
  assert.equal(code, 0);
  assert.match(output, /"esnext" leaves decorators.*\nReady. Build with "npx tspc -p api"/);
});

test("it says exactly what to install", async () => {
  const cases = [
    [versions(), "typescript@latest"],
    [versions("5.4.5", "3.3.0"), "typescript@latest"],
    [versions("5.5.4"), "ts-patch@3.3"],
    [versions("5.9.3", "4.0.1"), "ts-patch@3.3"],
    [versions("6.0.3", "3.3.0"), "ts-patch@4"],
    [versions("7.0.2"), "typescript@latest", /needs TypeScript 7\.1/],
    [native("7.0.2"), "@typescript/native@npm:typescript@latest", /needs TypeScript 7\.1/],
  ];
  for (const [files, packages, cause = /not installed|older than|does not go with/] of cases) {
    const { code, output } = await init(files);
    assert.match(output, cause);
    assert.deepEqual([code, output.trim().split("\n").at(-1)], [1, `  npm install --save-dev ${packages}`]);
  }
});

test("what it cannot edit is named, and nothing is changed", async () => {
  const cases = [
    [
      '{\n "compilerOptions": {\n "strict" true } }',
      /tsconfig.json is not valid JSON \(ColonExpected, line 3\)/,
    ],
    ['{ "compilerOptions": { "plugins": {} } }', /expected compilerOptions.plugins to be an array/],
    ['{ "extends": "./missing" }', /extends ".\/missing", which is not found/],
    ['{ "files": [], "references": [] }', /only lists other projects/],
  ];
  for (const [text, message] of cases) {
    const { code, output, config, scripts } = await init({ "tsconfig.json": text });
    assert.deepEqual([code, config, scripts], [2, text, undefined]);
    assert.match(output, message);
  }
});

test.run();
