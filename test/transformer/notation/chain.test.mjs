import assert from "node:assert/strict";
import { pathToFileURL } from "node:url";
import { test } from "uvu";
import { chain } from "weft-http";
import { describe } from "weft-http/openapi";
import { request } from "weft-http/test";
import { EXPECT_TYPE, PLUGIN, Project } from "../../support/project.mjs";

/** Lets a template be written with `#x` or `#{code}#` for a hole. */
const template = (text) =>
  `chain\`${text.replace(/#\{(.*?)\}#|#(\w+)/g, (_, code, name) => `\${${code ?? name}}`)}\``;

const PRELUDE = `import { any, chain, log, reject, route, type Filter } from "weft-http";
import { expectType } from "./expect.js";
declare const a: Filter<[]>, b: Filter<[]>, c: Filter<[]>, d: Filter<[]>, s: Filter<[string]>, n: Filter<[number]>;
declare const f: () => never, g: () => never, flag: boolean;
`;

const LOWERINGS = [
  ["#a", "a"],
  ["#a & #b * #c ; -> #f", "a.and(b.and(c)).andThen(f)"],
  ["#a ->m #f + #b ->m #g", "a.map(f).or(b.map(g))"],
  ["#a * #b | #c * #d", "a.and(b).or(c).and(d)"],
  ["#a & #b | #c", "a.and(b.or(c))"],
  ["#a + #b & #c", "a.or(b).and(c)"],
  ["#a ->e #f ->r #g", "a.orElse(f).recover(g)"],
  ["#a * (#b + #c;) * {#d ->m #f ;}", "a.and(b.or(c)).and(d.map(f))"],
  ["#a + #b ; * #c + #d ;; <- unify()", "a.or(b).and(c).or(d).unify()"],
  ["#a <- with(#{log()}#) <- fallback(#b,)", "a.with(log()).fallback(b)"],
  ["#a => [#b | #c ->m #f -> #g, #d,]", "a.branch(p => p.and(b.or(c)).map(f).andThen(g), p => p.and(d))"],
  ["#a => [#b ->r #g ->m #f, (#c + #d)]", "a.branch(p => p.and(b.recover(g)).map(f), p => p.and(c.or(d)))"],
  ["#a => [#b => [#c ->m #f]]", "a.branch(p => p.and(b).branch(p => p.and(c).map(f)))"],
  ["#{flag ? a : b}# * #{a & b}#", "(flag ? a : b).and(a.and(b))"],
];

const TYPES = [
  ["#s * #n ->m #{(text, count) => text.repeat(count)}#", "[string]"],
  ["#n -> #{async (id) => (id > 0 ? { id } : reject())}#", "[{ id: number }]"],
  ["#s + #n ; ->m #{(either) => either}#", "[string | number]"],
  ["#{flag ? s : n}# * #s", "[string, string] | [number, string]"],
  ["#n ->e #{({ status }) => [status]}#", "[number]"],
  [
    "#n => [#s ->m #{(id, text) => text.charAt(id)}# ->m #{(text) => text > 'a'}#, #a]",
    "[boolean] | [number]",
  ],
  ["#n => [#s => [#n ->m #{(x, y, z) => [x, y, z] as const}#]]", "[readonly [number, string, number]]"],
];

// ‸ marks where the error is expected.
const REFUSED = [
  ["#s ->m #{‸(id: number) => id}#", /'string' is not assignable to type 'number'/],
  ["#n => [#s ->m #{(id) => id.‸length}#]", /'length' does not exist on type 'number'/],
  ["#n ->m #{‸() => reject()}#", /use andThen instead of map/],
  ["#{‸1}# * #a", /'number' is not assignable to parameter of type 'Extracts/],
  ["#a + #{‸f}#", /not assignable to parameter of type 'Extracts/],
  ["#a -> #{‸b}#", /'Filter<\[\]>' is not assignable/],
  ["‸", /Expected a filter in a hole, .* but found the end of the template/],
  ["‸hello * #a", /Expected a filter in a hole, as in \$\{filter\}, or a group, but found 'hello'/],
  ["#a ‸#b", /Expected an operator or the end of the template, but found a hole/],
  ["#a &‸& #b", /but found '&'/],
  ["#a\n  * (#b ‸}", /Expected an operator or '\)', but found '}'/],
  ["#a ‸->x #f", /Unknown arrow '->x'. Expected one of '->' \(andThen\)/],
  ["#a ->m ‸(#f)", /Expected a function in a hole after '->m'/],
  ["#a <- ‸then()", /Unknown method 'then'. Expected one of with/],
  ["#a <- unify ‸;", /Expected '\(' after 'unify'/],
  ["#a <- with(‸log())", /Expected an argument in a hole, or '\)', but found 'log'/],
  ["#a => ‸#b", /Expected '\[' and the arms/],
  ["#a => [‸]", /Expected a filter in a hole/],
  ["#a => [#b ‸+ #c]", /Inside an arm, '&', '\+' and ';' need parentheses/],
  ["#a => [#{‸await b}#]", /An arm becomes a function, so it cannot await/],
  ["#a // + ‸#b", /A hole cannot stand in a comment/],
  [`${"(".repeat(65)}‸(#a`, /Groups nest more than 64 deep/],
];

const marked = REFUSED.map(([text]) => `${PRELUDE}export const x = ${template(text)};`);
const plain = { plugins: [{ ...PLUGIN, describe: false }] };
const project = new Project(
  {
    "src/expect.ts": EXPECT_TYPE,
    "src/lowered.ts": PRELUDE + LOWERINGS.map(([text]) => `void ${template(text)};\n`).join(""),
    "src/types.ts":
      PRELUDE + TYPES.map(([text, type]) => `expectType<Filter<${type}>>()(${template(text)});\n`).join(""),
    ...Object.fromEntries(marked.map((text, index) => [`src/refused${index}.ts`, text.replace("‸", "")])),
  },
  { compilerOptions: plain },
);
const { errors } = await project.compile();
const errorsIn = (name) => errors.filter(({ file }) => file === `src/${name}.ts`);

test("each operator lowers to its method, by its priority", () => {
  assert.deepEqual(errorsIn("lowered"), []);
  const lines = project.read("dist/lowered.js").trim().split("\n").slice(1);
  assert.deepEqual(
    lines.map((line) => line.replaceAll("prefix", "p")),
    LOWERINGS.map(([, calls]) => `void ${calls};`),
  );
});

test("functions in holes have inferred parameters", () => assert.deepEqual(errorsIn("types"), []));

for (const [index, [text, message]] of REFUSED.entries()) {
  test(`refused: ${text}`, () => {
    const before = marked[index].split("‸")[0].split("\n");
    const found = errorsIn(`refused${index}`);
    assert.deepEqual(
      found.map(({ line, column }) => [line, column]),
      [[before.length, before.at(-1).length + 1]],
      JSON.stringify(found),
    );
    assert.match(found[0].message, message);
  });
}

for (const type of ["module", "commonjs"]) {
  test(`it runs as ${type}, under any name, with comments, long chains and doc comments`, async () => {
    const many = Array.from({ length: 600 }, (_, index) => `#{at(${index})}#`).join("\n + ");
    const source = `
      import { any, chain as c, path, route } from "weft-http";
      const prefix = 10;
      let runs = 0;
      const at = (index: number) => path(String(index)).map(() => index);
      /** Says hello */
      const hello = ${template("#{route`GET /hello`}# ->m #{() => 'hi'}#")};
      export const api = ${template(`#hello // a comment, with + and 'quotes'\r\n
        + #{route\`/n/{n:int}/..\`}# ->m #{(n) => n + runs++}# => [
          #{route\`GET /a\`}# ->m #{(n) => n}#, // the first
          #{route\`GET /b\`}# ->m #{(n) => n * prefix}#
        ] + ${many}`)} | ${template("#{any()}#")};`.replaceAll("chain`", "c`");
    const built = new Project({ "src/api.ts": source }, { type, compilerOptions: { noUnusedLocals: true } });
    await built.build();
    const { api } = await import(pathToFileURL(built.path("dist/api.js")));
    const answers = [];
    for (const target of ["/hello", "/n/4/b", "/n/4/a", "/599", "/other"])
      answers.push(await request().path(target).filter(api));
    assert.deepEqual(answers, ["hi", 40, 5, 599, []]);
    assert.equal(describe(api)[0].summary, "Says hello");
  });
}

test("without the plugin it throws at start-up, and names the fix", () => {
  assert.throws(() => chain`${1}`, /chain template reached run time.*transformProgram/s);
});

test.run();
