import { SourceMap } from "node:module";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { byBackend } from "../../support/backend.mjs";
import { EXPECT_TYPE, Project } from "../../support/project.mjs";

const guards = `
import { header, path, int } from "weft-http";
export const admin = header.exact("x-role", "admin");
export const named = path("user") & header("x-name");
export const numbered = named & path.param(int);
`;

// Every line compiles only if the operator has the exact type of its method.
const types = `
import { any, header, int, path, type Filter } from "weft-http";
import { token } from "other-package";
import { expectType } from "./expect.js";
import { admin, numbered, renamed } from "./index.js";
import * as all from "./index.js";

const text = header("a");
const count = path.param(int);
type Both = Filter<[string, number]>;

const variable = text & count;
expectType<Both>()(variable);
expectType<Filter<[string, number, string]>>()(variable & text);
expectType<Filter<[string] | [number]>>()(text | count);
expectType<Filter<[string, number] | [string]>>()(text & count | text);
expectType<Both>()(admin & numbered);
expectType<Both>()(renamed & count);
expectType<Both>()(all.admin & all.numbered);
expectType<Both>()(token & count);

const make = () => admin & text;
expectType<Both>()(make() & count);

function guarded<T extends unknown[]>(inner: Filter<T>) { return admin & inner; }
expectType<Both>()(guarded(variable));
function constrained<F extends Filter<[string]>>(first: F) { return first & count; }
expectType<Both>()(constrained(text));

export class Api {
  static readonly base = admin & text;
  readonly field = Api.base & count;
  #hidden = this.field & admin;
  get all() { return this.#hidden | this.field; }
}
expectType<Both>()(new Api().all);

declare const flag: boolean;
declare const maybe: Filter<[string]> | undefined;
declare const box: { inner: Filter<[string]> } | undefined;
expectType<Both>()((flag ? text & admin : admin & text) & count);
expectType<Both>()((maybe ?? text) & count);
expectType<Both>()((maybe || text) & count);
expectType<false | Both>()(flag && text & count);
if (maybe) expectType<Both>()(maybe & count);
if (box) expectType<Both>()(box?.inner & count);
((flag ? text : count) & admin).map((value) => expectType<string | number>()(value));

export async function later() {
  return expectType<Both>()(await Promise.resolve(text & admin) & await Promise.resolve(count));
}
export function* generate(): Generator<void, Both, Filter<[string]>> {
  return (yield) & count;
}

(text & count).map((name, id) => [expectType<string>()(name), expectType<number>()(id)]);
expectType<Filter<[string, boolean]>>()(text & count.map((id) => id > 0));
expectType<Both>()([variable, variable].reduce((a, b) => a | b));
expectType<Both[]>()([text].map((each) => {
  const alias = each;
  const twice = alias | alias;
  return twice & count;
}));

// Numbers decide which filter it is, and filters decide that it is a number.
const table = [text, text];
const [low, high] = [1, 2];
const picked = table[low & high] | table[low & low];
expectType<Both>()((picked & picked.map(() => 1)));
expectType<Filter<[number]>>()((count & count).map((a, b) => a & b));
function pick(key: string): Filter<[]>;
function pick(key: number): number;
function pick(key: string | number): Filter<[]> | number { return typeof key === "string" ? any() : key; }
expectType<number>()(pick(low & high) | pick(low | high));

// @ts-expect-error: the plugin's own errors can be expected like any other
export const slip = admin && text;
`;

const assignments = `
import { any, path, type Filter } from "weft-http";

const page = (name: string): Filter<[unknown]> => (path(name) & path.end()).map(() => name);
export const calls: string[] = [];
const noted = <T,>(name: string, value: T): T => (calls.push(name), value);

export let api = page("a");
api |= page("b");
for (const name of ["c", "d"]) api |= page(name) | page(name + name);

const holder = { api: page("e") };
noted("object", holder).api |= page("f");
const list = [page("g")];
let index = 0;
list[noted("key", index++)]! |= page("h");
const outer = { get inner() { return noted("getter", holder); } };
outer.inner.api |= page("i");

class Builder {
  #api = page("j");
  add(name: string) { return (this.#api |= page(name)); }
}

let prefix: Filter<[]> | undefined;
prefix = any();
prefix &= path("v1");
api |= holder.api | list[0]! | prefix & new Builder().add("k");
`;

const layout = `import { header, path } from "weft-http";
const a = path("a"), b = path("b"), c = header("c");
export const short = a & b | c | a;
export const grouped = (a & (b | c)).map(() => 1);
export const trailing =
  a | // after a
  /* before b */ b |
  c;
export const leading = a // beside a
  // above b
  | b /* behind b */
  /* above c */
  | c; // at the end
export const awaited = async () => await a & b;
`;

const leadingOutput = byBackend({
  ts5: `export const leading = a // beside a
    .or(
// above b
b) /* behind b */
    .or(/* above c */
c); // at the end`,
  ts7: `export const leading = a // beside a
    // above b
    .or(b) /* behind b */
    /* above c */
    .or(c); // at the end`,
});

const layoutOutput = `import { header, path } from "weft-http";
const a = path("a"), b = path("b"), c = header("c");
export const short = a.and(b).or(c).or(a);
export const grouped = a.and(b.or(c)).map(() => 1, weftFacts);
export const trailing = a
    .or(// after a
/* before b */ b)
    .or(c);
${leadingOutput}
export const awaited = async () => (await a).and(b);
function weftFacts() {
    return { answers: [{ status: 200, media: "application/json", schema: { type: "number" } }], rejects: [] };
}
//# sourceMappingURL=layout.js.map`;

const failing = `import { path, type Filter } from "weft-http";
const broken = (): Filter<[]> => { throw new Error("broken"); };
export const api = path("é") &
  path("b") |
  path("c") & broken();
`;

const server = `
import { path, serve } from "weft-http";
import { api, calls } from "./assignments.js";
import { admin, numbered } from "./index.js";
import { fromScript } from "./script.js";
import { view } from "./view.js";

const user = (numbered & admin & path.end()).map((name, id) => ({ name, id }));
const trace = path("calls").map(() => calls);
void serve(user | trace | api | view | fromScript, { port: 0 }).then(({ url }) => console.log(url));
`;

const files = {
  "src/expect.ts": EXPECT_TYPE,
  "src/guards.ts": guards,
  "src/index.ts": `export * from "./guards.js";\nexport { named as renamed } from "./guards.js";`,
  "src/types.ts": types,
  "src/assignments.ts": assignments,
  "src/layout.ts": layout,
  "src/failing.ts": `\uFEFF${failing.replaceAll("\n", "\r\n")}`,
  "src/server.ts": server,
  "src/script.js": `
    import { path } from "weft-http";
    export const fromScript = (path("script") & path.param(Number)).map((n) => n | n);`,
  "src/view.tsx": `
    import { get, path, type Filter } from "weft-http";
    const h = (_tag: unknown, props: { of: Filter<[]> }) => props.of;
    declare global { namespace JSX { type Element = Filter<[]>; } }
    const Page = (props: { of: Filter<[]> }) => props.of;
    export const view = (<Page of={path("view") & get()} /> & path.end()).map(() => "view");`,
  "node_modules/other-package/package.json": { name: "other-package", types: "index.d.ts" },
  "node_modules/other-package/index.d.ts": `export declare const token: import("weft-http").Filter<[string]>;`,
};
const options = {
  declaration: true,
  sourceMap: true,
  allowJs: true,
  checkJs: true,
  jsx: "react",
  jsxFactory: "h",
};
const esm = new Project(files, { compilerOptions: options });
const commonjs = new Project(files, { compilerOptions: { ...options, target: "es2017" }, type: "commonjs" });

test("types flow through variables, imports, generics, fields, conditionals, await and packages", async () => {
  await esm.build();
  await commonjs.build();
});

for (const [format, project] of Object.entries({ esm, commonjs })) {
  test(`the ${format} build serves, and evaluates the target of an assignment once`, async () => {
    const { ask, stop } = await project.serve("dist/server.js");
    try {
      const headers = { "x-name": "Ada", "x-role": "admin" };
      assert.is(await ask("/user/7", { headers }), '200 {"name":"Ada","id":7}');
      assert.is(await ask("/user/7", { headers: { "x-name": "Ada" } }), "400");
      for (const name of ["a", "b", "c", "dd", "e", "f", "g", "h", "i", "view"]) {
        assert.is(await ask(`/${name}`), `200 ${name}`);
      }
      assert.is(await ask("/v1/k"), "200 k");
      assert.is(await ask("/k"), "404");
      assert.is(await ask("/script/5"), "200 5");
      assert.is(await ask("/calls"), '200 ["object","key","getter"]');
    } finally {
      await stop();
    }
  });

  test(`a stack trace of the ${format} build points at the user's line and column`, async () => {
    const { output } = await project.node("--enable-source-maps", "dist/failing.js");
    assert.match(output, /failing\.ts:5:15\b/);
  });
}

test("the output is plain calls, with the lines and comments of the source", () => {
  assert.snapshot(esm.read("dist/layout.js"), layoutOutput);
  assert.match(
    commonjs.read("dist/guards.js"),
    "exports.numbered = exports.named.and(weft_http_1.path.param(",
  );
  assert.match(esm.read("dist/assignments.js"), 'api = api.or(page("b"));');
  const temporary = byBackend({ ts5: "_a", ts7: "weftTarget" });
  assert.match(
    esm.read("dist/assignments.js"),
    `(${temporary} = noted("object", holder)).api = ${temporary}.api.or(page("f"));`,
  );
});

test("a source map leads from each method to its operator", () => {
  const map = new SourceMap(JSON.parse(esm.read("dist/layout.js.map")));
  const source = layout.split("\n");
  const found = esm
    .read("dist/layout.js")
    .split("\n")
    .flatMap((text, line) =>
      [...text.matchAll(/(?<=\.)(and|or)\(/g)].map(({ index }) => {
        const { originalLine, originalColumn } = map.findEntry(line, index);
        return `${originalLine + 1}${source[originalLine][originalColumn]}`;
      }),
    );
  assert.equal(found, ["3&", "3|", "3|", "4&", "4|", "6|", "7|", "11|", "13|", "14&"]);
});

test("declarations carry the inferred filter types", () => {
  assert.match(esm.read("dist/guards.d.ts"), 'const numbered: import("weft-http").Filter<[string, number]>;');
  assert.match(esm.read("dist/types.d.ts"), "readonly field: Filter<[string, number]>;");
});

test.run();
