// Errors, source maps and declaration maps point at the user's own line and column, also after rewritten text.
import assert from "node:assert/strict";
import { SourceMap } from "node:module";
import { test } from "uvu";
import { Project } from "../../../support/project.mjs";

const PRELUDE = `import { body, chain, get, header, route, routes } from "weft-http";
import { Get, Post, type Json } from "weft-http/decorators";
const a = header("a"), b = header("b");
let box = { api: a };
`;

/** Each is a line of the file. The words `here` and `after` mark a place inside and a place after rewritten text. */
const FORMS = [
  "a & b.map(() => here) | a & a.map(() => 1)",
  'header("😀 é") & b.map(() => here)',
  "route`GET /a/{id:int}/${header(String(here))}/{*rest}`",
  "chain`${get()} * ${a} ->m ${() => here} <- boxed()`",
  "chain`${a} => [${b} ->m ${() => 1}, ${b} ->m ${() => here}]`",
  "(box.api |= a.map(() => String(here)))",
  "([box][here].api |= b)",
  "body.json<{ n: number }>().map(({ n }) => n + here)",
  "(a /* one */ &\n  // two\n\tb).map(() => here)",
  'routes(new (class { @Get("/x/{id}") one(id: number) { return id; } @Post() two(_: Json<{ n: 1 }>) { return here; } })())',
];

/** Every marker gets a name of its own. */
const LINES = FORMS.map(
  (form, n) =>
    `export const first${n}: unknown = ${form.replace("here", `here${n}`)}, last${n}: number = after${n};`,
).join("\n");
const MARKERS = FORMS.flatMap((_, n) => [`here${n}`, `after${n}`]);
const EXPORTS = FORMS.flatMap((_, n) => [`first${n}`, `last${n}`]);

const SOURCES = {
  lf: `${PRELUDE}${LINES}\ndeclare const ${MARKERS.map((name) => `${name}: 0`)};\n`,
  undeclared: PRELUDE + LINES,
};
SOURCES.misspelt = PRELUDE + "export const arms = chain`${a} => [${b} ->m ${() => prefi}]`;";
SOURCES.crlf = `\ufeff${SOURCES.lf.replaceAll("\n", "\r\n")}`;

/** The line and column, from 0, of the first use of `name`. A byte order mark has no column. */
function placeOf(text, name) {
  const lines = text
    .slice(0, new RegExp(`\\b${name}\\b`).exec(text).index)
    .replace("\ufeff", "")
    .split("\n");
  return [lines.length - 1, lines.at(-1).length];
}

for (const backend of ["ts5", "ts7"]) {
  const project = new Project(
    Object.fromEntries(Object.entries(SOURCES).map(([name, text]) => [`src/${name}.ts`, text])),
    {
      backend,
      compilerOptions: { sourceMap: true, inlineSources: true, declaration: true, declarationMap: true },
    },
  );
  const { errors: all } = await project.compile();
  const [misspelt, ...errors] = all;

  test(`${backend}: a generated name is not suggested`, () => {
    assert.deepEqual([misspelt.code, misspelt.message], [2304, "Cannot find name 'prefi'."]);
  });

  test(`${backend}: each unknown name is reported once, where it is written`, () => {
    assert.deepEqual(
      errors.map(({ file, line, column }) => [file, line - 1, column - 1]),
      MARKERS.map((name) => ["src/undeclared.ts", ...placeOf(SOURCES.undeclared, name)]),
      JSON.stringify(errors, null, 1),
    );
  });

  for (const source of ["lf", "crlf"]) {
    for (const [extension, names] of [
      ["js", [...MARKERS, ...EXPORTS]],
      ["d.ts", EXPORTS],
    ]) {
      test(`${backend}: the map of ${source}.${extension} leads from each name to the source`, () => {
        const output = project.read(`dist/${source}.${extension}`);
        const payload = JSON.parse(project.read(`dist/${source}.${extension}.map`));
        const map = new SourceMap(payload);
        for (const name of names) {
          const { originalLine, originalColumn } = map.findEntry(...placeOf(output, name));
          assert.deepEqual([name, originalLine, originalColumn], [name, ...placeOf(SOURCES[source], name)]);
        }
        assert.deepEqual(payload.sources, [`../src/${source}.ts`]);
        if (extension === "js")
          assert.deepEqual(payload.sourcesContent, [SOURCES[source].replace("\ufeff", "")]);
      });
    }
  }
}

test.run();
