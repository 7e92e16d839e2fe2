import { rmSync } from "node:fs";
import { setTimeout } from "node:timers/promises";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { PLUGIN, tsconfig } from "../../../support/project.mjs";
import { API, GUARDS, OPTIONS, sampleProject } from "./sample.mjs";
import { Editor, probeIn } from "./server.mjs";
import { TYPING_FILES, typingCases } from "./typing-cases.mjs";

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
const plugins = [PLUGIN, { name: "spy" }];
const project = sampleProject(
  {
    "node_modules/spy/index.js": SPY,
    ...TYPING_FILES,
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

typingCases(test, editor);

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
