import { rmSync } from "node:fs";
import { setTimeout } from "node:timers/promises";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { PLUGIN, tsconfig } from "../../../support/project.mjs";
import { API, GUARDS, OPTIONS, sampleProject } from "./sample.mjs";
import { Editor, probeIn } from "./server.mjs";

/** Another plugin. It tells which trees are new since it was last asked, and can break the next checker. */
const SPY = `module.exports = () => ({
  create({ languageService: inner }) {
    const seen = new WeakSet();
    const isNew = (file) => !seen.has(file) && seen.add(file);
    return {
      ...inner,
      getTodoComments(_file, [{ text }]) {
        const program = inner.getProgram();
        if (text === "break") program.getTypeChecker().getPropertyOfType = () => { throw new Error("broken"); };
        return program.getSourceFiles().filter(isNew).map((file) => file.fileName.split("/").at(-1));
      },
    };
  },
});`;

const FILE = "src/api.ts";
const DRAFT = "src/draft.ts";
const HEAD = `import { chain, route } from "weft-http";\nimport { admin, agent } from "./guards.js";\n`;
const plugins = [PLUGIN, { name: "spy" }];
const project = sampleProject(
  {
    "node_modules/spy/index.js": SPY,
    [DRAFT]: HEAD,
    "src/left.ts": "export const left = 1;\n",
    "src/middle.ts": 'import { left } from "./left.js";\nexport const middle = left & left;\n',
    "src/right.ts": 'import { middle } from "./middle.js";\nexport const right = middle | middle;\n',
  },
  { compilerOptions: { plugins, noUnusedLocals: false } },
);
const editor = new Editor(project, {
  flags: [...probeIn(project), "--cancellationPipeName", project.path("cancel-*")],
});

const spy = (text) => editor.ask("todoComments", FILE, { descriptors: [{ text }] });
const programs = () => project.read("tsserver.log").split("Starting updateGraphWorker").length;

test.before.each(() => editor.set(FILE, API));
test.after(() => editor.close());

test("answers after every keystroke of a line, and ends with no error", async () => {
  const line = "const a = (route`GET /{id:int}` & agent) | chain`${admin} ->m ${(who) => who}`;";
  for (let length = 1; length <= line.length; length++) {
    await editor.set(DRAFT, HEAD + line.slice(0, length));
    const end = HEAD.length + length;
    await Promise.all([
      editor.errors(DRAFT),
      editor.hover(DRAFT, end - 1),
      editor.completions(DRAFT, end),
      editor.at("signatureHelp", DRAFT, end),
    ]);
  }
  assert.equal(await editor.errors(DRAFT), []);
  assert.is(await editor.hover(DRAFT, "const ^a"), "const a: Filter<[string] | [number, string]>");
});

for (const [text, wanted] of [
  ["(admin & agent).^", "andThen"],
  ["const a = admin & ^", "agent"],
  ["(route`/{id:int}` & agent).map((id) => id.^", "toFixed"],
  ["const a = route`/{id:int}`.map((id) => id.^) | ;", "toFixed"],
  ["chain`${agent} ->m ${(who) => who.^}`", "toUpperCase"],
  ["chain`${agent} => [${^}]`", "admin"],
  ["chain`${agent} <- ^`", "optional"],
  ["route`^`", "DELETE"],
  ["route`GET /{id:^`", "int"],
  ["route`GET /{id:^}`.map(() => 1) | agent", "uuid"],
]) {
  test(`completes half-written code: ${text}`, async () => {
    await editor.set(DRAFT, HEAD + text.replace("^", ""));
    assert.ok((await editor.completions(DRAFT, HEAD.length + text.indexOf("^"))).includes(wanted));
  });
}

test("a half-written template has one error, and the rest of the file keeps its types", async () => {
  await editor.set(
    FILE,
    API.replace("GET /hi/", "GET /hi/{").replace("(name, from) => name + from", "() => 1"),
  );
  assert.is((await editor.errors(FILE)).length, 1);
  assert.is(await editor.hover(FILE, "(^num)"), "(parameter) num: number");
});

test("follows a value two imports away from number to filter and back", async () => {
  await editor.set("src/right.ts");
  assert.is(await editor.hover("src/right.ts", "^right"), "const right: number");
  await editor.set("src/left.ts", 'export { agent as left } from "./guards.js";\n');
  assert.equal(await editor.errors("src/right.ts"), []);
  assert.match(await editor.hover("src/right.ts", "^right"), "Filter<[string, string]>");
  await editor.set("src/left.ts", "export const left = 1n;\n");
  assert.equal(await editor.errors("src/right.ts"), []);
  assert.is(await editor.hover("src/right.ts", "^right"), "const right: bigint");
});

test("an edit makes one program, with one new tree", async () => {
  await editor.set("src/guards.ts", GUARDS);
  await editor.errors(FILE);
  await spy();
  for (const text of [
    API.replace("/hi/", "/hello/"),
    API.replace("const read", "const more = route`/` & agent;\nconst read"),
  ]) {
    const before = programs();
    await editor.set(FILE, text);
    assert.equal(await editor.errors(FILE), []);
    assert.is(programs() - before, 1);
    assert.equal(await spy(), ["api.ts"]);
  }
  await editor.set("src/guards.ts", GUARDS.replace("x-role", "x-rank"));
  assert.equal(await editor.errors(FILE), []);
  assert.equal(await spy(), ["guards.ts"]);
});

test("stays right after edits that cancel out, and with CRLF", async () => {
  await editor.errors(FILE);
  await Promise.all([editor.set(FILE, `${API} `), editor.set(FILE, API)]);
  assert.equal(await editor.errors(FILE), []);
  await editor.set(FILE, API.replaceAll("\n", "\r\n").replace("->m ${(n,", "->x ${(n,"));
  assert.ok((await editor.errors(FILE)).includes("77001 ->x"));
});

test("stays right after a request is cancelled", async () => {
  await editor.set(FILE, `${API}route\`/:id\`;`);
  await editor.hover(FILE, "^hello");
  // tsserver looks for a cancellation at most once in 20 ms, and a whole check may take less.
  await setTimeout(50);
  const pipe = `cancel-${editor.nextSeq}`;
  project.write({ [pipe]: "" });
  assert.equal(await editor.ask("semanticDiagnosticsSync", FILE), { canceled: true });
  rmSync(project.path(pipe));
  assert.equal(await editor.errors(FILE), ["77001 :id"]);
});

test("reports each error once after tsconfig.json is loaded again", async () => {
  await editor.set(FILE, `${API}route\`/:id\`;`);
  project.write({ "tsconfig.json": tsconfig({ ...OPTIONS, plugins, noImplicitReturns: true }) });
  await editor.request("reloadProjects");
  assert.equal(await editor.errors(FILE), ["77001 :id"]);
});

test("logs a failure of its own, goes on answering, and recovers at the next edit", async () => {
  assert.equal(editor.failures(), []);
  await spy("break");
  assert.equal(await editor.errors(FILE), []);
  assert.match(editor.failures().join(), /failed to look for errors: Error: broken\n +at /);
  await editor.set(FILE, `${API}route\`/:id\`;`);
  assert.equal(await editor.errors(FILE), ["77001 :id"]);
});

test.run();
