// Preloaded into the processes of tests that compile. They start TypeScript some hundred times, and a fifth of a small
// build goes to compiling its source. This keeps V8's bytecode, as NODE_COMPILE_CACHE does from Node 22 on.
const fs = require("node:fs");
const Module = require("node:module");
const { basename, dirname, join } = require("node:path");
const vm = require("node:vm");

const FOLDER = join(__dirname, "../../node_modules/.cache/code");
/** Only the compiler is this long. */
const LEAST_LENGTH = 5_000_000;

/** Whether this process runs in a project from small.mjs. */
function isInSmallProject() {
  const types = "node_modules/@types/node";
  return fs.existsSync(types) && basename(fs.realpathSync(types)) === "small-node-types";
}

function evaluate(source, filename) {
  // Loaded only here, because most of the processes that preload this file never start TypeScript 5.
  const { createHash } = require("node:crypto");
  const v8 = require("node:v8");
  // A run of a few seconds never earns back what the optimiser spends on inlining, nor one of a second any of it.
  const isSmall = isInSmallProject();
  v8.setFlagsFromString(isSmall ? "--no-opt" : "--no-turbo-inlining");
  const realBuildMicroseconds = isSmall ? 700_000 : 2_000_000;
  // The tag covers V8's version and flags. tspc loads typescript.js and runs little of it, so it has its own entry.
  const key = `${v8.cachedDataVersionTag()} ${basename(process.argv[1] ?? "") === "tspc.js"}`;
  const file = join(FOLDER, createHash("sha1").update(key).update(source).digest("hex"));
  const cachedData = fs.existsSync(file) ? fs.readFileSync(file) : undefined;
  const script = new vm.Script(source, { filename, cachedData });
  // At the end, the bytecode also holds the functions that have run.
  process.once("exit", () => {
    if (fs.existsSync(`${file}.complete`)) return;
    const fuller = script.createCachedData();
    if (fuller.length < 1.2 * (cachedData?.length ?? 0)) {
      // Serialising takes a twentieth of a small build, so it stops once a real build has added little.
      if (process.cpuUsage().user > realBuildMicroseconds) fs.writeFileSync(`${file}.complete`, "");
      return;
    }
    fs.mkdirSync(FOLDER, { recursive: true });
    fs.writeFileSync(`${file}.${process.pid}`, fuller);
    fs.renameSync(`${file}.${process.pid}`, file);
  });
  return script.runInThisContext();
}

// This is how tspc runs the patched compiler.
const { runInThisContext } = vm;
vm.runInThisContext = (source, ...rest) =>
  source.length < LEAST_LENGTH ? runInThisContext(source, ...rest) : evaluate(source, "tsc.js");

const { _compile } = Module.prototype;
Module.prototype._compile = function (source, filename, ...rest) {
  if (source.length < LEAST_LENGTH || !filename.includes("/typescript/lib/"))
    return _compile.call(this, source, filename, ...rest);
  const run = evaluate(Module.wrap(source), filename);
  return run.call(
    this.exports,
    this.exports,
    Module.createRequire(filename),
    this,
    filename,
    dirname(filename),
  );
};
