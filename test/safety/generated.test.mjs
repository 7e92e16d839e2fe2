// Odd text in each place of a type or a comment from which the plugin copies it into code.
import assert from "node:assert/strict";
import fc from "fast-check";
import { test } from "uvu";
import { openapi } from "weft-http/openapi";
import { anyText, numRuns, seed } from "../fuzz/fuzz.mjs";
import { check, jsonSchemaOf, load } from "../validation/support.mjs";

const RUN = "(globalThis.escaped = true)";
const BREAKOUTS = ['"', "'", "`", '\\"'].map((quote) => `${quote} + ${RUN} + ${quote}`);
const TEXTS = [
  ...new Set([
    ...BREAKOUTS,
    ...[`\${${RUN}}`, `*/ ${RUN} /*`, `\n${RUN}//`, `\u2028${RUN}//`, `a; ${RUN}`, "</script>", "$&", "\\"],
    ...[
      "",
      "0",
      "$0",
      "-1",
      "\x001",
      "\ud800",
      "\ufffd\udc00\ufffd\ufffd\ufffd",
      "#a",
      "__@a",
      "__a",
      "a/b~c",
      "\\u0061",
    ],
    // Names that the generated code, the language or every object already has.
    ...["input", "output", "faults", "key", "weft", "undefined", "class", "__proto__", "constructor", "$ref"],
    ...fc.sample(anyText, { seed, numRuns: Math.min(Math.ceil(numRuns / 20), 200) }),
  ]),
];
const COMMENTS = [...BREAKOUTS, `\${${RUN}}`, `a\u2028${RUN}`, "a\\", "</script>", "$& $1"];

const quoted = (text) => JSON.stringify(text);
const each = (texts, write) => texts.map((text, index) => write(quoted(text), text, index)).join("\n");
const patternOf = (text) => text.replace(/[\\^$.*+?()[\]{}|]/g, "\\$&");

const { main } = await load({
  "src/main.ts": `
import { route, routes, schema } from "weft-http";
import { Get, type Query } from "weft-http/decorators";

interface Named { ${each(TEXTS, (name) => `${name}: { value: ${name} };`)} }
interface Box<T> { value: T }
interface Noted {
${each(COMMENTS, (name, text, index) => `/**\n * ${text}\n * @default ${name}\n * @example ${name}\n * @pattern x|${patternOf(text)}\n */\np${index}?: string;`)}
}

export const named = schema<Named>();
export const optional = schema<Partial<Named> & Record<string, unknown>>();
export const tagged = schema<${each(TEXTS, (name) => `| { ${quoted(BREAKOUTS[0])}: ${name} }`)}>();
export const boxes = schema<[${each(TEXTS, (name) => `Box<${name}>,`)}]>();
export const prefixed = schema<[${each(TEXTS, (name) => `\`\${${name}}\${number}\`,`)}]>();
export const noted = schema<Noted>();

${each(COMMENTS, (_, text, index) => `/** ${text} */\nconst r${index} = route\`GET /r${index}\`.map(() => ({}) as Named);`)}
class Methods {
${each(COMMENTS, (name, text, index) => `/** ${text} */\n@Get("/m${index}") ${name}(query: Query<{ ${name}: string }>) { return query; }`)}
}
export const api = routes(${COMMENTS.map((_, index) => `r${index}`)}, new Methods());
`,
});

test.after.each(() => assert.equal(globalThis.escaped, undefined));

const assertTakes = (schema, value) => assert.deepEqual(check(schema, value), { value });

test("a property's name is only a name", () => {
  const value = Object.fromEntries(TEXTS.map((text) => [text, { value: text }]));
  assertTakes(main.named, value);
  assertTakes(main.optional, value);
  assertTakes(main.optional, {});
  for (const text of TEXTS) {
    const { issues } = check(main.named, { ...value, [text]: { value: 1 } });
    assert.deepEqual(
      issues.map(({ path }) => path),
      [[text, "value"]],
    );
  }
});

test("a literal type is only a value: as a tag, in a type's name and in a template", () => {
  for (const text of TEXTS) assertTakes(main.tagged, { [BREAKOUTS[0]]: text });
  assert.ok(check(main.tagged, { [BREAKOUTS[0]]: "none of them" }).issues);
  assertTakes(
    main.boxes,
    TEXTS.map((value) => ({ value })),
  );
  assertTakes(
    main.prefixed,
    TEXTS.map((text) => `${text}1`),
  );
});

test("a comment on a property arrives as it was written", () => {
  const { properties } = jsonSchemaOf(main.noted).$defs.Noted;
  const { value } = check(main.noted, {});
  for (const [index, text] of COMMENTS.entries()) {
    const pattern = `x|${patternOf(text)}`;
    const wanted = { type: "string", description: text, default: text, examples: [text], pattern };
    assert.deepEqual([properties[`p${index}`], value[`p${index}`]], [wanted, text]);
  }
});

test("so do a route's comment and the names of its fields, in the OpenAPI document", () => {
  const { paths, components } = openapi(main.api, { title: "Odd", version: "1" });
  assert.deepEqual(Object.keys(components.schemas.Named.properties).sort(), TEXTS.toSorted());
  for (const [index, text] of COMMENTS.entries()) {
    const { summary, parameters } = paths[`/m${index}`].get;
    assert.deepEqual([paths[`/r${index}`].get.summary, summary, parameters[0].name], [text, text, text]);
  }
});

test.run();
