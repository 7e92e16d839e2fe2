// After `ts-patch install`, tsserver runs the transformer too. The compiler is a copy in the project, so this
// is also where tsserver finds the plugin with no flag.
import { cpSync } from "node:fs";
import { join } from "node:path";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { ROOT } from "../../../support/project.mjs";
import { API, sampleProject } from "./sample.mjs";
import { Editor } from "./server.mjs";

const FILE = "src/api.ts";

test("works with a patched compiler, and reports each error once", async () => {
  const project = sampleProject({}, { packages: ["ts-patch"] });
  const compiler = project.path("node_modules/typescript");
  cpSync(join(ROOT, "node_modules/typescript"), compiler, { recursive: true, dereference: true });
  const { code, output } = await project.node(
    "node_modules/ts-patch/bin/ts-patch.js",
    "install",
    "--dir",
    compiler,
  );
  assert.is(code, 0, output);
  assert.match(project.read("node_modules/typescript/lib/typescript.js"), "originalCreateProgram");

  const editor = new Editor(project, { flags: [] });
  try {
    await editor.set(FILE);
    assert.equal(await editor.errors(FILE), []);
    await editor.set(FILE, `${API}route\`/:id\`;`);
    assert.equal(await editor.errors(FILE), ["77001 :id"]);
    assert.is(await editor.hover(FILE, "(^num)"), "(parameter) num: number");
    assert.match(await editor.hover(FILE, "^& agent"), "Filter.and");
    const { edits } = await editor.ask("getEditsForRefactor", FILE, {
      ...editor.range(FILE, "hello | read"),
      refactor: "Extract Symbol",
      action: "constant_scope_0",
    });
    assert.match(editor.edited(FILE, edits[0].textChanges), "= hello | read;");
    assert.equal(editor.failures(), []);
  } finally {
    await editor.close();
  }
});

test.run();
