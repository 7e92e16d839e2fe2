import { rmSync } from "node:fs";
import { suite } from "uvu";
import * as assert from "uvu/assert";
import { COMPILERS } from "../../../support/installed.mjs";
import { smallInstalledProject } from "../../../support/small.mjs";
import { tsconfig } from "../../../support/project.mjs";
import {
  APP,
  LOOSE,
  name,
  STRICT,
  THROWN_AT,
  UNCHECKABLE,
  UNCHECKABLE_ERROR,
  UNGUARDED,
  UNGUARDED_ERRORS,
} from "./app.mjs";

const REGISTER = ["--import", "weft-http/register"];

const BOTH = `import { fail } from "./api.js";
import { report } from "./report.js";
const ignored: number = "an ordinary type error";
void report().then(console.log).then(fail);`;

const WINDOWS_API = `\ufeff/* é😀 */ ${APP["src/api.ts"].replaceAll("\n", "\r\n")}`;

for (const [label, compiler] of Object.entries(COMPILERS)) {
  const test = suite(label);
  // For code that both compilers share. esbuild.test.mjs checks the dependencies that each of them reports.
  const testOn = (version) => (label === `TypeScript ${version}` ? test : () => {});
  const create = (files, options) => smallInstalledProject(files, { packages: [compiler], ...options });

  for (const type of ["module", "commonjs"]) {
    test(`runs a file of type ${type} despite a type error, with the source's places in stack traces`, async () => {
      const compilerOptions = { target: "esnext", noEmit: true, declaration: true, noUnusedLocals: true };
      const files = { ...APP, "src/api.ts": WINDOWS_API, "src/both.ts": BOTH };
      const project = create(files, { type, compilerOptions });
      const { code, output } = await project.node(...REGISTER, "src/both.ts");
      assert.is(output.split("\n")[0], LOOSE, output);
      assert.match(output, THROWN_AT);
      assert.is(code, 1);
    });
  }

  test("an ES module imports names from CommonJS, from a file that the tsconfig.json leaves out", async () => {
    const project = create(
      {
        ...APP,
        "tsconfig.json": { files: [], references: [{ path: "tsconfig.app.json" }] },
        "tsconfig.app.json": tsconfig({ paths: { "@/*": ["./src/*"] } }),
        "src/alias.ts": 'export { report } from "@/report";',
        "run.mjs": 'import { report } from "./src/alias.js"; console.log(await report());',
      },
      { type: "commonjs" },
    );
    assert.equal(await project.node(...REGISTER, "run.mjs"), { code: 0, output: `${LOOSE}\n` });
  });

  test("needs no tsconfig.json, and a CommonJS entry is require.main", async () => {
    const project = create({ "a.cts": "const main: boolean = require.main === module; console.log(main);" });
    rmSync(project.path("tsconfig.json"));
    assert.equal(await project.node(...REGISTER, "a.cts"), { code: 0, output: "true\n" });
  });

  test("stops at the plugin's errors, and at an error in a type that a validator reads", async () => {
    const project = create({ ...APP, "src/name.ts": UNCHECKABLE });
    const first = await project.node(...REGISTER, "src/main.ts");
    assert.match(first.output, UNCHECKABLE_ERROR);
    assert.is(first.code, 1);

    project.write({
      "src/name.ts":
        'import type { Base } from "./lost.js";\nexport interface Name extends Base { text: string }',
      "src/decorated.ts": `
      import { Post, type Json } from "weft-http/decorators";
      import type { Name } from "./name.js";
      export class Names { @Post("/") add(name: Json<Name>) { return name; } }`,
      "run.mjs": `
      await import("./src/decorated.ts").catch((error) => console.log("decorated:", JSON.stringify(error.message)));
      await import("./src/main.ts");`,
    });
    const second = await project.node(...REGISTER, "run.mjs");
    const [decorated, ...main] = second.output.split("\n");
    assert.match(decorated, /^decorated: .*error TS2307/);
    assert.match(main.join("\n"), /src\/name\.ts\(1,27\): error TS2307/);
    assert.is(second.code, 1);
  });

  // vite.test.mjs has this program on TypeScript 7.
  testOn(5)("stops at a guard that is dropped", async () => {
    const { code, output } = await create({ "src/main.ts": UNGUARDED }).node(...REGISTER, "src/main.ts");
    for (const error of UNGUARDED_ERRORS) assert.match(output, error);
    assert.not.match(output, "started");
    assert.is(code, 1);
  });

  test("node --test runs a file outside rootDir, whose imports have errors that leave their types whole", async () => {
    const project = create({
      "test/name.ts": name(3),
      "test/a.test.ts": `
      import assert from "node:assert";
      import { test } from "node:test";
      import { schema } from "weft-http";
      import type { Name } from "./name.ts";
      test("checks", async () => assert.ok((await schema<Name>()["~standard"].validate({ text: "ab" })).issues));`,
    });
    const { code, output } = await project.node(...REGISTER, "--test", "test/a.test.ts");
    assert.is(code, 0, output);
  });

  testOn(7)("node --watch restarts after an edit to a file that holds only types", async () => {
    const project = create(APP);
    const { until, stop } = project.start("--watch", ...REGISTER, "src/main.ts");
    try {
      assert.match(await until(/Completed|Failed/), LOOSE);
      project.write({ "src/name.ts": name(3) });
      assert.match(await until(/decorated|Failed/), STRICT);
    } finally {
      await stop();
    }
  });

  test.run();
}
