// Code that is not about filters must come out exactly as plain tsc gives it.
import { test } from "uvu";
import * as assert from "uvu/assert";
import { Project } from "../../support/project.mjs";

const NUMBERS = `
export enum Mode { Read = 1, Write = 2, Both = Read | Write }
export const enum Inlined { A = 4, B = 8 }
declare const n: number, m: number, big: bigint, loose: any, text: string, flag: boolean;
export const masked = n & m, chained = masked | masked & n, deeper = chained | chained;
export const modes = Mode.Read | Mode.Write | Inlined.A & Inlined.B;
export const bigs = big & big | big, derived = bigs & bigs, mixed = loose & big;
export const untyped = loose & loose | loose, spaced = n /* one */ &
  // two
  m;
export let state = n;
state |= m; state &= ~m;
export class Bits { value = n | m; #own = this.value & n; set(bit: number) { this.#own |= bit; return this.#own; } }
export namespace Space { export const inner = n | m; }
export const generic = <T extends number>(a: T, b: T) => a & b;
const lookalike = { and: (other: unknown) => other, or: (other: unknown) => other };
const route = (strings: TemplateStringsArray, ...values: unknown[]) => strings.length + values.length;
export const tagged = route\`GET /a/{id:int}/\${n & m}\` | route\`not a route\`;
export const logical = (flag && text) || lookalike;
export const first = flag ? "zebra" : "yak";
const late = (): "ant" | "bee" | "yak" => "bee";
export const second = flag ? ("bee" as const) : ("cat" as const), asked = late().length & n;
export const wrong = [text & n, big | n, flag & flag, lookalike | lookalike, unknownName & n, late & late];
export const message: "none" = flag ? late() : first;
`;

const IMPORT = `import { path } from "weft-http";\n`;
const withFilters = (expression) => `${IMPORT}${NUMBERS}export const filter = ${expression};\n`;
const OPERATORS = 'path("a") & path("b") | path("c")';
const METHODS = 'path("a").and(path("b")).or(path("c"))';

const compilerOptions = { declaration: true, declarationMap: true, sourceMap: true, noUnusedLocals: true };
const shared = {
  "src/apart.ts": NUMBERS,
  "src/beside.ts": `${IMPORT}${NUMBERS}export const filter = ${METHODS};\n`,
  "src/deep.ts": `${IMPORT}declare const n: number;\nexport const sum = ${"n | ".repeat(3000)}n, filter = path("a");`,
};
const plugin = new Project({ ...shared, "src/mixed.ts": withFilters(OPERATORS) }, { compilerOptions });
const plain = new Project({ ...shared, "src/mixed.ts": withFilters(METHODS) }, { compilerOptions });
const [withPlugin, without] = [await plugin.compile(), await plain.tsc()];

test("the diagnostics and the exit code are those of plain tsc", () => {
  assert.ok(without.errors.length >= 3 * 7, without.output);
  assert.fixture(withPlugin.output, without.output);
  assert.is(withPlugin.code, without.code);
});

test("JavaScript, declarations and maps are the same byte for byte", () => {
  const [actual, expected] = [plugin.readAll("dist"), plain.readAll("dist")];
  assert.is(Object.keys(expected).length, 4 * 4);
  assert.equal(Object.keys(actual), Object.keys(expected));
  // The maps of the file that differs have other columns in its last line.
  for (const name of Object.keys(expected).filter((name) => !/^mixed.*\.map$/.test(name))) {
    assert.fixture(actual[name], expected[name], name);
  }
});

test("in a file that mixes the two, the source map is the same up to the filters", () => {
  const lines = (project) => JSON.parse(project.read("dist/mixed.js.map")).mappings.split(";");
  assert.ok(lines(plain).length > 20);
  assert.equal(lines(plugin).slice(0, -1), lines(plain).slice(0, -1));
});

test("output still may not overwrite an input file", async () => {
  const script = `${IMPORT}export const filter = ${OPERATORS};\n`;
  const project = new Project(
    { "src/a.js": script },
    { compilerOptions: { allowJs: true, outDir: undefined } },
  );
  const { errors } = await project.compile();
  assert.equal(
    errors.map(({ code }) => code),
    [5055],
  );
  assert.is(project.read("src/a.js"), script);
});

test.run();
