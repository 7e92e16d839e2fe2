// Notations in unusual places must check and emit as the same calls, written out, do under plain tsc.
// In each source, «notation¦calls» gives the two spellings.
import { test } from "uvu";
import * as assert from "uvu/assert";
import { Project } from "../../support/project.mjs";

const VALUES = 'const a = path("a"), b = path("b"), tag = route;\nvoid [a, b, tag];\n';
const PRELUDES = {
  ts: `import { path, route, type Filter } from "weft-http";\nexport type F = Filter<[]>;\n${VALUES}`,
  js: `import { path, route } from "weft-http";\n${VALUES}`,
  cjs: `const { path, route } = require("weft-http");\n${VALUES}`,
};

const BOTH = "«a & b¦a.and(b)»";
const template = (tag) => `«${tag}\`/x\`¦${tag}.path("x").and(${tag}.end())»`;
const ROUTE = template("route");
const append = (target) => `«${target} |= b¦${target} = ${target}.or(b)»`;

const SOURCES = {
  "classes.ts": `
    export class Base {
      static shared = ${BOTH};
      static tag = route;
      static page = ${template("this.tag")};
      static #hidden = a;
      static { ${append("this.shared")}; ${append("Base.#hidden")}; }
      accessor field = ${ROUTE};
      readonly fixed = a;
      constructor(public given = ${BOTH}) { ${append("this.fixed")}; }
    }
    export class Derived extends Base { async add() { ${append("super.field")}; } }`,
  "functions.ts": `
    export function defaults(x = ${BOTH}, { y = ${ROUTE} } = {}) { return Array.of(x, y, ...[${BOTH}]); }
    export async function* generate(): AsyncGenerator<F, F, F> {
      for await (const each of [${BOTH}]) yield each;
      return «(yield a) & b¦(yield a).and(b)»;
    }
    export function fold(list: F[]) {
      let all: F | undefined;
      for (const each of list) if (all) «all |= each¦all = all.or(each)»; else all = each;
      return all;
    }`,
  "decorators.ts": `
    const guard = (_filter: F) => (..._target: unknown[]) => {};
    @guard(${BOTH}) export class Guarded { @guard(${ROUTE}) method() { return ${BOTH}; } }`,
  "namespaces.ts": `
    export namespace Space { export let api = ${BOTH}; export const own = route; }
    export namespace Space { ${append("api")}; export const page = ${template("own")}; }
    import alias = Space.own;
    export const page = ${template("alias")};`,
  "enums.ts": `
    const weigh = (_filter: F) => 1;
    export enum Weight { A = 1, B = A | A, C = weigh(${BOTH}), D = (B | ~weigh(${ROUTE})) & weigh(«a | b¦a.or(b)») }`,
  "wrappers.ts": `
    declare const box: { inner: F } | undefined;
    export const all = [
      «box?.inner! & b¦(box?.inner!).and(b)»,
      «(a & b)¦a.and(b)»?.boxed(),
      «(a & b)¦a.and(b)» satisfies F,
      «(a as F) & b¦(a as F).and(b)»,
      «<F>a & b¦(<F>a).and(b)»,
    ];`,
  "default.mts": `export default ${BOTH};`,
  "default.cts": `export default ${ROUTE};`,
  "casts.js": `export const cast = /** @type {{ boxed(): unknown }} */ (${BOTH}).boxed();`,
};

/** Written out with `=`, each of these would declare the property again, with a circular type. */
const PROPERTIES = {
  "src/function.ts": `${PRELUDES.ts}export function f() {}\nf.api = a;\nf.api |= b;\nf["api"] &= b;\nexport const api = f.api;`,
  "src/object.js": `${PRELUDES.js}const o = {};\no.api = a;\no.api |= b;\nexport const api = o.api;`,
  "src/exports.cjs": `${PRELUDES.cjs}exports.api = path("c");\nexports.api |= b;`,
};

const spelled = (side) =>
  Object.fromEntries(
    Object.entries(SOURCES).map(([name, source]) => [
      `src/${name}`,
      PRELUDES[name.endsWith(".js") ? "js" : "ts"] + source.replace(/«([^¦]*)¦([^»]*)»/g, side),
    ]),
  );

const checked = { allowJs: true, checkJs: true, declaration: true, noUnusedLocals: true };
const SETTINGS = {
  "ES2022 modules": { compilerOptions: checked },
  "ES2016 CommonJS with legacy decorators": {
    type: "commonjs",
    compilerOptions: { ...checked, target: "es2016", isolatedModules: true, experimentalDecorators: true },
  },
};

for (const [name, settings] of Object.entries(SETTINGS)) {
  test(`${name}: the output is that of the calls`, async () => {
    const [notations, calls] = [new Project(spelled("$1"), settings), new Project(spelled("$2"), settings)];
    await notations.build();
    assert.is((await calls.tsc()).output, "");
    const [actual, expected] = [notations.readAll("dist"), calls.readAll("dist")];
    assert.equal(Object.keys(actual), Object.keys(expected));
    for (const file of Object.keys(expected)) assert.fixture(actual[file], expected[file], file);
  });
}

test("'|=' on a property that an assignment declared keeps its type", async () => {
  const project = new Project(PROPERTIES, { compilerOptions: checked });
  await project.build();
  for (const file of ["function.d.ts", "object.d.ts", "exports.d.cts"]) {
    assert.match(
      project.read(`dist/${file}`),
      / api: (import\("weft-http"\)\.)?Filter<\[\]>;/,
      project.read(`dist/${file}`),
    );
  }
  assert.match(project.read("dist/function.js"), 'f.api = f.api.or(b);\nf["api"] = f["api"].and(b);');
  assert.match(project.read("dist/exports.cjs"), "exports.api = exports.api.or(b);");
});

test.run();
