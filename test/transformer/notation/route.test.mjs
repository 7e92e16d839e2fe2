import { test } from "uvu";
import * as assert from "uvu/assert";
import { EXPECT_TYPE, Project } from "../../support/project.mjs";

/** A template, the values that it extracts, and the calls that it becomes, less the tag and the `and`s. */
const FORMS = [
  ["/", "[]", "end()"],
  ["/..", "[]", "any()"],
  ["GET /..", "[]", 'method("GET")'],
  ["DELETE  /a/b/", "[]", 'method("DELETE") path("a") path("b") end()'],
  ["/café/a.b/c:d", "[]", 'path("café") path("a.b") path("c:d") end()'],
  ["/a/..", "[]", 'path("a")'],
  ["/{name}", "[string]", 'param("string", "name") end()'],
  ["/{a:int}/{b:number}/..", "[number, number]", 'param("int", "a") param("number", "b")'],
  ["/{a:boolean}/{b:bigint}/..", "[boolean, bigint]", 'param("boolean", "a") param("bigint", "b")'],
  ["/{a:uuid}/{b-c:string}/..", "[string, string]", 'param("uuid", "a") param("string", "b-c")'],
  ["/{day:${date}}", "[Date]", 'param(date, "day") end()'],
  ["/${String}/${ date }", "[string, Date]", "part(String) part(date) end()"],
  ["/a/${prefix}", "[number]", 'path("a") part(prefix) end()'],
  ["${prefix}", "[number]", "mount(prefix) end()"],
  ["PUT ${prefix}/{*rest}", "[number, string]", 'method("PUT") mount(prefix) tail("rest") end()'],
];

const forms = [
  'import { route, type Filter } from "weft-http";',
  'import { expectType } from "./expect.js";',
  "declare const date: (text: string) => Date | undefined;",
  "declare const prefix: Filter<[number]>;",
  ...FORMS.map(([template, values], index) => {
    return `const form${index} = route\`${template}\`;\nexpectType<Filter<${values}>>()(form${index});`;
  }),
].join("\n");

const server = `
import { header, route as renamed, serve } from "weft-http";
import * as weft from "weft-http";
import { again } from "./tags.js";

const route = (strings: TemplateStringsArray) => "own " + strings[0];
const alias = renamed;
export const exported = renamed;
class Holder {
  tag = renamed;
  page = this.tag\`GET /field\`.map(() => "field");
}
const generic = <T extends typeof renamed>(tag: T) => tag\`GET /generic\`.map(() => "generic");
const version = renamed\`/v/{n:int}/..\`;

const api =
  renamed\`GET /\`.map(() => route\`/not/{lowered}\` + route\`not a route\`) |
  weft.route\`GET /namespace/{id:int}\`.map((id) => id + 1) |
  again\`POST /again/{name}\`.map((name) => name.toUpperCase()) |
  alias\`/café/{*rest}\`.map((rest) => rest) |
  exported\`/even/{n:\${(text) => (text.length % 2 ? undefined : text.length)}}\`.map((n) => n.toFixed(1)) |
  renamed\`GET \${version & header("x-a")}/x/\${renamed\`/y/\${Number}/..\`}\`.map((n, a, m) => [n, a, m]) |
  renamed\`/lazy/\${(await import("./lazy.js")).part}\`.map(() => "lazy") |
  renamed\`/${"s/".repeat(40)}{last:int}\`.map((last) => last - 1) |
  new Holder().page |
  generic(renamed);

console.log((await serve(api, { port: 0 })).url);
`;

const files = {
  "src/expect.ts": EXPECT_TYPE,
  "src/forms.ts": forms,
  "src/server.ts": server,
  "src/tags.ts": `export { route as again } from "weft-http";`,
  "src/lazy.ts": `import { path } from "weft-http";\nexport const part = path("part");`,
  "src/common.cts": `
    import { route, serve } from "weft-http";
    export const tag = route;
    const api = route\`GET /a/{n:int}\`.map((n) => n * 2) | tag\`GET /b\`.map(() => "b");
    void serve(api, { port: 0 }).then(({ url }) => console.log(url));`,
};
const project = new Project(files, { compilerOptions: { noUnusedLocals: true } });

test("every form of template has its parameters inferred", () => project.build());

FORMS.forEach(([template, , calls], index) => {
  test(`route\`${template}\` becomes ${calls}`, () => {
    const [first, ...rest] = calls.split(/(?<=\)) /).map((call) => `route.${call}`);
    const chain = first + rest.map((call) => `.and(${call})`).join("");
    assert.match(project.read("dist/forms.js"), `const form${index} = ${chain};\n`);
  });
});

test("the tag is known by its type, whatever it is called", async () => {
  const { ask, stop } = await project.serve("dist/server.js");
  try {
    assert.is(await ask("/"), "200 own /not/{lowered}own not a route");
    assert.is(await ask("/namespace/41"), "200 42");
    assert.is(await ask("/namespace/x"), "404");
    assert.is(await ask("/namespace/41/more"), "404");
    assert.is(await ask("/again/ada", { method: "POST" }), "200 ADA");
    assert.is(await ask("/again/ada"), "405");
    assert.is(await ask("/caf%C3%A9/a/b"), "200 a/b");
    assert.is(await ask("/even/abcd"), "200 4.0");
    assert.is(await ask("/even/abc"), "404");
    assert.is(await ask("/v/2/x/y/1.5", { headers: { "x-a": "a" } }), '200 [2,"a",1.5]');
    assert.is(await ask("/lazy/part"), "200 lazy");
    assert.is(await ask(`/${"s/".repeat(40)}8`), "200 7");
    assert.is(await ask("/field"), "200 field");
    assert.is(await ask("/generic"), "200 generic");
  } finally {
    await stop();
  }
});

test("in CommonJS, every mention of the tag goes through its import or export", async () => {
  const { ask, stop } = await project.serve("dist/common.cjs");
  try {
    assert.is(await ask("/a/4"), "200 8");
    assert.is(await ask("/b"), "200 b");
  } finally {
    await stop();
  }
});

test.run();
