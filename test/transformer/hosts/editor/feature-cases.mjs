// What an editor must show on every compiler. tsserver's client and that of `weft-http lsp` both run these.
import { basename } from "node:path";
import * as assert from "uvu/assert";
import { API } from "./sample.mjs";

const FILE = "src/api.ts";
export const GENERATED = /\b(and|or|operand|prefix|branch|mount|part|param)\b/;

/**
 * `editor` has the sample project, and the caller sets `src/api.ts` to `API` before each test.
 * With a `stride`, the test of every position hovers at each, and makes its other requests only at every so many.
 */
export function featureCases(test, editor, { stride = 1 } = {}) {
  test("reports no false errors or suggestions", async () => {
    assert.equal(await editor.diagnostics(FILE), []);
  });

  test("reports the plugin's errors and the checker's, at the written text", async () => {
    const mistakes = `
import { body } from "weft-http";
export const a = route\`GET /{id:float}\`;
export const b = agent & bits;
export const c = agent || admin;
export const d = body.json<{ run: () => void }>();
export const e = chain\`\${agent} ->x \${1}\`;
export const f = (admin & agent).map((who) => who.toFixed());
export const h = [admin].at(0) && agent;
admin & agent;
// @ts-expect-error
export const g = route\`get /\`;
`;
    await editor.set(FILE, API + mistakes);
    const errors = await editor.errors(FILE);
    const wanted = [
      "77001 float",
      "77002 bits",
      "77003 ||",
      "77003 &&",
      "77006 admin & agent",
      "77004 { run: () => void }",
      "77001 ->x",
      "2551 toFixed",
    ];
    assert.equal(errors.filter((error) => error !== "2769 bits").sort(), wanted.sort());
  });

  test("hovers over names", async () => {
    assert.is(await editor.hover(FILE, "name, ^from"), "(parameter) from: string");
    assert.is(await editor.hover(FILE, "(^num)"), "(parameter) num: number");
    assert.is(await editor.hover(FILE, "^hello ="), "const hello: Filter<[string]>");
    assert.match(await editor.hover(FILE, "^route`GET /hi"), "const route: RouteTag");
    assert.is(await editor.hover(FILE, "^bits ="), "const bits: (a: number, b: number) => number");
  });

  test("hovers over operators and the text of templates", async () => {
    assert.match(
      await editor.hover(FILE, "^& agent"),
      /^\(method\) Filter\.and.*: Filter<\[string, string\]>$/,
    );
    assert.match(await editor.hover(FILE, "^| read"), "Filter.or");
    assert.match(await editor.hover(FILE, "^|= admin"), "Filter.or");
    assert.match(await editor.hover(FILE, "-^>m"), /Filter\.map.*: Filter<\[number\]>$/);
    assert.match(await editor.hover(FILE, "<- w^ith"), "Filter.with");
    assert.match(await editor.hover(FILE, "^=> ["), "Filter.branch");
    assert.is(await editor.hover(FILE, "{i^d:int}"), "(parameter) id: number");
    assert.is(await editor.hover(FILE, "{*r^est}"), "(parameter) rest: string");
    assert.is(await editor.hover(FILE, "/^é/"), "Filter<[number, number, string]>");
    assert.is(await editor.hover(FILE, "a ^& b"), undefined);
    assert.is(await editor.hover(FILE, "// tw^ice"), undefined);
  });

  test("a parameter's hover covers its braces, and not the segments around them", async () => {
    await editor.set(FILE, API + "export const plain = route /* { */ `GET /first/{key:int}/mid/{*more}`;");
    assert.is(await editor.hover(FILE, "^{key:int}"), "(parameter) key: number");
    assert.is(await editor.hover(FILE, "{*more^}"), "(parameter) more: string");
    for (const where of ["/fi^rst/", "/m^id/"]) {
      assert.is(await editor.hover(FILE, where), "Filter<[number, string]>");
    }
  });

  test("completes members, names in holes and the words of templates", async () => {
    assert.ok((await editor.completions(FILE, "agent).^map")).includes("andThen"));
    assert.ok((await editor.completions(FILE, "who.^repeat")).includes("toUpperCase"));
    assert.ok((await editor.completions(FILE, "${^admin}")).includes("agent"));
    assert.ok((await editor.completions(FILE, "`G^ET /hi")).includes("POST"));
    assert.ok((await editor.completions(FILE, "{id:^int}")).includes("uuid"));
    assert.ok((await editor.completions(FILE, "<- ^with")).includes("unify"));
  });

  test("helps with written calls, and shows a template as a call of its tag", async () => {
    const help = (where) => editor.signature(FILE, where);
    assert.match(await help("repeat(^n)"), "repeat(count: number");
    assert.match(await help("agent).map(^"), /name|string/);
    assert.match(await help("${^String}"), "route(template");
    assert.is(await help("hello | ^read"), undefined);
  });

  test("goes to definitions", async () => {
    const target = async (where) =>
      (await editor.definitions(FILE, where)).map(({ file, text }) => `${basename(file)} ${text}`);
    assert.equal(await target("& ^agent"), ["guards.ts agent"]);
    assert.equal(await target("${^admin}"), ["guards.ts admin"]);
    assert.equal(await target("^& agent"), ["filter.d.ts and"]);
    assert.equal(await target("^->m"), ["filter.d.ts map"]);
    for (const found of await target("^route`GET /hi")) assert.match(found, /^route\.d\.ts/);
  });

  test("finds and renames only what is written", async () => {
    for (const [where, name] of [
      ["^route`GET /hi", "route"],
      ["^chain`", "chain"],
      ["^api |=", "api"],
      ["${^admin}", "admin"],
      ["(^num)", "num"],
    ]) {
      const count = API.match(new RegExp(`\\b${name}\\b`, "g")).length;
      for (const found of [await editor.references(FILE, where), await editor.renames(FILE, where)]) {
        assert.equal(
          found.filter(({ file }) => file === FILE).map(({ text }) => text),
          Array(count).fill(name),
        );
      }
    }
    for (const where of ["^& agent", "^->m", "G^ET /hi", "{i^d:int}"]) {
      assert.is(await editor.renames(FILE, where), undefined, where);
    }
    await editor.set(FILE, `${API}export const both = admin.and(agent);\n`);
    const found = await editor.references(FILE, "admin.^and");
    assert.is(found.filter(({ file }) => file.startsWith("src")).length, 1);
  });

  test("gives inlay hints for inferred types, and none for generated calls", async () => {
    const hints = await editor.inlayHints(FILE);
    const texts = hints.map(({ text, index }) => `${/\w*$/.exec(API.slice(0, index))}${text}`);
    for (const hint of ["from: string", "num: number", "who: string", "hello: Filter<[string]>"])
      assert.ok(texts.includes(hint), hint);
    assert.equal(
      hints.filter(({ isParameter }) => isParameter).map(({ text }) => text),
      ["handler:", "handler:", "a:", "b:", "count:"],
    );
  });

  test("highlights written names only, and outlines and formats the text as it is", async () => {
    const words = await editor.highlightedWords(FILE);
    assert.equal(
      words.filter((word) => !/^\w+$/.test(word)),
      [],
    );
    assert.ok(words.includes("repeat"));
    assert.not.match(JSON.stringify(await editor.outline(FILE)), GENERATED);
    const cramped = API.replace("hello | read", "hello|read").replace("api |= admin", "api|=admin");
    await editor.set(FILE, cramped);
    assert.is(await editor.formatted(FILE, cramped.slice(cramped.indexOf("export let"))), API);
  });

  test("code fixes and organize-imports write no generated name", async () => {
    await editor.set(FILE, API.replace("${admin}", "${prefx}").replace("log, route", "log, any, route"));
    assert.ok((await editor.errors(FILE)).includes("2304 prefx"));
    assert.not.match(JSON.stringify(await editor.fixes(FILE, "prefx")), GENERATED);
    assert.is(await editor.organized(FILE), API.replace("${admin}", "${prefx}"));
  });

  test("answers at every position of the file", async () => {
    for (let index = 0; index <= API.length; index++) {
      const [hover, names] = await Promise.all([
        editor.hover(FILE, index),
        index % stride ? [] : editor.completions(FILE, index),
        index % stride || editor.probe(FILE, index),
      ]);
      assert.not.match(hover ?? "", /prefix"|"prefix|: any$/, `at ${index}`);
      assert.not(
        names.some((name) => name.includes("prefix")),
        `at ${index}`,
      );
    }
    // A question about a node that the checker has not seen could leave an error behind.
    assert.equal(await editor.errors(FILE), []);
  });
}
