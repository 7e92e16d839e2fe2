// Random templates go through the real plugin, many to a build.
import assert from "node:assert/strict";
import fc from "fast-check";
import { test } from "uvu";
import { PLUGIN, Project } from "../../support/project.mjs";

const seed = Number(process.env.PROPERTY_SEED ?? 20261221);
const numRuns = Number(process.env.PROPERTY_RUNS ?? 300);

const PRELUDE = `import { chain, type Filter } from "weft-http";
declare const a: Filter<[]>, b: Filter<[]>, c: Filter<[]>, f: () => never, g: () => never;
`;
const ARROWS = { andThen: "->", map: "->m", orElse: "->e", recover: "->r" };

/** `style` picks among the ways to write the same tree. */
const node = (kind, fields) => fc.record({ kind: fc.constant(kind), style: fc.nat(11), ...fields });
const handler = { method: fc.constantFrom(...Object.keys(ARROWS)), name: fc.constantFrom("f", "g") };
const { tree } = fc.letrec((tie) => {
  const arm = fc.record({
    own: tie("tree"),
    then: fc.option(fc.array(fc.record(handler), { maxLength: 2 })),
  });
  return {
    tree: fc.oneof(
      { maxDepth: 4, depthSize: "large" },
      node("hole", { name: fc.constantFrom("a", "b", "c") }),
      {
        weight: 4,
        arbitrary: node("join", {
          method: fc.constantFrom("and", "or"),
          left: tie("tree"),
          right: tie("tree"),
        }),
      },
      { weight: 2, arbitrary: node("arrow", { left: tie("tree"), ...handler }) },
      node("method", { left: tie("tree") }),
      node("branch", { left: tie("tree"), arms: fc.array(arm, { minLength: 1, maxLength: 2 }) }),
    ),
  };
});

const stepsOf = ({ then }) => (then ? [{ method: "map", name: "f" }, ...then] : []);

function asCalls({ kind, name, method, left, right, arms }) {
  if (kind === "hole") return name;
  if (kind === "method") return `${asCalls(left)}.boxed()`;
  if (kind !== "branch") return `${asCalls(left)}.${method}(${name ?? asCalls(right)})`;
  const calls = (arm) =>
    stepsOf(arm)
      .map((step) => `.${step.method}(${step.name})`)
      .join("");
  return `${asCalls(left)}.branch(${arms.map((arm) => `prefix=>prefix.and(${asCalls(arm.own)})${calls(arm)}`)})`;
}

/** Gives the text, and how loosely it binds: 0 for an operand, 1 for high operators and 2 for low ones or `;`. */
function asTemplate({ kind, style, name, method, left, right, arms }) {
  if (kind === "hole") return [`\${${name}}`, 0];
  const gap = [" ", "", "\n// note\n"][style % 3];
  const within = (part, loosest) => {
    const [text, level] = asTemplate(part);
    return level <= loosest ? text : style % 2 ? `(${text})` : `{${text};}`;
  };
  if (kind === "join" && style < 6)
    return [[within(left, 2), method === "and" ? "&" : "+", within(right, 1)].join(gap), 2];

  const arrow = (step) => `${ARROWS[step.method]}${gap}\${${step.name}}`;
  const step = {
    join: () => `${method === "and" ? "*" : "|"}${gap}${within(right, 0)}`,
    arrow: () => arrow({ method, name }),
    method: () => `<-${gap}boxed${gap}()`,
    branch: () =>
      `=>${gap}[${arms.map((arm) => [within(arm.own, 0), ...stepsOf(arm).map(arrow)].join(gap))}]`,
  }[kind]();
  return style % 4 === 0
    ? [[within(left, 2), ";", step].join(gap), 2]
    : [[within(left, 1), step].join(gap), 1];
}

const TOKENS = [
  ..."*|&+;(){}[],'/",
  "->",
  "->m",
  "->z",
  "<-",
  "=>",
  "boxed",
  "//",
  "\n",
  " ",
  "é",
  "😀",
  "\\n",
  "${a}",
  "${a}",
  "${f}",
];
const token = fc.constantFrom(...TOKENS);
/** Noise alone rarely gets past the first token, so most samples are a good template with a piece changed. */
const damaged = fc
  .tuple(tree, fc.nat(), fc.nat(2), fc.array(token, { maxLength: 2 }))
  .map(([made, at, count, added]) => {
    const pieces = asTemplate(made)[0].match(/\$\{\w\}|[^]/g);
    return pieces.toSpliced(at % pieces.length, count, ...added);
  });
const noise = fc.oneof({ weight: 3, arbitrary: damaged }, fc.array(token)).map((pieces) => pieces.join(""));

const trees = fc.sample(tree, { seed, numRuns });
const texts = fc.sample(noise, { seed, numRuns });
const statements = (list) => PRELUDE + list.map((text) => `void chain\`${text}\`;\n`).join("");
const project = new Project(
  { "src/trees.ts": statements(trees.map((made) => asTemplate(made)[0])), "src/noise.ts": statements(texts) },
  { compilerOptions: { removeComments: true, plugins: [{ ...PLUGIN, describe: false }] } },
);
const { errors, output } = await project.compile();
const emitted = (name) =>
  project
    .read(`dist/${name}.js`)
    // TypeScript 7 adds this to a module whose imports are all dropped.
    .replace(/^export \{\};$/m, "")
    .split(/^void /m)
    .slice(1);

test("a random tree, printed as a template, is lowered to the same tree", () => {
  assert.deepEqual(
    errors.filter(({ file }) => file !== "src/noise.ts"),
    [],
  );
  assert.deepEqual(
    emitted("trees").map((text) => text.replace(/[\s;]/g, "")),
    trees.map(asCalls),
  );
});

test("random text is lowered, or has one error inside its template, and nothing crashes", () => {
  assert.doesNotMatch(output, /^ +at /m);
  const mistakes = errors.filter(({ code }) => code === 77001);
  let line = PRELUDE.split("\n").length;
  let lowered = 0;
  for (const [index, code] of emitted("noise").entries()) {
    const lines = `void chain\`${texts[index]}\``.split("\n");
    const own = mistakes.filter((mistake) => mistake.line >= line && mistake.line < line + lines.length);
    const isLowered = !code.startsWith("chain");
    assert.equal(own.length, isLowered ? 0 : 1, texts[index]);
    for (const { line: at, column, message } of own) {
      assert.ok(
        column <= lines[at - line].length && (at > line || column > "void chain`".length),
        texts[index],
      );
      assert.match(message, /Expected|cannot stand in a comment/);
    }
    lowered += isLowered;
    line += lines.length;
  }
  assert.ok(lowered > numRuns / 20 && mistakes.length > numRuns / 2, `${lowered} lowered`);
  assert.equal(lowered + mistakes.length, numRuns);
});

test.run();
