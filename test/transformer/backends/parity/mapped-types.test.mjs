// TypeScript 5 says which mapped type made a property. On 7 that is worked out, so the two are compared over
// compositions of helpers, bases and spreads.
import assert from "node:assert/strict";
import fc from "fast-check";
import { test } from "uvu";
import { check, load } from "../../../validation/support.mjs";

const SEED = Number(process.env.SEED ?? 20240229);
const TYPES = 150;

const DECLARATIONS = `
import { schema } from "weft-http";
/** @format email */
type Email = string;
interface Plain {
  /** @default "x" */
  a: string;
  b: Email;
  /** @default 2 @minimum 1 */
  c?: number;
}
type Keys = keyof Plain;
type Mapped = { [K in Keys]: Email };
type Fields = { a?: unknown; b?: unknown; c?: unknown };
interface Picked<T extends Fields> extends Pick<T, Keys> {}
interface PartialOfPick<T extends Fields> extends Partial<Pick<T, Keys>> {}
interface PickOfPartial<T extends Fields> extends Pick<Partial<T>, Keys> {}
interface TwoLevels<T extends Fields> extends Picked<Partial<T>> {}
`;

/** Each declares the type `New` from the type `Old`. */
const STEPS = [
  ...["Partial", "Required", "Readonly", "Picked", "PartialOfPick", "PickOfPartial", "TwoLevels"].map(
    (generic) => `type New = ${generic}<Old>;`,
  ),
  "type New = Pick<Old, Keys>;",
  'type New = Omit<Old, "z">;',
  "type New = Old & { z?: 1 };",
  "interface New extends Old {}",
  "interface GenericNew<T> extends Old { inNew?: T } type New = GenericNew<1>;",
  "class New extends (Object as unknown as new () => Old) {}",
  "const copyNew = (old: Old) => ({ ...old, w: 1 }); type New = ReturnType<typeof copyNew>;",
];
const VALUES = [{ b: "a@b.co" }, { a: "a@b.co", b: "wrong", c: 0 }, { a: "a@b.co", b: "a@b.co" }];

const steps = fc.array(fc.constantFrom(...STEPS), { minLength: 1, maxLength: 3 });
const sources = fc
  .sample(fc.tuple(fc.constantFrom("Plain", "Mapped"), steps), { seed: SEED, numRuns: TYPES })
  .map(([first, chosen], index) => {
    const name = (level) => (level < 0 ? first : `T${index}_${level}`);
    const lines = chosen.map((step, level) =>
      step.replaceAll("New", name(level)).replaceAll("Old", name(level - 1)),
    );
    return `${lines.join("\n")}\nexport const s${index} = schema<${name(chosen.length - 1)}>();`;
  });
const files = { "src/main.ts": DECLARATIONS + sources.join("\n") };
const [ts5, ts7] = await Promise.all(["ts5", "ts7"].map((backend) => load(files, { backend })));

test(`both back ends apply the same tags and defaults (SEED=${SEED})`, () => {
  const outcomes = new Set();
  sources.forEach((source, index) => {
    const results = ({ main }) => VALUES.map((value) => check(main[`s${index}`], { ...value, w: 1 }));
    assert.deepEqual(results(ts7), results(ts5), source);
    const [{ value }] = results(ts5);
    outcomes.add(value ? (value.a ?? "no default") : "refused");
  });
  assert.deepEqual([...outcomes].sort(), ["no default", "refused", "x"]);
});

test.run();
