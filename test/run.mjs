// Runs each uvu file in a process of its own, and adds up the results.
// Arguments select files by a part of their path: `node test/run.mjs filters/path`.
// `--also browser,deploy` adds groups that otherwise run only when named: see support/runs.mjs.
// Files that test what the transformer makes run once on each back end. WEFT_BACKEND=ts5 or ts7 selects one.
import { execFile } from "node:child_process";
import { cpSync, existsSync } from "node:fs";
import { availableParallelism } from "node:os";
import { join } from "node:path";
import { parseArgs, stripVTControlCharacters } from "node:util";
import { ROOT, temporaryFolder } from "./support/project.mjs";
import { selectRuns, TESTS } from "./support/runs.mjs";

const FILE_TIMEOUT_MS = 400_000;
/** One more than there are cores, because many files wait: for a timeout, a browser or a download. */
const WORKERS = availableParallelism() + 1;

/** These start TypeScript 5 from this checkout. versions/, deploy/ and install/ run compilers exactly as a user would. */
const COMPILING = /^(?:api|decorators|docs|openapi|safety.generated|transformer|types|validation)/;
const preload = JSON.stringify(join(TESTS, "support/code-cache.cjs"));
const CODE_CACHE = { NODE_OPTIONS: `${process.env.NODE_OPTIONS ?? ""} --require ${preload}` };

/** The other files download nothing. Where the machine names extra certificates, they double a Node's start-up time. */
const DOWNLOADING = /^(?:deploy|install|services|versions)/;
const NO_EXTRA_CERTIFICATES = { NODE_EXTRA_CA_CERTS: undefined };

const { values, positionals } = parseArgs({ allowPositionals: true, options: { also: { type: "string" } } });
const queue = selectRuns(positionals, values.also?.split(",") ?? []);

// The first file that needs the packed package leaves it here for the others.
process.env.WEFT_TEST_SHARED = temporaryFolder();

/** Each worker has a copy, since tspc locks its cache, spins while another holds the lock, and fails after 2 s. */
function copyPatchCache() {
  const original = join(ROOT, "node_modules/.cache/ts-patch");
  const copy = temporaryFolder();
  const filter = (path) => !path.endsWith(".lock");
  if (existsSync(original)) cpSync(original, copy, { recursive: true, filter });
  return copy;
}

let passed = 0;
let failed = 0;

function runFile({ file, backend }, env) {
  return new Promise((resolve) => {
    const options = {
      timeout: FILE_TIMEOUT_MS,
      maxBuffer: 64 * 1024 * 1024,
      env: {
        ...env,
        ...(COMPILING.test(file) && CODE_CACHE),
        ...(!DOWNLOADING.test(file) && NO_EXTRA_CERTIFICATES),
        WEFT_BACKEND: backend,
      },
    };
    execFile(process.execPath, [join(TESTS, file)], options, (error, stdout, stderr) => {
      resolve({ error, output: stripVTControlCharacters(stdout + stderr) });
    });
  });
}

async function work() {
  const env = { ...process.env, TSP_CACHE_DIR: copyPatchCache() };
  for (let run = queue.shift(); run; run = queue.shift()) {
    const started = performance.now();
    const { error, output } = await runFile(run, env);
    const count = (label) => Number(new RegExp(`^ *${label}: +(\\d+)$`, "m").exec(output)?.[1] ?? 0);
    // A skipped test, a crash and a file that ran nothing all count as failures.
    const unpassed = count("Total") - count("Passed") + count("Skipped");
    const failures = Math.max(unpassed, error || count("Passed") === 0 ? 1 : 0);
    passed += count("Passed");
    failed += failures;
    const seconds = ((performance.now() - started) / 1000).toFixed(1);
    const name = run.backend === "ts7" ? `${run.file} on TypeScript 7` : run.file;
    console.log(`${failures ? "FAIL" : "ok  "} ${name} (${count("Passed")} passed, ${seconds} s)`);
    if (failures) console.log(output, error?.killed ? "The file timed out." : "");
  }
}

await Promise.all(Array.from({ length: Math.min(WORKERS, queue.length) }, work));
console.log(`${passed} passed, ${failed} failed`);
process.exitCode = failed > 0 || passed === 0 ? 1 : 0;
