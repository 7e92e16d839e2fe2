import { rmSync } from "node:fs";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { CancellationTokenSource, LSPErrorCodes } from "vscode-languageserver-protocol";
import { tsconfig } from "../../../support/project.mjs";
import { featureCases } from "../editor/feature-cases.mjs";
import { API, GUARDS, OPTIONS, sampleProject } from "../editor/sample.mjs";
import { TYPING_FILES, typingCases } from "../editor/typing-cases.mjs";
import { LspEditor } from "./client.mjs";

const FILE = "src/api.ts";
const project = sampleProject(TYPING_FILES, { backend: "ts7", compilerOptions: { noUnusedLocals: false } });
const editor = new LspEditor(project, { useAliasesForRenames: true });

test.before.each(() => editor.set(FILE, API));
test.after(() => editor.close());

// Every request at every position doubles the time of this file. WEFT_EXHAUSTIVE=1 asks for that.
featureCases(test, editor, { stride: process.env.WEFT_EXHAUSTIVE ? 1 : 7 });
typingCases(test, editor);

for (const lineBreak of ["\n", "\r\n"]) {
  test(`keeps positions after non-ASCII text, with ${JSON.stringify(lineBreak)}`, async () => {
    // The compiler takes U+2028 for a line break, and the protocol does not.
    const line =
      "export const ñ = /* 😀\u2028 */ route`/é/{id:int}` /* 日本 */ & agent.map((𠮷) => 𠮷.nope) | bits;\n";
    await editor.set(FILE, (API + line).replaceAll("\n", lineBreak));
    const errors = await editor.errors(FILE);
    assert.equal(errors.filter((error) => error !== "2769 bits").sort(), ["2339 nope", "77002 bits"]);
    assert.is(await editor.hover(FILE, "=> ^𠮷"), "(parameter) 𠮷: string");
    assert.match(await editor.hover(FILE, "*/ ^& agent.map"), "Filter.and");
    assert.ok((await editor.completions(FILE, "𠮷.^nope")).includes("trim"));
    assert.equal(await editor.renames(FILE, "(^𠮷)"), Array(2).fill({ file: FILE, text: "𠮷" }));
    assert.ok((await editor.highlightedWords(FILE)).includes("𠮷"));
  });
}

test("keeps positions through edits that are applied with no parse", async () => {
  await editor.errors(FILE);
  const words = await editor.highlightedWords(FILE);
  for (const typed of ["n + 1", "n + 1000", "n+2", "n + who."]) {
    await editor.set(FILE, API.replace("repeat(n)", `repeat(${typed})`));
    if (!typed.endsWith(".")) assert.equal(await editor.highlightedWords(FILE), words);
  }
  assert.ok((await editor.completions(FILE, "+ who.^")).includes("length"));
  assert.ok((await editor.completions(FILE, "<- ^with")).includes("unify"));
});

test("a missing operand is a syntax error, and the rest of the file keeps its types", async () => {
  await editor.set(FILE, API.replace("const read", "const more = admin & ;\nconst read"));
  assert.equal(
    (await editor.errors(FILE)).map((error) => parseInt(error)),
    [1109],
  );
  assert.is(await editor.hover(FILE, "(^num)"), "(parameter) num: number");
});

test("helps with the written call around an operator", async () => {
  await editor.set(
    FILE,
    `${API}declare function mount(at: string, filter: unknown): void;\nmount("/", admin & agent);`,
  );
  const help = await editor.at("signatureHelp", FILE, '"/", admin & ag^ent');
  assert.match(help.signatures[0].label, "mount(at: string");
  assert.is(help.signatures[0].activeParameter ?? help.activeParameter, 1);
});

test("lists written calls only in the call hierarchy", async () => {
  await editor.set(FILE, `${API}export function mask() { return admin & agent.map(() => bits(1, 2)); }\n`);
  const [item] = await editor.at("prepareCallHierarchy", FILE, "^mask");
  const calls = await editor.request("callHierarchy/outgoingCalls", { item });
  assert.equal(calls.map(({ to }) => to.name).sort(), ["bits", "map"]);
  assert.match(editor.slice(FILE, calls.find(({ to }) => to.name === "bits").fromRanges[0]), /^bits/);
});

test("follows a closed file on disk, though the editor reports no change", async () => {
  project.write({ "src/guards.ts": GUARDS.replace("& agent;", "& agent & agent;") });
  assert.is(await editor.hover(FILE, "|= ^admin"), "(alias) const admin: Filter<[string, string]>");
  rmSync(project.path("src/guards.ts"));
  assert.ok((await editor.errors(FILE)).includes('2307 "./guards.js"'));
  project.write({ "src/guards.ts": GUARDS });
  await editor.notify("workspace/didChangeWatchedFiles", {
    changes: [{ uri: editor.uri("src/guards.ts"), type: 1 }],
  });
  assert.equal(await editor.errors(FILE), []);
});

test("follows a closed file without filters too, and edits it as it now is", async () => {
  const NAME = "src/limit.ts";
  const text = 'import "./prefix.js";\nexport const limit = 1;\n';
  project.write({ [NAME]: text, "src/prefix.ts": "export {};" });
  await editor.set(
    FILE,
    `${API}import "./prefix.js";\nimport { limit } from "./limit.js";\nbits(limit, 1);\n`,
  );
  assert.equal(await editor.errors(FILE), []);
  project.write({ [NAME]: text.replace("1", '""') });
  assert.equal(await editor.errors(FILE), ["2345 limit"]);
  rmSync(project.path(NAME));
  assert.equal(await editor.errors(FILE), ['2307 "./limit.js"']);
  project.write({ [NAME]: text });
  assert.equal(await editor.errors(FILE), []);

  // The new path has the name that `chain` generates.
  project.write({ [NAME]: `/* moved */ ${text}` });
  const files = [{ oldUri: editor.uri("src/prefix.ts"), newUri: editor.uri("src/a/prefix.ts") }];
  const edits = editor.editsIn(await editor.request("workspace/willRenameFiles", { files }));
  for (const name of [FILE, NAME])
    assert.is(editor.edited(name, edits[name]), editor.text(name).replace("./prefix", "./a/prefix"));
});

test("forgets the unsaved text of a file that is closed", async () => {
  await editor.set("src/guards.ts", GUARDS.replace("const admin", "const root"));
  assert.ok((await editor.errors(FILE)).includes("2305 admin"));
  await editor.closeFile("src/guards.ts");
  assert.equal(await editor.errors(FILE), []);
});

test("stays right after a request is cancelled", async () => {
  await editor.set(FILE, `${API}route\`/:id\`;`);
  const source = new CancellationTokenSource();
  source.cancel();
  const cancelled = editor.request(
    "textDocument/diagnostic",
    { textDocument: { uri: editor.uri(FILE) } },
    source.token,
  );
  // A server may also finish a request that is cancelled.
  await cancelled.catch(({ code }) => assert.is(code, LSPErrorCodes.RequestCancelled));
  assert.equal(await editor.errors(FILE), ["77001 :id"]);
});

test("reports each error once after tsconfig.json has changed", async () => {
  await editor.set(FILE, `${API}route\`/:id\`; const unused = 1;`);
  assert.equal(await editor.errors(FILE), ["77001 :id"]);
  project.write({ "tsconfig.json": tsconfig(OPTIONS) });
  await editor.notify("workspace/didChangeWatchedFiles", {
    changes: [{ uri: editor.uri("tsconfig.json"), type: 2 }],
  });
  assert.equal((await editor.errors(FILE)).sort(), ["6133 unused", "77001 :id"]);
});

test("logs no failure", () => assert.equal(editor.failures(), []));

test.run();
