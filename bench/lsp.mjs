// Diagnostics and completion after a one-line edit of the 500-route project: `weft-http lsp`, against the plugin
// on TypeScript 5.9 and against TypeScript 7's own server on the same program written with methods.
import assert from "node:assert/strict";
import { setTimeout } from "node:timers/promises";
import { installedProject } from "../test/support/installed.mjs";
import { Editor } from "../test/transformer/hosts/editor/server.mjs";
import { LspEditor } from "../test/transformer/hosts/lsp/client.mjs";
import { weftApp, weftFiles } from "./lib/projects.mjs";
import { interleave, median, ratios, round } from "./lib/stats.mjs";

const ROUTES = 500;
const WARM_UP = 10;

const LAYOUTS = {
  files: { write: (withMethods) => weftFiles(ROUTES, withMethods), edited: "src/part0.ts", pauseMs: 150 },
  single: {
    write: (withMethods) => ({ "src/api.ts": weftApp(ROUTES, withMethods) }),
    edited: "src/api.ts",
    pauseMs: 1100,
  },
};

const CHECKS = {
  diagnostics: async (editor, file) => assert.deepEqual(await editor.errors(file), []),
  completion: async (editor, file) =>
    assert.ok((await editor.completions(file, "given.^name")).includes("count0")),
};

function startEditors(write) {
  const project = (backend, withMethods = false) => installedProject(write(withMethods), { backend });
  const command = [process.execPath, "node_modules/typescript/bin/tsc", "--lsp", "--stdio"];
  // As VS Code does, these editors watch files for the server.
  const workspace = { didChangeWatchedFiles: { dynamicRegistration: true } };
  return {
    lsp: new LspEditor(project("ts7"), {
      workspace: { ...workspace, diagnostics: { refreshSupport: true } },
    }),
    // An editor that cannot be told to ask again waits for the second check, which finds our own errors.
    verified: new LspEditor(project("ts7"), { workspace }),
    plugin: new Editor(project("ts5")),
    methods: new LspEditor(project("ts7", true), { command, workspace }),
  };
}

let edits = 0;

function editing(editor, { edited, pauseMs }, check) {
  return async () => {
    const text = editor.project.read(edited).replace("({ id,", `({ id: id + ${++edits},`);
    const began = performance.now();
    await editor.set(edited, text);
    await check(editor, edited);
    const milliseconds = performance.now() - began;
    // Work that a server does after its answer must not run into the next measurement. A hover waits for it.
    await setTimeout(pauseMs);
    await editor.hover(edited, "^r0 =");
    return milliseconds;
  };
}

async function measure(layout, rounds) {
  const editors = Object.entries(startEditors(layout.write));
  try {
    // With the index open too, every file of the project is lowered.
    for (const [, editor] of editors) {
      await editor.set("src/api.ts");
      await CHECKS.diagnostics(editor, "src/api.ts");
    }
    const results = {};
    for (const [kind, check] of Object.entries(CHECKS)) {
      const tasks = Object.fromEntries(
        editors.map(([name, editor]) => [name, editing(editor, layout, check)]),
      );
      await interleave(Math.min(WARM_UP, rounds), tasks);
      const times = await interleave(rounds, tasks);
      results[kind] = {
        milliseconds: Object.fromEntries(editors.map(([name]) => [name, round(median(times[name]))])),
        againstPlugin: ratios(times.lsp, times.plugin),
        againstMethods: ratios(times.lsp, times.methods),
      };
    }
    return results;
  } finally {
    await Promise.all(editors.map(([, editor]) => editor.close()));
  }
}

export async function lsp({ rounds = 21 }) {
  const results = {};
  for (const [name, layout] of Object.entries(LAYOUTS)) results[name] = await measure(layout, rounds);
  return results;
}
