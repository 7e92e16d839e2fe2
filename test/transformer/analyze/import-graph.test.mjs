// The plugin skips files that can see no filter. These can, though they do not import the framework.
import assert from "node:assert/strict";
import { test } from "uvu";
import weft from "weft-http/transformer";
import { byBackend } from "../../support/backend.mjs";
import { Project, tsconfig } from "../../support/project.mjs";
import { programOf } from "../backends/ts5/program.mjs";

const FILTER = 'import("weft-http").Filter<[]>';
const ANY = 'import { any } from "weft-http";';
const using = (from) => `import { f } from "${from}"; export const both = f & f;`;
const USING_GLOBAL = "export const both = f & f;";

const library = (folder, text) => ({
  [`${folder}/lib/package.json`]: { name: "lib", version: "1.0.0" },
  [`${folder}/lib/index.d.ts`]: text,
});
const LIBRARY = `export declare const f: ${FILTER};`;

async function emittedByCommand(files) {
  const roots = Object.keys(files).filter((name) => !name.includes("node_modules"));
  const compilerOptions = {
    lib: ["es5"],
    types: [],
    typeRoots: ["types"],
    allowJs: true,
    rootDir: ".",
    strict: false,
  };
  const project = new Project({
    ...files,
    "types/node/index.d.ts": "",
    "tsconfig.json": tsconfig(compilerOptions, { include: [], files: roots }),
  });
  await project.compile();
  return project.read(`dist/${roots.at(-1).replace(/ts$/, "js")}`);
}

function emittedByApi(files) {
  const { program, last } = programOf(new Project({}), files);
  let output;
  program.emit(last, (_, text) => (output = text), undefined, false, { before: [weft(program)] });
  return output;
}

/** The JavaScript for the last of `files`. On TypeScript 5, a process for each case would be slow. */
const emitted = byBackend({ ts5: emittedByApi, ts7: emittedByCommand });

/** TypeScript 7 gives these no type, so they are not filters there. */
const DECLARED_BY_ASSIGNMENT = {
  "a global that JavaScript assigns": { "f.js": `${ANY} globalThis.f = any();`, "use.js": USING_GLOBAL },
  "a property that JavaScript defines": {
    "f.js": `${ANY} Object.defineProperty(App, "f", { value: any() });`,
    "use.js": `const { f } = App; ${USING_GLOBAL}`,
  },
};

for (const [name, files] of Object.entries({
  "the second copy of a package": {
    ...library("node_modules", LIBRARY),
    ...library("b/node_modules", LIBRARY),
    "first.ts": using("lib"),
    "b/use.ts": using("lib"),
  },
  "export =": {
    ...library(
      "node_modules",
      'import w = require("weft-http"); declare const x: { f: w.Filter<[]> }; export = x;',
    ),
    "use.cts": 'import lib = require("lib"); const { f } = lib; export const both = f & f;',
  },
  "an augmented module": {
    "all.ts": "export interface All {} export declare const all: All;",
    "more.ts": `export {}; declare module "./all.js" { interface All { f: ${FILTER} } }`,
    "use.ts": 'import { all } from "./all.js"; const { f } = all; export const both = f & f;',
  },
  "an ambient module": {
    "ambient.d.ts": 'declare module "*.route" { import { Filter } from "weft-http"; const f: Filter<[]>; }',
    "use.ts": using("./a.route"),
  },
  "the global name of a UMD module": {
    "umd.d.ts": `${LIBRARY} export as namespace Lib;`,
    "use.ts": `declare const f: typeof Lib.f; ${USING_GLOBAL}`,
  },
  require: {
    "f.cjs": 'exports.f = require("weft-http").any();',
    "use.cjs": 'const { f } = require("./f.cjs"); exports.both = f & f;',
  },
  "a JSDoc import": { "use.js": `/** @param {${FILTER}} f */\nexport const both = (f) => f & f;` },
  ...byBackend({ ts5: DECLARED_BY_ASSIGNMENT, ts7: {} }),
})) {
  test(`a filter is found through ${name}`, async () => assert.match(await emitted(files), /\bf\.and\(f\)/));
}

// Both operators are first taken for operators on filters. That leaves `f` without a type, so the second one is
// taken back with the first, and must change once more when `f` turns out to be a filter.
test("a filter is found whose type depends on an operator on numbers", async () => {
  const output = await emitted({
    "use.ts": `${ANY} declare const m: number, n: number;
      const f = (m & n).toFixed().split("").map(() => any())[0];
      export const both = f & f;`,
  });
  assert.match(output, /\(m & n\)\.toFixed/);
  assert.match(output, /\bf\.and\(f\)/);
});

test("a typed call is found through declarations that spell its type out", async () => {
  const files = {
    ...library(
      "node_modules",
      'export declare const check: { <T>(): unknown; readonly "~weft/typed"?: "value" };',
    ),
    "use.ts": 'import { check } from "lib"; export const text = check<string>();',
  };
  assert.match(await emitted(files), /check\(weftSchema\)/);
});

test.run();
