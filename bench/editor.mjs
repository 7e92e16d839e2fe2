// Diagnostics after a one-line edit: operators, against methods with the editor plugin and without it.
import assert from "node:assert/strict";
import { Editor } from "../test/transformer/hosts/editor/server.mjs";
import { installedProject } from "../test/support/installed.mjs";
import { weftApp } from "./lib/projects.mjs";
import { interleave, median, ratios, round } from "./lib/stats.mjs";

const FILE = "src/api.ts";
const ROUTES = 200;
const WARM_UP = 10;

function editing(session) {
  let edits = 0;
  return async () => {
    const text = session.project.read(FILE).replace("({ id,", `({ id: id + ${++edits},`);
    const began = performance.now();
    await session.set(FILE, text);
    assert.deepEqual(await session.errors(FILE), []);
    return performance.now() - began;
  };
}

export async function editor({ rounds = 21 }) {
  const open = (text, options) => new Editor(installedProject({ [FILE]: text }, options));
  const sessions = Object.entries({
    operators: open(weftApp(ROUTES)),
    methods: open(weftApp(ROUTES, true)),
    noPlugin: open(weftApp(ROUTES, true), { compilerOptions: { plugins: [] } }),
  });
  try {
    const tasks = Object.fromEntries(sessions.map(([name, session]) => [name, editing(session)]));
    await interleave(WARM_UP, tasks);
    const times = await interleave(rounds, tasks);
    return {
      milliseconds: Object.fromEntries(sessions.map(([name]) => [name, round(median(times[name]))])),
      againstMethods: ratios(times.operators, times.methods),
      againstNoPlugin: ratios(times.operators, times.noPlugin),
    };
  } finally {
    await Promise.all(sessions.map(([, session]) => session.close()));
  }
}
