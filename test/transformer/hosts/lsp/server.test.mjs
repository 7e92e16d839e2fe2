// The server as a process: how it starts and ends, how it delivers diagnostics, and what it leaves alone.
import { once } from "node:events";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { Project } from "../../../support/project.mjs";
import { API, GUARDS, OPTIONS } from "../editor/sample.mjs";
import { COMMAND, FORMAT, LspEditor } from "./client.mjs";

const FILE = "src/api.ts";
const PLAIN =
  "const é = (a: number, b: number) => a&b;\r\nexport const n: string = é(1, 2) | String.raw`x`.length;\r\n";
const project = new Project(
  { "src/guards.ts": GUARDS, [FILE]: API, "src/plain.ts": PLAIN },
  { backend: "ts7", compilerOptions: OPTIONS },
);

function isRunning(pid) {
  try {
    return process.kill(pid, 0);
  } catch {
    return false;
  }
}

async function withEditor(options, use) {
  const editor = new LspEditor(project, options);
  try {
    await use(editor);
  } finally {
    editor.child.stdin.end();
    await editor.exited;
  }
}

test("answers for a file without filters as the compiler's own server does", async () => {
  const answers = [];
  for (const command of [
    undefined,
    [process.execPath, "node_modules/typescript/bin/tsc", "--lsp", "--stdio"],
  ]) {
    await withEditor({ command }, async (editor) => {
      const name = "src/plain.ts";
      await editor.set(name);
      answers.push([
        await editor.diagnostics(name),
        await editor.at("hover", name, "^é(1"),
        await editor.at("signatureHelp", name, "1, ^2"),
        await editor.at("rename", name, "^é(1", { newName: "e" }),
        await editor.ask("formatting", name, { options: FORMAT }),
        await editor.ask("semanticTokens/full", name),
        await editor.inlayHints(name),
      ]);
    });
  }
  assert.is(answers[0][0][0].code, 2322);
  assert.equal(answers[0], answers[1]);
});

test("answers from its guess, and asks for a refresh when the second check finds more", () =>
  withEditor({ workspace: { diagnostics: { refreshSupport: true } } }, async (editor) => {
    await editor.set(FILE);
    assert.equal(await editor.errors(FILE), []);
    const refreshed = once(editor.events, "workspace/diagnostic/refresh");
    await editor.set(FILE, `${API}export const either = agent || admin;\n`);
    assert.equal(await editor.errors(FILE), []);
    await refreshed;
    assert.equal(await editor.errors(FILE), ["77003 ||"]);

    // A wrong guess is never shown: this operator was one of numbers, and now joins filters.
    await editor.set(FILE, API);
    assert.equal(await editor.errors(FILE), []);
    await editor.set(
      FILE,
      API.replace("a: number, b: number", "a: Filter<[]>, b: Filter<[]>").replace(
        "bits(id, 1)",
        "[id, bits]",
      ),
    );
    assert.equal(await editor.errors(FILE), []);
    assert.match(await editor.hover(FILE, "a ^& b"), "Filter.and");
  }));

test("publishes diagnostics to an editor that does not ask for them", () =>
  withEditor({ textDocument: { diagnostic: undefined } }, async (editor) => {
    async function published() {
      for (;;) {
        const [{ uri, diagnostics }] = await once(editor.events, "textDocument/publishDiagnostics");
        if (uri === editor.uri(FILE)) return diagnostics.map(({ code }) => code);
      }
    }
    await editor.set(FILE, `${API}route\`/:id\`;`);
    assert.equal(await published(), [77001]);
    await editor.set(FILE, API);
    assert.equal(await published(), []);
  }));

test("restarts a compiler that dies, says so, keeps unsaved text, and leaves no process", () =>
  withEditor({}, async (editor) => {
    const registered = [];
    editor.events.on("client/registerCapability", (params) => registered.push(params));
    await editor.set(FILE, `${API}route\`/:id\`;`);
    assert.equal(await editor.errors(FILE), ["77001 :id"]);
    assert.equal(registered, [], "this editor allows no dynamic registration");
    const first = editor.compilerPid;
    const told = once(editor.events, "window/showMessage");
    process.kill(first, "SIGKILL");
    assert.equal(await editor.errors(FILE), ["77001 :id"]);
    assert.match((await told)[0].message, /stopped \(signal SIGKILL\).*restarted/);
    assert.is(await editor.hover(FILE, "(^num)"), "(parameter) num: number");
    const second = editor.compilerPid;
    assert.ok(second !== first && isRunning(second));
    assert.is(await editor.close(), 0);
    assert.not(isRunning(second));
  }));

test("gives up on a compiler that keeps dying", () =>
  withEditor({}, async (editor) => {
    let message = "";
    editor.events.on("window/showMessage", (shown) => (message = shown.message));
    editor.events.on("window/logMessage", (logged) => {
      if (/is process/.test(logged.message)) process.kill(editor.compilerPid, "SIGKILL");
    });
    assert.is((await editor.exited)[0], 1);
    assert.match(message, "5 times within a minute");
  }));

for (const [how, end] of Object.entries({
  "its input is closed": (child) => child.stdin.end(),
  "it is told to terminate": (child) => child.kill(),
})) {
  test(`ends the compiler when ${how}`, () =>
    withEditor({}, async (editor) => {
      await editor.request("workspace/symbol", { query: "" });
      assert.ok(isRunning(editor.compilerPid));
      end(editor.child);
      assert.is((await editor.exited)[0], 1);
      assert.not(isRunning(editor.compilerPid));
    }));
}

test("says what is wrong with an older compiler, or with an argument", async () => {
  const editor = new LspEditor(new Project({}, { backend: "ts5" }));
  const { message } = await editor.ready.catch((error) => error);
  editor.child.stdin.end();
  await editor.exited;
  assert.match(message, /needs TypeScript 7\.1 or later, but this project has 5\.9.*weft-http init/);
  const { code, output } = await project.node(COMMAND, "lsp", "--socket=1");
  assert.is(code, 1);
  assert.match(output, "does not take --socket=1");
});

test.run();
