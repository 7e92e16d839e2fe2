// The plugin skips files that can see no filter. These can, though they do not import the framework.
import assert from "node:assert/strict";
import ts from "typescript";
import { test } from "uvu";
import weft from "weft-http/transformer";
import { Project } from "../../support/project.mjs";

const FILTER = 'import("weft-http").Filter<[]>';
const ANY = 'import { any } from "weft-http";';
const using = (from) => `import { f } from "${from}"; export const both = f & f;`;
const USING_GLOBAL = "export const both = f & f;";

const library = (folder, text) => ({
  [`${folder}/lib/package.json`]: { name: "lib", version: "1.0.0" },
  [`${folder}/lib/index.d.ts`]: text,
});
const LIBRARY = `export declare const f: ${FILTER};`;

const parsed = new Map();

/** A program of `files`, from a host that keeps what it has parsed and gives it versions, as a watcher's does. */
function programOf(project, files) {
  // Node's types take long to load, and nothing here needs them.
  project.write({ ...files, "types/node/index.d.ts": "" });
  const roots = Object.keys(files).filter((name) => !name.includes("node_modules"));
  const options = {
    module: ts.ModuleKind.Node16,
    target: ts.ScriptTarget.ES2022,
    lib: ["lib.es5.d.ts"],
    types: [],
    typeRoots: [project.path("types")],
    allowJs: true,
    outDir: project.path("dist"),
  };
  const host = ts.createIncrementalCompilerHost(options);
  const { getSourceFile } = host;
  host.getSourceFile = (name, ...rest) => {
    if (parsed.get(name)?.text !== host.readFile(name)) parsed.set(name, getSourceFile(name, ...rest));
    return parsed.get(name);
  };
  const program = ts.createProgram(
    roots.map((name) => project.path(name)),
    options,
    host,
  );
  return { program, host, last: program.getSourceFile(project.path(roots.at(-1))) };
}

/** The JavaScript for the last of `files`. */
function emitted(files) {
  const { program, last } = programOf(new Project({}), files);
  let output;
  program.emit(last, (_, text) => (output = text), undefined, false, { before: [weft(program)] });
  return output;
}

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
  "a global that JavaScript assigns": { "f.js": `${ANY} globalThis.f = any();`, "use.js": USING_GLOBAL },
  "a property that JavaScript defines": {
    "f.js": `${ANY} Object.defineProperty(App, "f", { value: any() });`,
    "use.js": `const { f } = App; ${USING_GLOBAL}`,
  },
})) {
  test(`a filter is found through ${name}`, () => assert.match(emitted(files), /\bf\.and\(f\)/));
}

// Both operators are first taken for operators on filters. That leaves `f` without a type, so the second one is
// taken back with the first, and must change once more when `f` turns out to be a filter.
test("a filter is found whose type depends on an operator on numbers", () => {
  const output = emitted({
    "use.ts": `${ANY} declare const m: number, n: number;
      const f = (m & n).toFixed().split("").map(() => any())[0];
      export const both = f & f;`,
  });
  assert.match(output, /\(m & n\)\.toFixed/);
  assert.match(output, /\bf\.and\(f\)/);
});

test("a typed call is found through declarations that spell its type out", () => {
  const files = {
    ...library(
      "node_modules",
      'export declare const check: { <T>(): unknown; readonly "~weft/typed"?: "value" };',
    ),
    "use.ts": 'import { check } from "lib"; export const text = check<string>();',
  };
  assert.match(emitted(files), /check\(weftSchema\)/);
});

test("a watcher emits a file again when the program's last import of the framework goes", () => {
  const project = new Project({});
  const versions = ['export { schema } from "weft-http";', "export const schema = <T,>() => 1;"].map(
    (source) => {
      const use = 'import { schema } from "./source.js"; export const text = schema<string>();';
      const { program, host, last } = programOf(project, { "source.ts": source, "use.ts": use });
      weft(program, host, {}, { ts });
      return last.version;
    },
  );
  assert.notEqual(versions[0], versions[1]);
});

test.run();
