// Which operators and tags the plugin takes for its own, where the types make that hard to tell.
import assert from "node:assert/strict";
import ts from "typescript";
import { test } from "uvu";
import weft from "weft-http/transformer";
import { Project } from "../../support/project.mjs";

const PRELUDE = `import { any, route, type Filter } from "weft-http";
declare const n: number, f: Filter<[]>, flag: boolean;
declare function flip<T>(value: T): [T] extends [Filter<[]>] ? number : Filter<[]>;
`;

const SOURCES = {
  // Each operator is right only once the one before it is, so the last changes sides four times.
  alternating: `
    const a = n & n;
    const b = flip(a) & flip(a);
    const c = flip(b) & flip(b);
    export const d: Filter<[]> = flip(c) & flip(c);`,
  // Each operator seems to join filters until the one before it is known to give a number.
  late: `
    declare function keep<T>(value: T): [T] extends [Filter<[]>] ? Filter<[]> : number;
    const a = n & n;
    const b = keep(a) & keep(a);
    const c = keep(b) & keep(b);
    const d = keep(c) & keep(c);
    export const last: number = keep(d) & keep(d);`,
  nested: `
    export const both: Filter<[]> = (f & f) | (f & f);`,
  mixed: `
    declare const maybe: Filter<[]> | undefined;
    export const unsure = f & maybe;
    export const mapped = maybe?.map(() => 1);
    export const halves = (f & n).map(() => "a");`,
  // As an operator on numbers it has filters for operands, and as one on filters it has numbers.
  circular: `
    declare function other<T>(value: T): [T] extends [number] ? Filter<[]> : number;
    let x: number | Filter<[]> = n;
    while (flag) x = other(x) & other(x);`,
  tags: `
    declare const other: (parts: TemplateStringsArray) => Filter<[]>;
    const either = flag ? route : other;
    export const unsure = either\`/a\`;`,
  mistake: `
    export const broken = route\`no slash\`;
    export const bits = n & n;`,
};

// Node's types take long to load, and nothing here needs them.
const project = new Project({ "types/node/index.d.ts": "" });
for (const [name, source] of Object.entries(SOURCES)) project.write({ [`${name}.ts`]: PRELUDE + source });

const options = {
  module: ts.ModuleKind.Node16,
  target: ts.ScriptTarget.ES2022,
  lib: ["lib.es5.d.ts"],
  types: [],
  typeRoots: [project.path("types")],
  strict: true,
};
const roots = Object.keys(SOURCES).map((name) => project.path(`${name}.ts`));
const program = weft(ts.createProgram(roots, options), undefined, {}, { ts });

/** The JavaScript for one of `SOURCES`, and the codes of its errors. */
function compiled(name) {
  const file = program.getSourceFile(project.path(`${name}.ts`));
  const codes = program.getSemanticDiagnostics(file).map(({ code }) => code);
  let output;
  program.emit(file, (_, text) => (output = text));
  return { output, codes };
}

test("operators on numbers and on filters are told apart where each decides the next", () => {
  const { output, codes } = compiled("alternating");
  assert.deepEqual(codes, []);
  assert.match(output, /a = n & n;.*flip\(a\)\.and\(.*flip\(b\) & flip\(b\);.*flip\(c\)\.and\(/s);
});

test("an operator can still change sides after many rounds in which it did not", () => {
  const { output, codes } = compiled("late");
  assert.deepEqual(codes, []);
  assert.doesNotMatch(output, /\.and\(/);
});

test("an operator whose operands are all operators on filters joins filters", () => {
  const { output, codes } = compiled("nested");
  assert.deepEqual(codes, []);
  assert.match(output, /both = f\.and\(f\)\.or\(f\.and\(f\)\);/);
});

test("one filter makes an operator ours, and an operand that may be no filter is an error", () => {
  const { output, codes } = compiled("mixed");
  assert.equal(codes.filter((code) => code === 77002).length, 2);
  assert.match(output, /halves = f\.and\(n\)/);
  assert.match(output, /maybe\?\.map\(\(\) => 1, \w+\)/);
});

test("an operator that fits neither reading ends in an error, not in an endless build", () => {
  assert.notDeepEqual(compiled("circular").codes, []);
});

test("a tag that may be another function is left as it is", () => {
  assert.match(compiled("tags").output, /unsure = either `\/a`;/);
});

test("a malformed template is the only error in a file that also has an operator on numbers", () => {
  const { output, codes } = compiled("mistake");
  assert.deepEqual(codes, [77001]);
  assert.match(output, /bits = n & n;/);
});

test.run();
