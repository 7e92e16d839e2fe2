// Runs each uvu file in a process of its own, one for each core, and adds up the results.
// Arguments select files by a part of their path: `node test/run.mjs filters/path`.
// Those in browser/ need Chromium, those in versions/ download compilers, and those in deploy/ need nginx and
// download Bun and Deno: they run only when named.
import { execFile } from "node:child_process";
import { existsSync, readdirSync } from "node:fs";
import { availableParallelism } from "node:os";
import { join } from "node:path";
import { stripVTControlCharacters } from "node:util";

const FILE_TIMEOUT_MS = 400_000;

/** An example may have tests of its own, which are built with it. */
const BUILT_EXAMPLES = "../examples/dist";

function testsIn(folder) {
  const absolute = join(import.meta.dirname, folder);
  const files = existsSync(absolute) ? readdirSync(absolute, { recursive: true }) : [];
  return files.filter((file) => /\.test\.m?js$/.test(file)).map((file) => join(folder, file));
}

const wanted = process.argv.slice(2);

function isWanted(file) {
  const apart = ["browser", "deploy", "versions"].find((folder) => file.startsWith(folder));
  if (apart) return wanted.some((part) => part.startsWith(apart) && file.includes(part));
  return wanted.length === 0 || wanted.some((part) => file.includes(part));
}

/** These run compilers or npm. They go first, so that no core idles behind one of them at the end. */
const SLOW = /^(?:versions|deploy.runtimes|install|transformer|validation|decorators|docs|openapi)/;
const isSlow = (file) => SLOW.test(file);

/** These run other compilers, Nodes and runtimes, exactly as a user would. */
const AS_A_USER = /^(?:versions|deploy|install)/;
const preload = JSON.stringify(join(import.meta.dirname, "support/code-cache.cjs"));
const CACHING = { ...process.env, NODE_OPTIONS: `${process.env.NODE_OPTIONS ?? ""} --require ${preload}` };

const files = [...testsIn("."), ...testsIn(BUILT_EXAMPLES)].filter(isWanted).sort();
const queue = [...files.filter(isSlow), ...files.filter((file) => !isSlow(file))];

let passed = 0;
let failed = 0;

function runFile(file) {
  return new Promise((resolve) => {
    const options = {
      timeout: FILE_TIMEOUT_MS,
      maxBuffer: 64 * 1024 * 1024,
      env: isSlow(file) && !AS_A_USER.test(file) ? CACHING : process.env,
    };
    execFile(process.execPath, [join(import.meta.dirname, file)], options, (error, stdout, stderr) => {
      resolve({ error, output: stripVTControlCharacters(stdout + stderr) });
    });
  });
}

async function work() {
  for (let file = queue.shift(); file; file = queue.shift()) {
    const started = performance.now();
    const { error, output } = await runFile(file);
    const count = (label) => Number(new RegExp(`^ *${label}: +(\\d+)$`, "m").exec(output)?.[1] ?? 0);
    // A skipped test, a crash and a file that ran nothing all count as failures.
    const unpassed = count("Total") - count("Passed") + count("Skipped");
    const failures = Math.max(unpassed, error || count("Passed") === 0 ? 1 : 0);
    passed += count("Passed");
    failed += failures;
    const seconds = ((performance.now() - started) / 1000).toFixed(1);
    console.log(`${failures ? "FAIL" : "ok  "} ${file} (${count("Passed")} passed, ${seconds} s)`);
    if (failures) console.log(output, error?.killed ? "The file timed out." : "");
  }
}

await Promise.all(Array.from({ length: availableParallelism() }, work));
console.log(`${passed} passed, ${failed} failed`);
process.exitCode = failed > 0 || passed === 0 ? 1 : 0;
