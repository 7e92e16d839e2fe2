import { rmSync } from "node:fs";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { Editor } from "../transformer/hosts/editor/server.mjs";
import { packed } from "../support/installed.mjs";
import { assertServes, COMPILER, install, succeed } from "./consumer.mjs";

const QUIETLY = ["--prefer-offline", "--no-audit", "--no-fund"];

// Two installs, as in the README: what npm keeps under --omit=dev depends on their order.
const project = await install([packed()], []);
await succeed("npm", ["install", "--save-dev", ...QUIETLY, ...COMPILER], project.dir);

test("a project that installed the tarball is set up by init, builds and serves", async () => {
  rmSync(project.path("tsconfig.json"));
  await succeed(project.path("node_modules/.bin/weft-http"), ["init"], project.dir);
  await succeed("npm", ["run", "build", "--", "--declaration"], project.dir);
  await assertServes(project);
});

test("its own tsserver finds the editor plugin with no flag", async () => {
  const editor = new Editor(project, { flags: [] });
  try {
    await editor.set("src/server.ts");
    assert.is(await editor.hover("src/server.ts", "(name, ^from)"), "(parameter) from: string");
  } finally {
    await editor.close();
  }
});

test("after ts-patch install, tsc builds it too, and reports the plugin's errors", async () => {
  rmSync(project.path("dist"), { recursive: true });
  await succeed(project.path("node_modules/.bin/ts-patch"), ["install"], project.dir);
  project.write({ "src/wrong.ts": 'import { route } from "weft-http";\nroute`/:id`;' });
  const { code, errors } = await project.tsc("--declaration");
  assert.equal(
    errors.map(({ file, line, column, code }) => [file, line, column, code]),
    [["src/wrong.ts", 2, 8, 77001]],
  );
  assert.is(code, 2);
  await assertServes(project);
});

// npm keeps an optional peer in production once it is installed at all. So package.json names the compiler in
// peerDependenciesMeta alone, which npm ignores, and which lets pnpm and Yarn show it to the plugin.
test("the built app runs after npm install --omit=dev, with no compiler", async () => {
  await succeed("npm", ["install", "--omit=dev", ...QUIETLY], project.dir);
  assert.equal(
    ["typescript", "ts-patch"].filter((name) => project.has(`node_modules/${name}`)),
    [],
  );
  await assertServes(project);
});

test.run();
