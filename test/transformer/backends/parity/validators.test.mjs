// Over many types, and valid and damaged values, the validators of both back ends agree with each other, and with
// Ajv on their JSON Schema.
import assert from "node:assert/strict";
import { pathToFileURL } from "node:url";
import fc from "fast-check";
import { test } from "uvu";
import { check, compile, jsonSchemaOf, load } from "../../../validation/support.mjs";

const SEED = Number(process.env.SEED ?? 20240229);
const TYPES = 250;
const VALUES = 30;

const DECLARATIONS = `
import { schema, type Int } from "weft-http";
/** @minLength 2 @maxLength 3 */ type Short = string;
/** @pattern ^[a-c]+$ */ type Letters = string;
/** @format email */ type Email = string;
/** @minimum -1 @exclusiveMaximum 3 */ type Small = Int;
/** @minItems 1 @maxItems 2 */ type Few<T> = T[];
enum Color { Red = "red", Blue = "blue" }
interface Box<T> { value: T; next?: Box<T> }
`;

// A sample is the text of a type, with a source of its values.
const of = (text, ...values) => ({ text, values: fc.constantFrom(...values) });
const LEAVES = [
  of("string", "", "a", "😀"),
  of("number", 0, -1.5, 1e9),
  of("Int", 0, 7),
  of("boolean", true, false),
  of("null", null),
  of('"a"', "a"),
  of("2", 2),
  of("Short", "ab", "😀😀😀"),
  of("Letters", "abc"),
  of("Email", "a@b.co"),
  of("Small", -1, 2),
  of("Color", "red", "blue"),
  of("Date", "2024-02-29T12:00:00.000Z"),
  of("`id-${number}`", "id-1", "id-2.5"),
  of("Record<string, unknown>", {}, { a: [null] }),
];
const record = (model, requiredKeys) => fc.record(model, { requiredKeys, noNullPrototype: true });
const KEYS = fc.constantFrom("a", "b", "c", "a/b");

const { type: samples } = fc.letrec((tie) => {
  const inner = tie("type");
  const pair = fc.tuple(inner, inner);
  const object = fc
    .uniqueArray(fc.tuple(KEYS, fc.boolean(), inner), {
      selector: ([key]) => key,
      minLength: 1,
      maxLength: 3,
    })
    .map((fields) => ({
      text: `{ ${fields.map(([key, optional, { text }]) => `"${key}"${optional ? "?" : ""}: ${text}`).join("; ")} }`,
      values: record(
        Object.fromEntries(fields.map(([key, , { values }]) => [key, values])),
        fields.filter(([, optional]) => !optional).map(([key]) => key),
      ),
    }));
  const union = ([a, b]) => ({ text: `(${a.text} | ${b.text})`, values: fc.oneof(a.values, b.values) });
  const joined = (name, { text, values }, other) => ({
    text: `(${other.text} & { ${name}: ${text} })`,
    values: fc.tuple(other.values, values).map(([rest, value]) => ({ ...rest, [name]: value })),
  });
  return {
    type: fc.oneof(
      { maxDepth: 3, depthSize: "large" },
      { arbitrary: fc.constantFrom(...LEAVES), weight: 3 },
      object,
      pair.map(union),
      fc.tuple(object, object).map(union),
      fc
        .tuple(object, object)
        .map(([a, b]) => union([joined("tag", of("1", 1), a), joined("tag", of('"b"', "b"), b)])),
      object.map(({ text, values }) => ({
        text: `Partial<${text}>`,
        values: fc.oneof(values, fc.constant({})),
      })),
      inner.map(({ text, values }) => ({ text: `${text}[]`, values: fc.array(values, { maxLength: 2 }) })),
      inner.map(({ text, values }) => ({
        text: `Few<${text}>`,
        values: fc.array(values, { minLength: 1, maxLength: 2 }),
      })),
      inner.map(({ text, values }) => ({
        text: `Record<string, ${text}>`,
        values: fc.dictionary(KEYS, values, { maxKeys: 2, noNullPrototype: true }),
      })),
      inner.map(({ text, values }) => ({
        text: `Box<${text}>`,
        values: record({ value: values, next: record({ value: values }) }, ["value"]),
      })),
      pair.map(([a, b]) => ({
        text: `[${a.text}, ${b.text}?]`,
        values: fc.oneof(fc.tuple(a.values), fc.tuple(a.values, b.values)),
      })),
    ),
  };
});

const JUNK = [
  undefined,
  null,
  true,
  0,
  2,
  3,
  1.5,
  "",
  "a",
  "abcd",
  "😀",
  "red",
  "id-x",
  "2023-02-29T12:00:00Z",
  [],
  [1],
  {},
  { a: 1 },
];

/** Replaces, removes or adds one value somewhere inside. */
function damage(value, [step, ...steps], junk) {
  if (typeof value !== "object" || value === null || step === undefined) return junk;
  const keys = [...Object.keys(value), Array.isArray(value) ? value.length : "b"];
  const key = keys[step % keys.length];
  return Object.assign(structuredClone(value), { [key]: damage(value[key], steps, junk) });
}

/** A copy of a JSON Schema that refuses undeclared properties. */
const closed = (schema) =>
  JSON.parse(JSON.stringify(schema), (_, node) =>
    node?.type === "object" ? { additionalProperties: false, ...node } : node,
  );

const asJson = (value) => JSON.parse(JSON.stringify(value) ?? "null");
const types = fc.sample(samples, { seed: SEED, numRuns: TYPES });
const files = {
  "src/main.ts": `${DECLARATIONS}export const all: unknown[] = [];\n${types.map(({ text }) => `all.push(schema<${text}>());`).join("\n")}`,
  // Beside this many properties, the checks of a type take their compact form.
  "src/large.ts": `${DECLARATIONS}interface Wide { ${Array.from({ length: 2001 }, (_, index) => `p${index}?: 1`).join("; ")} }
    export const large = schema<{ wide?: Wide; ${types.map(({ text }, index) => `v${index}?: ${text}`).join(";\n")} }>();`,
};
const [old, native] = await Promise.all([
  load({ "src/main.ts": files["src/main.ts"] }, { backend: "ts5" }),
  load(files, { backend: "ts7" }),
]);
const [ts5, ts7] = [old.main.all, native.main.all];

/** For each type, pairs of a valid value and a damaged copy. */
const pairs = types.map(({ values }, index) => {
  const cases = fc.tuple(values, fc.array(fc.nat(11), { maxLength: 4 }), fc.constantFrom(...JUNK));
  return fc
    .sample(cases, { seed: SEED + index, numRuns: VALUES })
    .map(([valid, steps, junk]) => [valid, asJson(damage(valid, steps, junk))]);
});

test(`both back ends give the same value or the same issues (SEED=${SEED})`, () => {
  types.forEach(({ text }, index) => {
    for (const value of [...pairs[index].flat(), ...JUNK]) {
      assert.deepEqual(
        check(ts7[index], value),
        check(ts5[index], value),
        `${text} on ${JSON.stringify(value)}`,
      );
    }
  });
});

test(`compact checks give the same value or the same issues (SEED=${SEED})`, async () => {
  assert.match(native.project.read("dist/large.js"), /checkFields/);
  const { large } = await import(pathToFileURL(native.project.path("dist/large.js")));
  types.forEach(({ text }, index) => {
    const name = `v${index}`;
    for (const sent of [...pairs[index].flat(), ...JUNK].filter((each) => each !== undefined)) {
      const { value, issues } = check(ts7[index], sent);
      const wanted = issues
        ? { issues: issues.map(({ message, path }) => ({ message, path: [name, ...path] })) }
        : { value: { [name]: value } };
      assert.deepEqual(check(large, { [name]: sent }), wanted, `${text} on ${JSON.stringify(sent)}`);
    }
  });
});

test(`both back ends give the same JSON Schema (SEED=${SEED})`, () => {
  types.forEach(({ text }, index) =>
    assert.deepEqual(jsonSchemaOf(ts7[index]), jsonSchemaOf(ts5[index]), text),
  );
});

test(`${TYPES} types agree with Ajv (SEED=${SEED})`, () => {
  let refused = 0;
  types.forEach(({ text }, index) => {
    const schema = ts5[index];
    const agrees = compile(jsonSchemaOf(schema));
    let closedSchema;
    const agreesExactly = (value) => (closedSchema ??= compile(closed(jsonSchemaOf(schema))))(value);
    for (const [valid, damaged] of pairs[index]) {
      const about = (value) => `${text} on ${JSON.stringify(value)}`;
      assert.ok(agrees(valid), about(valid));
      assert.deepEqual(asJson(check(schema, valid)), { value: asJson(valid) }, about(valid));

      const { value, issues } = check(schema, damaged);
      // `anyOf` also accepts a value through a member that ignores the damaged property. A validator need not.
      if (issues && agrees(damaged)) assert.ok(text.includes("|") && !agreesExactly(damaged), about(damaged));
      else assert.equal(issues === undefined, agrees(damaged), about(damaged));
      if (issues) refused++;
      else assert.ok(agrees(asJson(value)), about(damaged));
    }
  });
  assert.ok(refused > (TYPES * VALUES) / 3, `only ${refused} damaged values were refused`);
});

test.run();
