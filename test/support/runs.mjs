// Decides which test files test/run.mjs runs, on which of the transformer's back ends, and in what order.
import { existsSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { EXAMPLE_OUTPUT } from "./backend.mjs";

export const TESTS = join(import.meta.dirname, "..");

/**
 * These run only when named, or with `--also`. browser/ needs Chromium, deploy/ needs nginx and downloads Bun and Deno,
 * services/ has packages and servers of its own, and versions/ downloads compilers.
 */
const ON_REQUEST = ["browser", "deploy", "services", "versions"];

/** These test what the transformer makes, so they run once on each back end. */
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
  "transformer/backends/build-modes",
  "transformer/codegen/builds",
  "transformer/analyze/import-graph",
  "transformer/notation/chain-property",
  "transformer/notation/scale",
  "openapi/petstore",
];

/** Files start in this order, the longest first, so that no core idles behind one of them at the end. */
const ORDER = [
  ...["versions/", "install/git", "transformer/hosts/", "install/", "deploy/", "transformer/"],
  ...["decorators/", "validation/", "docs/", "openapi/", "browser/", "services/", "limits/", "server/"],
];

const isAmong = (prefixes, file) => prefixes.some((prefix) => file.startsWith(prefix));
const notOnSeven = process.env.WEFT_BACKEND ? RUN_ONCE : [...RUN_ONCE, ...COSTLY];
const runsTwice = (file) => isAmong(ON_BOTH_BACKENDS, file) && !isAmong(notOnSeven, file);

function rank({ file }) {
  const index = ORDER.findIndex((prefix) => file.startsWith(prefix));
  return index === -1 ? ORDER.length : index;
}

function testsIn(folder) {
  const absolute = join(TESTS, folder);
  if (!existsSync(absolute)) return [];
  return readdirSync(absolute, { withFileTypes: true }).flatMap((entry) => {
    const path = join(folder, entry.name);
    if (entry.isDirectory()) return entry.name === "node_modules" ? [] : testsIn(path);
    return /\.test\.m?js$/.test(path) ? [path] : [];
  });
}

function isWanted(file, parts, also) {
  const group = ON_REQUEST.find((folder) => file.startsWith(folder));
  if (group && also.includes(group)) return true;
  if (group) return parts.some((part) => part.startsWith(group) && file.includes(part));
  return parts.length === 0 || parts.some((part) => file.includes(part));
}

/** The `{ file, backend }` pairs to run: those whose path holds one of `parts`, if any are given, and the groups `also`. */
export function selectRuns(parts, also) {
  const unknown = also.find((group) => !ON_REQUEST.includes(group));
  if (unknown !== undefined) throw new Error(`--also takes ${ON_REQUEST.join(", ")}, not "${unknown}".`);
  const backends = process.env.WEFT_BACKEND ? [process.env.WEFT_BACKEND] : Object.keys(EXAMPLE_OUTPUT);
  const runs = backends.flatMap((backend) => {
    const own = testsIn(".").filter((file) => backend === "ts5" || runsTwice(file));
    // An example may have tests of its own, which are built with it.
    return [...own, ...testsIn(`../examples/${EXAMPLE_OUTPUT[backend]}`)]
      .filter((file) => isWanted(file, parts, also))
      .sort()
      .map((file) => ({ file, backend }));
  });
  return runs.sort((a, b) => rank(a) - rank(b));
}
