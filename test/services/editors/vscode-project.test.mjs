// Which files the VS Code extension takes from the built-in TypeScript support.
import assert from "node:assert/strict";
import { createRequire } from "node:module";
import { join, relative } from "node:path";
import { buildSync } from "esbuild";
import { test } from "uvu";
import { Project, ROOT, temporaryFolder } from "../../support/project.mjs";

const outfile = join(temporaryFolder(), "project.cjs");
buildSync({ entryPoints: [join(ROOT, "vscode/src/project.ts")], format: "cjs", outfile });
const { findProject } = createRequire(import.meta.url)(outfile);

const USES = { dependencies: { "weft-http": "*" } };
const compiler = (folder, name, version) => ({
  [`${folder}/node_modules/${name}/package.json`]: { version },
});

const workspace = new Project(
  {
    "node_modules/weft-http/package.json": { bin: { "weft-http": "cli.js" } },
    ...compiler(".", "typescript", "7.1.2"),
    "api/package.json": USES,
    "api/nested/package.json": USES,
    "api-web/package.json": {},
    "old/package.json": USES,
    ...compiler("old", "typescript", "5.9.3"),
    "both/package.json": { devDependencies: USES.dependencies },
    ...compiler("both", "typescript", "6.0.3"),
    ...compiler("both", "@typescript/native", "7.1.2"),
    "broken/package.json": "{",
    "node_modules/library/package.json": USES,
  },
  { link: false },
);

test("a file's project is the outermost package that depends on weft-http and has TypeScript 7", () => {
  for (const [file, expected] of [
    ["api/src/a.ts", "api"],
    ["api/nested/a.ts", "api"],
    ["both/a.ts", "both"],
    ["api-web/a.ts", undefined],
    ["old/a.ts", undefined],
    ["broken/a.ts", undefined],
    ["node_modules/library/a.ts", undefined],
    ["a.ts", undefined],
  ]) {
    const project = findProject(workspace.path(file), workspace.dir);
    assert.equal(project && relative(workspace.dir, project.folder), expected, file);
  }
});

test("a package above the workspace folder is not a project", () => {
  assert.equal(findProject(workspace.path("api/src/a.ts"), workspace.path("api/src")), undefined);
});

test.run();
