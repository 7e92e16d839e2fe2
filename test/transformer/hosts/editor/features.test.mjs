import { test } from "uvu";
import * as assert from "uvu/assert";
import { API, sampleProject } from "./sample.mjs";
import { Editor } from "./server.mjs";

const FILE = "src/api.ts";
const editor = new Editor(sampleProject());
const GENERATED = /\b(and|or|operand|prefix|branch|mount|part|param)\b/;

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

test("reports no false errors or suggestions", async () => {
  assert.equal(await editor.errors(FILE), []);
  assert.equal(await editor.ask("suggestionDiagnosticsSync", FILE), []);
  assert.equal(await editor.ask("syntacticDiagnosticsSync", FILE), []);
});

test("reports the plugin's errors and the checker's, at the written text", async () => {
  const mistakes = `
import { body } from "weft-http";
export const a = route\`GET /{id:float}\`;
export const b = agent & bits;
export const c = agent || admin;
export const d = body.json<{ run: () => void }>();
export const e = chain\`\${agent} ->x \${1}\`;
export const f = (admin & agent).map((who) => who.toFixed());
export const h = [admin].at(0) && agent;
admin & agent;
// @ts-expect-error
export const g = route\`get /\`;
`;
  await editor.set(FILE, API + mistakes);
  const errors = await editor.errors(FILE);
  const wanted = [
    "77001 float",
    "77002 bits",
    "77003 ||",
    "77003 &&",
    "77006 admin & agent",
    "77004 { run: () => void }",
    "77001 ->x",
    "2551 toFixed",
  ];
  assert.equal(errors.filter((error) => error !== "2769 bits").sort(), wanted.sort());
});

test("hovers over names", async () => {
  assert.is(await editor.hover(FILE, "name, ^from"), "(parameter) from: string");
  assert.is(await editor.hover(FILE, "(^num)"), "(parameter) num: number");
  assert.is(await editor.hover(FILE, "^hello ="), "const hello: Filter<[string]>");
  assert.match(await editor.hover(FILE, "^route`GET /hi"), "const route: RouteTag");
  assert.is(await editor.hover(FILE, "^bits ="), "const bits: (a: number, b: number) => number");
});

test("hovers over operators and the text of templates", async () => {
  assert.match(
    await editor.hover(FILE, "^& agent"),
    /^\(method\) Filter\.and.*: Filter<\[string, string\]>$/,
  );
  assert.match(await editor.hover(FILE, "^| read"), "Filter.or");
  assert.match(await editor.hover(FILE, "^|= admin"), "Filter.or");
  assert.match(await editor.hover(FILE, "-^>m"), /Filter\.map.*: Filter<\[number\]>$/);
  assert.match(await editor.hover(FILE, "<- w^ith"), "Filter.with");
  assert.match(await editor.hover(FILE, "^=> ["), "Filter.branch");
  assert.is(await editor.hover(FILE, "{i^d:int}"), "(parameter) id: number");
  assert.is(await editor.hover(FILE, "{*r^est}"), "(parameter) rest: string");
  assert.is(await editor.hover(FILE, "/^é/"), "Filter<[number, number, string]>");
  assert.is(await editor.hover(FILE, "a ^& b"), undefined);
  assert.is(await editor.hover(FILE, "// tw^ice"), undefined);
});

test("a parameter's hover covers its braces, and not the segments around them", async () => {
  await editor.set(FILE, API + "export const plain = route /* { */ `GET /first/{key:int}/mid/{*more}`;");
  assert.is(await editor.hover(FILE, "^{key:int}"), "(parameter) key: number");
  assert.is(await editor.hover(FILE, "{*more^}"), "(parameter) more: string");
  for (const where of ["/fi^rst/", "/m^id/"]) {
    assert.is(await editor.hover(FILE, where), "Filter<[number, string]>");
  }
});

test("completes members, names in holes and the words of templates", async () => {
  assert.ok((await editor.completions(FILE, "agent).^map")).includes("andThen"));
  assert.ok((await editor.completions(FILE, "who.^repeat")).includes("toUpperCase"));
  assert.ok((await editor.completions(FILE, "${^admin}")).includes("agent"));
  assert.ok((await editor.completions(FILE, "`G^ET /hi")).includes("POST"));
  assert.ok((await editor.completions(FILE, "{id:^int}")).includes("uuid"));
  assert.ok((await editor.completions(FILE, "<- ^with")).includes("unify"));
});

test("helps with written calls, and shows a template as a call of its tag", async () => {
  const help = async (where) => {
    const found = await editor.at("signatureHelp", FILE, where);
    const item = found?.items[found.selectedItemIndex];
    return (
      item &&
      [item.prefixDisplayParts, ...item.parameters.map((one) => one.displayParts)]
        .flat()
        .map(({ text }) => text)
        .join("")
    );
  };
  assert.match(await help("repeat(^n)"), "repeat(count: number");
  assert.match(await help("agent).map(^"), /name|string/);
  assert.match(await help("${^String}"), "route(template");
  assert.is(await help("hello | ^read"), undefined);
});

test("goes to definitions", async () => {
  const target = async (where) => {
    const { definitions } = await editor.at("definitionAndBoundSpan", FILE, where);
    return definitions.map(
      (one) => `${editor.name(one.file).split("/").at(-1)} ${editor.slice(editor.name(one.file), one)}`,
    );
  };
  assert.equal(await target("& ^agent"), ["guards.ts agent"]);
  assert.equal(await target("${^admin}"), ["guards.ts admin"]);
  assert.equal(await target("^& agent"), ["filter.d.ts and"]);
  assert.equal(await target("^->m"), ["filter.d.ts map"]);
  for (const found of await target("^route`GET /hi")) assert.match(found, /^route\.d\.ts/);
});

test("finds and renames only what is written", async () => {
  for (const [where, name] of [
    ["^route`GET /hi", "route"],
    ["^chain`", "chain"],
    ["^api |=", "api"],
    ["${^admin}", "admin"],
    ["(^num)", "num"],
  ]) {
    const count = API.match(new RegExp(`\\b${name}\\b`, "g")).length;
    const { refs } = await editor.at("references", FILE, where);
    const { locs } = await editor.at("rename", FILE, where);
    const here = ({ file }) => editor.name(file) === FILE;
    for (const spans of [refs.filter(here), locs.find(here).locs]) {
      assert.equal(
        spans.map((span) => editor.slice(FILE, span)),
        Array(count).fill(name),
      );
    }
  }
  for (const where of ["^& agent", "^->m", "G^ET /hi", "{i^d:int}"]) {
    assert.is((await editor.at("rename", FILE, where)).info.canRename, false, where);
  }
  await editor.set(FILE, `${API}export const both = admin.and(agent);\n`);
  const { refs } = await editor.at("references", FILE, "admin.^and");
  assert.is(refs.filter(({ file }) => editor.name(file).startsWith("src")).length, 1);
});

test("gives inlay hints for inferred types, and none for generated calls", async () => {
  const hints = await editor.ask("provideInlayHints", FILE, { start: 0, length: API.length });
  const texts = hints.map(
    ({ text, position }) => `${/\w*$/.exec(API.slice(0, editor.index(FILE, position)))}${text}`,
  );
  for (const hint of ["from: string", "num: number", "who: string", "hello: Filter<[string]>"])
    assert.ok(texts.includes(hint), hint);
  assert.equal(
    hints.filter(({ kind }) => kind === "Parameter").map(({ text }) => text),
    ["handler:", "handler:", "a:", "b:", "count:"],
  );
});

test("highlights written names only, and outlines and formats the text as it is", async () => {
  const { spans } = await editor.ask("encodedSemanticClassifications-full", FILE, {
    start: 0,
    length: API.length,
    format: "2020",
  });
  const words = spans.flatMap((start, index) =>
    index % 3 ? [] : [API.slice(start, start + spans[index + 1])],
  );
  assert.equal(
    words.filter((word) => !/^\w+$/.test(word)),
    [],
  );
  assert.ok(words.includes("repeat"));
  assert.not.match(JSON.stringify(await editor.ask("navtree", FILE)), GENERATED);
  await editor.set(FILE, API.replace("hello | read", "hello|read").replace("api |= admin", "api|=admin"));
  const edits = await editor.ask("format", FILE, { line: 12, offset: 1, endLine: 14, endOffset: 1 });
  assert.is(editor.edited(FILE, edits), API);
});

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

test("code fixes and organize-imports write no generated name", async () => {
  await editor.set(FILE, API.replace("${admin}", "${prefx}").replace("log, route", "log, any, route"));
  assert.ok((await editor.errors(FILE)).includes("2304 prefx"));
  const fixes = await editor.ask("getCodeFixes", FILE, {
    ...editor.range(FILE, "prefx"),
    errorCodes: [2304, 2552],
  });
  assert.not.match(JSON.stringify(fixes.map(({ changes }) => changes)), GENERATED);
  const scope = { type: "file", args: { file: editor.project.path(FILE) } };
  const [{ textChanges }] = await editor.request("organizeImports", { scope });
  assert.is(editor.edited(FILE, textChanges), API.replace("${admin}", "${prefx}"));
});

test("compile-on-save emits calls", async () => {
  assert.is(await editor.ask("compileOnSaveEmitFile", FILE, { forced: true }), true);
  assert.match(editor.project.read("dist/api.js"), "api = api.or(admin)");
  assert.match(editor.project.read("dist/api.d.ts"), "api: Filter<[unknown]>");
});

test("answers at every position of the file", async () => {
  for (let index = 0; index <= API.length; index++) {
    const range = editor.location(FILE, index);
    const [hover, names] = await Promise.all([
      editor.at("quickinfo", FILE, index),
      editor.completions(FILE, index),
      ...["signatureHelp", "definitionAndBoundSpan", "typeDefinition"].map((command) =>
        editor.at(command, FILE, index),
      ),
      editor.ask("selectionRange", FILE, { locations: [range] }),
      editor.ask("getApplicableRefactors", FILE, { ...range, triggerReason: "invoked" }),
      editor.at("documentHighlights", FILE, index, { filesToSearch: [editor.project.path(FILE)] }),
    ]);
    assert.not.match(hover?.displayString ?? "", /prefix"|"prefix|: any$/, `at ${index}`);
    assert.not(
      names.some((name) => name.includes("prefix")),
      `at ${index}`,
    );
  }
  // A question about a node that the checker has not seen could leave an error behind.
  assert.equal(await editor.errors(FILE), []);
});

test("logs no failure", () => assert.equal(editor.failures(), []));

test.run();
