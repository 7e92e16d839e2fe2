import { test } from "uvu";
import * as assert from "uvu/assert";
import { featureCases, GENERATED } from "./feature-cases.mjs";
import { API, sampleProject } from "./sample.mjs";
import { Editor } from "./server.mjs";

const FILE = "src/api.ts";
const editor = new Editor(sampleProject());

test.before(() => {
  const preferences = {
    includeInlayParameterNameHints: "all",
    includeInlayFunctionParameterTypeHints: true,
    includeInlayVariableTypeHints: true,
    allowTextChangesInNewFiles: true,
    providePrefixAndSuffixTextForRename: true,
  };
  return editor.request("configure", { preferences });
});
test.before.each(() => editor.set(FILE, API));
test.after(() => editor.close());

async function refactor(piece, refactor, action) {
  const { edits } = await editor.ask("getEditsForRefactor", FILE, {
    ...editor.range(FILE, piece),
    refactor,
    action,
  });
  return edits.flatMap(({ textChanges }) => textChanges.map(({ newText }) => newText)).join("\n");
}

featureCases(test, editor);

test("refactorings keep the notation and know its types", async () => {
  assert.match(await refactor("hello | read", "Extract Symbol", "constant_scope_0"), "= hello | read;");
  assert.match(
    await refactor("route`GET /hi/${String}` & agent", "Extract Symbol", "function_scope_0"),
    "return route`GET /hi/${String}` & agent;",
  );
  assert.match(
    await refactor("who.repeat(n)", "Extract Symbol", "function_scope_0"),
    "(who: string, n: number)",
  );
  assert.match(
    await refactor("hello", "Inline variable", "Inline variable"),
    "(route`GET /hi/${String}` & agent).map(",
  );
  const moved = await refactor(
    /const maths[^]*?\}\)`;/.exec(API)[0],
    "Move to a new file",
    "Move to a new file",
  );
  assert.match(moved, "] ; <- with(${log()})`");
  assert.not.match(moved, GENERATED);
  await editor.set(FILE, `${API}export function both() { return admin & agent; }\n`);
  assert.match(
    await refactor("both", "Infer function return type", "Infer function return type"),
    "Filter<[string, string]>",
  );
});

test("compile-on-save emits calls", async () => {
  assert.is(await editor.ask("compileOnSaveEmitFile", FILE, { forced: true }), true);
  assert.match(editor.project.read("dist/api.js"), "api = api.or(admin)");
  assert.match(editor.project.read("dist/api.d.ts"), "api: Filter<[unknown]>");
});

test("logs no failure", () => assert.equal(editor.failures(), []));

test.run();
