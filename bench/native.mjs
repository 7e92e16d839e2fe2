// `weft-http build` on TypeScript 7, beside tspc on 5.9 and beside TypeScript 7's check of the same API in Hono.
import assert from "node:assert/strict";
import { rmSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { PLUGIN, Project, ROOT } from "../test/support/project.mjs";
import { honoApp, honoFiles, honoProject, timed, weftApp, weftFiles } from "./lib/projects.mjs";
import { interleave, median, ratios, round } from "./lib/stats.mjs";

const COMMAND = "node_modules/weft-http/dist/transformer/hosts/cli/index.js";

const LAYOUTS = {
  files: { weft: weftFiles, hono: honoFiles, edited: "part0" },
  single: {
    weft: (count) => ({ "src/api.ts": weftApp(count) }),
    hono: (count) => ({ "src/api.ts": honoApp(count) }),
    edited: "api",
  },
};

function onTypeScript7(project) {
  rmSync(project.path("node_modules/typescript"));
  symlinkSync(join(ROOT, "node_modules/@typescript/native"), project.path("node_modules/typescript"));
  return project;
}

/** Gives a task that renames a property of one body's type, and waits until the validator has the new name. */
async function startWatching(project, name) {
  const watcher = project.start(COMMAND, "build", "--watch");
  const done = /Watching for file changes/;
  assert.match(await watcher.until(done), /Found 0 errors/);
  const source = project.read(`src/${name}.ts`);
  let edits = 0;
  async function rebuild() {
    const property = `edit${++edits}`;
    const began = performance.now();
    project.write({ [`src/${name}.ts`]: source.replace("tags?:", `${property}?:`) });
    assert.match(await watcher.until(done), /Found 0 errors/);
    const seconds = (performance.now() - began) / 1000;
    assert.match(project.read(`dist/${name}.js`), new RegExp(property));
    return seconds;
  }
  return { rebuild, stop: watcher.stop };
}

async function measure({ weft, hono, edited }, rounds) {
  const patched = new Project(weft(500));
  const [small, large, watched] = [500, 1000, 500].map((count) => onTypeScript7(new Project(weft(count))));
  const plugins = [{ ...PLUGIN, replies: "declared" }];
  const declared = onTypeScript7(new Project(weft(500), { compilerOptions: { plugins } }));
  const peer = onTypeScript7(honoProject(hono(500)));
  // ts-patch patches the compiler on its first run, and keeps the result.
  await patched.tspc("--version");
  const { rebuild, stop } = await startWatching(watched, edited);
  const seconds = await interleave(rounds, {
    tspc500: timed(() => patched.tspc()),
    hono500: timed(() => peer.tsc("--noEmit")),
    weft500: timed(() => small.node(COMMAND, "build")),
    declared500: timed(() => declared.node(COMMAND, "build")),
    weft1000: timed(() => large.node(COMMAND, "build")),
    rebuild,
  }).finally(stop);
  return {
    seconds: Object.fromEntries(Object.entries(seconds).map(([name, each]) => [name, round(median(each))])),
    againstTspc: ratios(seconds.weft500, seconds.tspc500),
    againstHono: ratios(seconds.weft500, seconds.hono500),
    declared: ratios(seconds.declared500, seconds.hono500),
    rebuild: ratios(seconds.rebuild, seconds.tspc500),
    doubled: ratios(seconds.weft1000, seconds.weft500),
  };
}

export async function native({ rounds = 15 }) {
  const results = {};
  for (const [name, layout] of Object.entries(LAYOUTS)) results[name] = await measure(layout, rounds);
  return results;
}
