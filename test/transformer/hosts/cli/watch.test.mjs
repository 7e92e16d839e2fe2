// Watch mode, and the life of the compiler's process.
import { execFileSync } from "node:child_process";
import { readdirSync, readFileSync } from "node:fs";
import * as assert from "uvu/assert";
import { tsconfig } from "../../../support/project.mjs";
import { API, CLI, eventually, NATIVE_TSC, onBothCompilers, PLAIN, Workspace } from "./workspace.mjs";

/** Each live process as its id and its parent's. A slim Linux image has no `ps`. */
function processes() {
  const rows =
    process.platform === "linux"
      ? readdirSync("/proc").filter(Number).flatMap(readStatus)
      : execFileSync("ps", ["-A", "-o", "pid=,stat=,ppid="], { encoding: "utf8" }).trim().split("\n");
  return rows
    .map((row) => row.trim().split(/\s+/))
    .flatMap(([id, state, parent]) =>
      state.startsWith("Z") ? [] : { id: Number(id), parent: Number(parent) },
    );
}

/** The id, state and parent's id come first. Gives nothing for a process that has just ended. */
function readStatus(id) {
  try {
    return readFileSync(`/proc/${id}/stat`, "utf8").replace(/\(.*\)/s, "");
  } catch {
    return [];
  }
}

const childrenOf = ({ pid }) => processes().flatMap(({ id, parent }) => (parent === pid ? id : []));
const isRunning = (pid) => processes().some(({ id }) => id === pid);

async function watching(project, args, action) {
  const watch = project.launch(CLI, ...args, "--watch");
  const after = (files) => {
    project.write(files);
    return watch.round();
  };
  try {
    await action(watch, after);
  } finally {
    await watch.stop();
  }
}

onBothCompilers(({ test, only7, version }) => {
  test("refreshes a validator whose type is in another file, and emits nothing unrelated", async () => {
    const project = new Workspace(version, API);
    await watching(project, ["build", "--listEmittedFiles"], async (watch, after) => {
      assert.match(await watch.round(), /Starting compilation in watch mode\.\.\.[^]*Found 0 errors/);
      assert.is(await project.accepts(1), false);
      let output = await after({ "src/name.ts": "export type Name = string | number;" });
      // On a busy machine, a round that is not for this edit may come first.
      while (!output.includes("api.js")) output += await watch.round();
      assert.match(output, /File change detected\. Starting incremental compilation\.\.\.[^]*api\.js/);
      assert.not.match(output, "other.js");
      assert.is(await project.accepts(1), true);
    });
  });

  only7("prints the status lines of tsc", async () => {
    const project = new Workspace(version, { "src/a.ts": "export const a: string = 1;" }, PLAIN);
    const outputs = [];
    // tsc's own script would leave its binary running when it is stopped.
    for (const command of [
      [NATIVE_TSC, "--noEmit"],
      [CLI, "check"],
    ]) {
      const watch = project.launch(...command, "--watch");
      outputs.push(
        (await watch.round().finally(() => watch.stop())).replace(/\d\d:\d\d:\d\d [AP]M/g, "TIME"),
      );
    }
    assert.is(outputs[1], outputs[0]);
    assert.not.ok(project.has("dist"));
  });

  only7("notices files, packages and configs that come, change and go", async () => {
    const project = new Workspace(version, { "src/a.ts": `export { b } from "./deep/b.js";` }, PLAIN);
    await watching(project, ["build"], async (watch, after) => {
      assert.match(await watch.round(), "TS2307");
      assert.match(
        await after({ "src/deep/b.ts": `export { b } from "pack";` }),
        "Cannot find module 'pack'",
      );
      const pack = {
        "node_modules/pack/package.json": {},
        "node_modules/pack/index.d.ts": "export const b: 1;",
      };
      assert.match(await after(pack), "Found 0 errors");
      assert.match(await after({ "src/new/c.ts": "export const c: string = 1;" }), "src/new/c.ts(1,14)");
      assert.match(await after({ "src/deep/b.ts": "export const b = 2;" }), "src/new/c.ts(1,14)");
      project.remove("src/new");
      assert.match(await watch.round(), "Found 0 errors");
      await after({ "package.json": { type: "commonjs" } });
      assert.match(project.read("dist/deep/b.js"), "exports.b = 2");

      assert.match(await after({ "tsconfig.json": "{ broken" }), /tsconfig\.json\(1,\d+\): error/);
      assert.match(
        await after({ "tsconfig.json": tsconfig({ ...PLAIN, explainFiles: true }) }),
        "Found 1 error",
      );
      assert.match(
        await after({ "tsconfig.json": tsconfig(PLAIN, { extends: "./base.json" }) }),
        "base.json",
      );
      assert.match(await after({ "base.json": { compilerOptions: { sourceMap: true } } }), "Found 0 errors");
      assert.ok(project.has("dist/a.js.map"));
    });
  });

  only7("recovers from the death of the compiler's process", async () => {
    const project = new Workspace(version, { "src/a.ts": "export const a = 1;" }, PLAIN);
    await watching(project, ["build"], async (watch, after) => {
      await watch.round();
      const [compiler] = childrenOf(watch.child);
      process.kill(compiler, "SIGKILL");
      await eventually(() => !isRunning(compiler));
      assert.match(await after({ "src/a.ts": "export const a = 2;" }), "Found 0 errors");
      assert.match(project.read("dist/a.js"), "a = 2");
    });
  });

  only7("a build whose compiler dies says so, fails, and writes nothing", async () => {
    const project = new Workspace(version, API, { skipLibCheck: false });
    const build = project.launch(CLI, "build");
    process.kill(await eventually(() => childrenOf(build.child)[0]), "SIGKILL");
    const { code, output } = await build.result();
    assert.match(output, /^The TypeScript compiler's process stopped unexpectedly.*\n$/);
    assert.equal([code, project.has("dist")], [1, false]);
  });

  for (const signal of ["SIGINT", "SIGTERM", "SIGKILL"]) {
    only7(`leaves no process behind after ${signal}`, async () => {
      const project = new Workspace(version, { "src/a.ts": "export {};" }, PLAIN);
      await watching(project, ["build"], async (watch) => {
        await watch.round();
        const children = childrenOf(watch.child);
        assert.is(children.length, 1);
        await watch.stop(signal);
        await eventually(() => !isRunning(children[0]));
      });
    });
  }
});
