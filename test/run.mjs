// Runs each uvu file in a process of its own, one for each core, and adds up the results.
// Arguments select files by a part of their path: `node test/run.mjs filters/path`.
// Those in browser/ need Chromium, those in versions/ download compilers, those in deploy/ need nginx and
// download Bun and Deno, and those in services/ have packages and servers of their own: they run only when named.
// Files that test what the transformer makes run once on each back end. WEFT_BACKEND=ts5 or ts7 selects one.
import { execFile } from "node:child_process";
import { existsSync, readdirSync } from "node:fs";
import { availableParallelism } from "node:os";
import { join } from "node:path";
import { stripVTControlCharacters } from "node:util";
import { EXAMPLE_OUTPUT } from "./support/backend.mjs";
import { temporaryFolder } from "./support/project.mjs";

const FILE_TIMEOUT_MS = 400_000;

/** An example may have tests of its own, which are built with it. */
const builtExamples = (backend) => `../examples/${EXAMPLE_OUTPUT[backend]}`;

const ON_BOTH_BACKENDS = [
  ...["transformer/", "validation/", "decorators/", "types/", "docs/", "examples/", "safety/generated"],
  ...["openapi/petstore", "openapi/responses", "openapi/replies"],
];
/** Exceptions among those. */
const RUN_ONCE = [
  // ts-patch, and the API of TypeScript 5.
  "transformer/backends/ts5/",
  // These choose their compilers themselves.
  "transformer/backends/parity/",
  "transformer/backends/ts7/",
  "transformer/hosts/",
  "examples/start",
];
/** Too slow to repeat in every run. These run on TypeScript 7 only with WEFT_BACKEND=ts7. */
const COSTLY = [
  // transformer/hosts/cli has the same kinds of build on both back ends.
  ...["transformer/backends/build-modes", "transformer/codegen/builds"],
  ...[
    "transformer/analyze/import-graph",
    "transformer/notation/chain-property",
    "transformer/notation/scale",
  ],
  "openapi/petstore",
];
const isAmong = (prefixes, file) => prefixes.some((prefix) => file.startsWith(prefix));
const notOnSeven = process.env.WEFT_BACKEND ? RUN_ONCE : [...RUN_ONCE, ...COSTLY];
const runsTwice = (file) => isAmong(ON_BOTH_BACKENDS, file) && !isAmong(notOnSeven, file);

function testsIn(folder) {
  const absolute = join(import.meta.dirname, folder);
  const entries = existsSync(absolute) ? readdirSync(absolute, { withFileTypes: true }) : [];
  return entries.flatMap((entry) => {
    if (entry.isDirectory()) return entry.name === "node_modules" ? [] : testsIn(join(folder, entry.name));
    return /\.test\.m?js$/.test(entry.name) ? [join(folder, entry.name)] : [];
  });
}

const wanted = process.argv.slice(2);

function isWanted(file) {
  const apart = ["browser", "deploy", "services", "versions"].find((folder) => file.startsWith(folder));
  if (apart) return wanted.some((part) => part.startsWith(apart) && file.includes(part));
  return wanted.length === 0 || wanted.some((part) => file.includes(part));
}

/** These run compilers or npm. They go first, so that no core idles behind one of them at the end. */
const SLOW = /^(?:versions|deploy.runtimes|install|transformer|validation|decorators|docs|openapi)/;
const isSlow = (file) => SLOW.test(file);

/** These run other compilers, Nodes and runtimes, exactly as a user would. */
const AS_A_USER = /^(?:versions|deploy|install)/;
// The first file that needs the packed package leaves it here for the others.
process.env.WEFT_TEST_SHARED = temporaryFolder();
const preload = JSON.stringify(join(import.meta.dirname, "support/code-cache.cjs"));
const CACHING = { ...process.env, NODE_OPTIONS: `${process.env.NODE_OPTIONS ?? ""} --require ${preload}` };

const runs = (process.env.WEFT_BACKEND ? [process.env.WEFT_BACKEND] : ["ts5", "ts7"]).flatMap((backend) =>
  [...testsIn(".").filter((file) => backend === "ts5" || runsTwice(file)), ...testsIn(builtExamples(backend))]
    .filter(isWanted)
    .sort()
    .map((file) => ({ file, backend })),
);
const queue = [...runs.filter(({ file }) => isSlow(file)), ...runs.filter(({ file }) => !isSlow(file))];

let passed = 0;
let failed = 0;

function runFile({ file, backend }) {
  return new Promise((resolve) => {
    const options = {
      timeout: FILE_TIMEOUT_MS,
      maxBuffer: 64 * 1024 * 1024,
      env: { ...(isSlow(file) && !AS_A_USER.test(file) ? CACHING : process.env), WEFT_BACKEND: backend },
    };
    execFile(process.execPath, [join(import.meta.dirname, file)], options, (error, stdout, stderr) => {
      resolve({ error, output: stripVTControlCharacters(stdout + stderr) });
    });
  });
}

async function work() {
  for (let run = queue.shift(); run; run = queue.shift()) {
    const started = performance.now();
    const { error, output } = await runFile(run);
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

await Promise.all(Array.from({ length: availableParallelism() }, work));
console.log(`${passed} passed, ${failed} failed`);
process.exitCode = failed > 0 || passed === 0 ? 1 : 0;
