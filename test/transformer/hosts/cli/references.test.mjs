// Project references.
import * as assert from "uvu/assert";
import { tsconfig } from "../../../support/project.mjs";
import { API, CLI, onBothCompilers, PLAIN, Workspace } from "./workspace.mjs";

/** `app` imports `lib` by its package name, through a link, as in an npm workspace. */
function solution(version, files, appOptions = PLAIN) {
  const project = new Workspace(version, {
    "tsconfig.json": { files: [], references: [{ path: "app" }] },
    "lib/package.json": { name: "lib", type: "module", exports: "./dist/name.js" },
    "lib/tsconfig.json": tsconfig({ ...PLAIN, composite: true }),
    "lib/src/name.ts": "export type Name = string;",
    "app/tsconfig.json": tsconfig(
      { plugins: undefined, ...appOptions },
      { references: [{ path: "../lib" }] },
    ),
    "app/src/main.ts": `import type { Name } from "lib";\nexport const name: Name = "a";`,
    ...files,
  });
  project.link("lib", project.path("lib"));
  return project;
}

const WRONG_LIB = { "lib/src/wrong.ts": "export const wrong: string = 1;" };
const CYCLE = {
  "lib/tsconfig.json": tsconfig({ ...PLAIN, composite: true }, { references: [{ path: "../app" }] }),
};

const LIKE_TSC = [
  ["errors in a dependency", WRONG_LIB, ["-b", "--pretty"]],
  ["--stopBuildOnErrors", WRONG_LIB, ["-b", "--stopBuildOnErrors"]],
  ["a cycle", CYCLE, ["-b"]],
  ["--dry", {}, ["-b", "app", "--dry"]],
  ["--force --verbose", {}, ["-b", "-f", "-v"]],
  ["a missing project", {}, ["-b", "gone"]],
  ["options that --build does not take", {}, ["-b", "--outDir", "x", "--clean", "--force"]],
  [
    "a reference that is not built",
    { "app/src/main.ts": `export type { Name } from "../../lib/src/name.js";` },
    ["-p", "app"],
  ],
];

onBothCompilers(({ test, only7, version }) => {
  for (const [name, files, args] of LIKE_TSC) {
    only7(`does what tsc does: ${name}`, async () => {
      const results = [];
      for (const command of ["tsc", "weft"]) {
        const project = solution(version, files);
        const { code, output } = await (command === "tsc"
          ? project.tsc(...args)
          : project.weft("build", ...args));
        const text = output.replaceAll(project.dir, "").replace(/\d\d:\d\d:\d\d [AP]M/g, "");
        results.push({
          code,
          text,
          built: ["lib/dist/name.d.ts", "app/dist/main.js"].map((path) => project.has(path)),
        });
      }
      assert.equal(results[1], results[0]);
    });
  }

  test("check -b sees the present types of a referenced project, built or not, and writes nothing", async () => {
    const project = solution(version);
    const check = async () => {
      const before = project.snapshot();
      const result = await project.weft("check", "-b");
      assert.equal(project.snapshot(), before);
      return result;
    };
    assert.equal(await check(), { code: 0, output: "" });
    await project.succeed("build", "-b");
    project.write({ "lib/src/name.ts": "export type Name = number;" });
    const { code, output } = await check();
    assert.ok(code > 0);
    assert.is(
      output,
      "app/src/main.ts(2,14): error TS2322: Type 'string' is not assignable to type 'number'.\n",
    );
  });

  test("builds once, is then up to date, and cleans", async () => {
    const project = solution(version);
    const before = project.snapshot();
    assert.equal(await project.emitted("-b"), ["main.js", "name.d.ts", "name.js"]);
    assert.is((await project.succeed("build", "--dry", "-b")).match(/is up to date/g).length, 2);
    await project.succeed("build", "-b", "--clean");
    assert.equal(project.snapshot(), before);
  });

  only7("refreshes a validator whose type is in a referenced project, also while watching", async () => {
    const files = {
      "app/src/api.ts": API["src/api.ts"],
      "app/src/user.ts": API["src/user.ts"].replace("./name.js", "lib"),
    };
    const project = solution(version, files, {});
    const accepts = (name) => project.accepts(name, "./app/dist/api.js");
    await project.succeed("build", "-b");
    assert.is(await accepts(1), false);
    project.write({ "lib/src/name.ts": "export type Name = string | number;" });
    const watch = project.launch(CLI, "build", "-b", "--watch");
    try {
      assert.match(await watch.round(), "Found 0 errors");
      assert.is(await accepts(1), true);
      project.write({ "lib/src/name.ts": "export type Name = string | null;" });
      assert.match(await watch.round(), "Found 0 errors");
      assert.equal([await accepts(1), await accepts(null)], [false, true]);
    } finally {
      await watch.stop();
    }
  });
});
