// Programs that must not compile. `«` marks where the error starts.
import assert from "node:assert/strict";
import { pathToFileURL } from "node:url";
import { test } from "uvu";
import { Project } from "../../support/project.mjs";

const HEAD = `import { body, query, schema, type Int } from "weft-http";
import { multipart } from "weft-http/multipart";
interface Pet { owner: { greet(): void } }
interface Grows<T> { next: Grows<T[]> }
class Secret { private key = ""; }
enum Computed { A = "a".length }
/** @format emial */ type Typo = string;
`;

const CASES = [
  ["body.json<«Pet>()", /'Pet\.owner\.greet': it is a function.*Omit/],
  ["«body.json()", /body\.json\(\) has no type.*body\.json<Todo>\(\)/],
  ["«query()", /query\(\) has no type/],
  ["«schema()", /schema\(\) has no type/],
  ["«multipart.form()", /multipart\.form\(\) has no type/],
  ["{ const { form } = body; «form(); }", /form\(\) has no type/],
  ["<T,>() => body.json<«T>()", /'T' depends on a type parameter.*schema<TheirType>/],
  ["<U,>() => body.json<«{ list: U[] }>()", /'T\.list\[\]': 'U' depends on a type parameter/],
  ["<U extends { a: 1 }>() => body.json<«Partial<U>>()", /'U' depends on a type parameter/],
  ["body.json<«any>()", /its type is 'any'.*'unknown'/],
  ["body.json<«{ a: ReturnType<typeof JSON.parse> }>()", /'T\.a': its type is 'any'/],
  ["body.json<«undefined>()", /no JSON value has this type/],
  ["body.json<«{ n: 1n }>()", /'T\.n': '1n' is a bigint literal/],
  ["body.json<«{ /** @multipleOf 0 */ n: number }>()", /@multipleOf takes a number above 0/],
  ["body.json<«{ m: Map<string, 1> }>()", /'T\.m': 'Map<string, 1>' is a class/],
  ["body.json<«Secret>()", /private members/],
  ["body.json<«Computed>()", /is computed/],
  ["body.json<«Grows<1>>()", /grows without end/],
  ["body.json<«[...string[], 1]>()", /rest element last/],
  ["body.json<«Uppercase<string>>()", /Use a string with @pattern/],
  ["body.json<«{ f: File }>()", /'T\.f': only a multipart body/],
  ["body.json<«{ a: Typo[] }>()", /'T\.a\[\]': @format 'emial' is unknown. Use one of date,/],
  ["body.json<«{ /** @minimum one */ n: Int }>()", /'T\.n': @minimum takes a number, but has 'one'/],
  ["body.json<«{ /** @minLength -1 */ s: string }>()", /@minLength takes a whole number/],
  ["body.json<«{ /** @minlength 1 */ s: string }>()", /Write @minLength/],
  ["body.json<«{ /** @uniqueItems */ s: 1[] }>()", /@uniqueItems is not supported/],
  ["body.json<«{ /** @pattern ( */ s: string }>()", /@pattern does not parse/],
  ["body.json<«{ /** @pattern /^a$/i */ s: string }>()", /no slashes or flags/],
  ["body.json<«{ /** @minLength 1 */ n: number }>()", /'T\.n': @minLength is for a string/],
  ["body.json<«{ /** @format email */ to: string[] }>()", /put it on an alias/],
  ["body.json<«{ /** @minItems 1 */ o: { a: 1 } }>()", /@minItems is for an array/],
  ["body.json<«{ /** @minimum 1 @default 0 */ n?: Int }>()", /'T\.n': @default has '0', which does not fit/],
  ["body.json<«{ /** @default the first one */ s?: string }>()", /@default has/],
  ['body.json<«{ /** @example "1" */ n: Int }>()', /@example has/],
  ["query<«{ /** @separator ; */ ids: Int[] }>()", /@separator has ';'. Write a comma/],
  ["query<«{ /** @separator , */ id: Int }>()", /@separator is for an array/],
  ["body.form<«{ /** @timeZone Paris */ at: Date }>()", /@timeZone 'Paris' is unknown/],
  ["body.form<«{ /** @timeZone UTC */ at: string }>()", /@timeZone is for a Date/],
  ["body.json<«{ /** @min 1 */ n: number }>()", /@min is not a tag. Write @minimum/],
  ["body.json<«{ /** @integer */ n: number }>()", /Write the type Int/],
  ['body.json<«{ /** @pattern "^a$" */ s: string }>()', /no quotes/],
  ["body.json<«{ a: string[] & { 0: string } }>()", /'T\.a': .*Write one tuple/],
  ["body.json<«{ /** @minimum 5 @maximum 1 */ n: Int }>()", /no value has both @minimum 5 and @maximum 1/],
  ["query<«string>()", /Use an object type/],
];

const first = HEAD.split("\n").length;
const project = new Project({
  "src/cases.ts": HEAD + CASES.map(([code]) => `${code.replace("«", "")};\n`).join(""),
  "src/expected.ts": 'import { body } from "weft-http";\n// @ts-expect-error\nbody.json<() => void>();',
  "src/unresolved.ts": 'import { body } from "weft-http";\nbody.json<Missing>();',
  "src/fine.ts": `import { body, type Int } from "weft-http";
    const lookalike = { json: <T,>() => [] as T[] };
    export const n: Int = 1 + 1, list = lookalike.json<() => void>();
    body.json<{ /** Ask @max. \`@minLength\` is not meant. @example make(1) */ n: Int }>();`,
});
const { errors } = await project.compile();
const errorsIn = (name) => errors.filter(({ file }) => file === `src/${name}.ts`);

CASES.forEach(([code, message], index) => {
  test(code, () => {
    const found = errorsIn("cases").filter(({ line }) => line === first + index);
    assert.deepEqual(
      found.map(({ code, column }) => [code, column]),
      [[77004, code.indexOf("«") + 1]],
    );
    assert.match(found[0].message, message);
  });
});

test("the compiler's own error is not repeated, and other code is left alone", () => {
  assert.deepEqual(
    errorsIn("unresolved").map(({ code }) => code),
    [2304],
  );
  assert.deepEqual(errorsIn("fine"), []);
  assert.match(project.read("dist/fine.js"), /lookalike\.json\(\)/);
});

test("code that is emitted in spite of an error throws it at start-up", async () => {
  assert.deepEqual(errorsIn("expected"), []);
  await assert.rejects(
    import(pathToFileURL(project.path("dist/expected.js"))),
    /did not compile.*it is a function/,
  );
  await assert.rejects(import(pathToFileURL(project.path("dist/unresolved.js"))), /did not compile/);
});

test.run();
