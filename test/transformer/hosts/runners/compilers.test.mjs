// Which compiler the runners choose, and the life of TypeScript 7's process.
import { setTimeout } from "node:timers/promises";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { COMPILERS, installedProject } from "../../../support/installed.mjs";

const REGISTER = ["--import", "weft-http/register"];
const ONLY_7 = [COMPILERS["TypeScript 7"]];

/** Preloaded into every thread. It prints the id of each process that is spawned. */
const SPY = `
const childProcess = require("node:child_process");
const { spawn } = childProcess;
childProcess.spawn = (...args) => {
  const child = spawn(...args);
  require("node:fs").writeSync(1, "spawned " + child.pid + "\\n");
  globalThis.onSpawn?.(child);
  return child;
};`;
const SPYING = ["--require", "./spy.cjs", ...REGISTER];
const spawnedIn = (output) => [...output.matchAll(/spawned (\d+)/g)].map(([, pid]) => Number(pid));

const create = (files, packages) =>
  installedProject({ "spy.cjs": SPY, ...files }, { packages, compilerOptions: { types: [], lib: ["es5"] } });

test("says what to install where the compiler is missing, too old or 7.0", async () => {
  const project = create({ "a.ts": "" }, []);
  const run = async () => (await project.node(...REGISTER, "a.ts")).output;
  assert.match(await run(), /TypeScript is not installed\. Run:\s+npm install --save-dev typescript@latest/);
  for (const [version, message] of [
    ["5.4.5", /5\.4\.5 is older than 5\.5/],
    ["7.0.2", /needs TypeScript 7\.1, whose API 7\.0\.2 lacks/],
  ]) {
    project.write({ "node_modules/typescript/package.json": { name: "typescript", version } });
    assert.match(await run(), message);
  }
});

test("uses TypeScript 7 under its alias, unless there is a 5 beside it", async () => {
  for (const [packages, processes] of [
    [["@typescript/native"], 1],
    [["@typescript/native", "typescript"], 0],
  ]) {
    const project = create({ "src/a.ts": 'console.log("ran" as string);' }, packages);
    const { code, output } = await project.node(...SPYING, "src/a.ts");
    assert.is(code, 0, output);
    assert.match(output, "ran");
    assert.is(spawnedIn(output).length, processes);
  }
});

test("the transformer and the ESLint parser say what to do with only TypeScript 7", async () => {
  const project = create({}, ONLY_7);
  for (const script of [
    'require("weft-http/eslint").parseForESLint("", { filePath: "a.ts" })',
    'require("weft-http/transformer").call({ resourcePath: process.cwd() + "/a.ts", getOptions: () => ({}) }, "")',
  ]) {
    const { output } = await project.node("--input-type=commonjs", "--eval", script);
    assert.match(output, /found version 7\.[^]*weft-http build[^]*typescript@npm:@typescript\/typescript6/);
  }
});

test("the compiler's process ends with the program, even if that is killed", async () => {
  const project = create(
    { "src/a.ts": 'if (process.argv[2]) process.kill(process.pid, "SIGKILL");' },
    ONLY_7,
  );
  // The compiler shares the program's stderr, so `node` returns only once both have exited.
  for (const [args, expected] of [
    [[], 0],
    [["kill"], "SIGKILL"],
  ]) {
    const ended = project.node(...SPYING, "src/a.ts", ...args);
    const result = await Promise.race([ended, setTimeout(60_000, undefined, { ref: false })]);
    assert.ok(result, "A process is still running.");
    assert.is(result.code, expected, result.output);
    assert.is(spawnedIn(result.output).length, 1);
  }
});

test("a process that dies is replaced, and one that keeps dying gives a clear error", async () => {
  const script = `
    const { once } = require("node:events");
    const fs = require("node:fs");
    let compiler;
    globalThis.onSpawn = (child) => (compiler = child);
    (async () => {
      require("./src/a.cts");
      compiler.kill("SIGKILL");
      require("./src/b.cts");

      compiler.ref();
      compiler.stdout.ref();
      compiler.kill("SIGKILL");
      await once(compiler, "close");
      // These take the numbers of the closed pipes.
      for (let count = 0; count < 20; count++) fs.openSync("own.txt", "a+");
      require("./src/c.cts");

      globalThis.onSpawn = (child) => child.kill("SIGKILL");
      compiler.kill("SIGKILL");
      try { require("./src/d.cts"); } catch (error) { console.log(error.message); }
      globalThis.onSpawn = undefined;
      require("./src/d.cts");
    })();`;
  const sources = [..."abcd"].map((name) => [`src/${name}.cts`, `console.log("ran ${name}" as string);`]);
  const project = create({ "run.cjs": script, ...Object.fromEntries(sources) }, ONLY_7);
  const { code, output } = await project.node(...SPYING, "run.cjs");
  assert.is(code, 0, output);
  assert.match(
    output,
    /ran a[^]*ran b[^]*ran c[^]*TypeScript compiler in .* died again after a restart[^]*ran d/,
  );
  assert.is(project.read("own.txt"), "");
});

test.run();
