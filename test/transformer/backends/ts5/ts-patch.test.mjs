// What only a plugin of ts-patch has to do.
import ts from "typescript";
import { test } from "uvu";
import * as assert from "uvu/assert";
import weft from "weft-http/transformer";
import { installedProject } from "../../../support/installed.mjs";
import { PLUGIN, Project } from "../../../support/project.mjs";
import { programOf } from "./program.mjs";

const GOOD = 'import { get, route } from "weft-http";\nexport const api = route`/a/{id:int}` & get();\n';

test("it works beside another plugin", async () => {
  const files = {
    "src/globals.d.ts": 'declare const guard: import("weft-http").Filter<[string]>;',
    "src/use.ts": 'const two = guard & guard;\nexport const api = (two | two).map((a, b) => a + b + "old");',
    "rename.cjs": `module.exports = (program, config, { ts }) => (context) => function visit(node) {
      return ts.isStringLiteral(node) ? ts.factory.createStringLiteral("new") : ts.visitEachChild(node, visit, context);
    };`,
  };
  const project = installedProject(files, {
    compilerOptions: { plugins: [{ transform: "./rename.cjs" }, PLUGIN] },
  });
  await project.build();
  assert.match(project.read("dist/use.js"), 'two.or(two).map((a, b) => a + b + "new", weftFacts);');
});

test("someone who forgot transformProgram is told so", async () => {
  const plugins = [{ transform: PLUGIN.transform }];
  const project = installedProject({ "src/api.ts": GOOD }, { compilerOptions: { plugins } });
  for (const flags of [[], ["--noEmit"], ["--incremental"]]) {
    const { code, errors } = await project.compile(...flags);
    const told = errors.filter((error) => error.code === 77000);
    assert.is(told.length, 1, `with flags [${flags}]`);
    assert.match(told[0].message, 'Add "transformProgram": true');
    assert.is.not(code, 0);
  }
});

test("a watcher emits a file again when the program's last import of the framework goes", () => {
  const project = new Project({});
  const versions = ['export { schema } from "weft-http";', "export const schema = <T,>() => 1;"].map(
    (source) => {
      const use = 'import { schema } from "./source.js"; export const text = schema<string>();';
      const { program, host, last } = programOf(project, { "source.ts": source, "use.ts": use });
      weft(program, host, {}, { ts });
      return last.version;
    },
  );
  assert.is.not(versions[0], versions[1]);
});

test.run();
