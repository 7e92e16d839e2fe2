import { createRequire } from "node:module";
import { promisify } from "node:util";
import { test } from "uvu";
import * as assert from "uvu/assert";
import webpack from "webpack";
import { smallInstalledProject } from "../../../support/small.mjs";
import { APP, LOOSE, name, output, STRICT, UNCHECKABLE } from "./app.mjs";

const FORMS = {
  "the compiler of ts-patch": (require) => ({ compiler: require.resolve("ts-patch/compiler") }),
  getCustomTransformers: (require) => ({
    transpileOnly: true,
    getCustomTransformers: (program) => ({ before: [require("weft-http/transformer")(program)] }),
  }),
};

for (const [form, optionsFor] of Object.entries(FORMS)) {
  test(`with ${form}, watch mode follows a type two imports away`, async () => {
    const project = smallInstalledProject(APP, {
      type: "commonjs",
      packages: ["typescript", "ts-patch", "ts-loader"],
    });
    const options = optionsFor(createRequire(project.path("package.json")));
    const compiler = webpack({
      mode: "development",
      target: "node",
      context: project.dir,
      entry: "./src/main.ts",
      output: { path: project.path("out") },
      externals: /^weft-http/,
      externalsType: "commonjs",
      resolve: { extensionAlias: { ".js": [".ts", ".js"] } },
      module: {
        rules: [{ test: /\.ts$/, use: ["weft-http/transformer", { loader: "ts-loader", options }] }],
      },
    });

    // Files that are only just written can cause a build of their own, so wait for a result and not for a build.
    let onBuild;
    const watching = compiler.watch({}, (error, stats) =>
      onBuild(error?.message ?? (stats.hasErrors() ? stats.toString() : output(project, "out/main.js"))),
    );
    const reaches = (wanted) =>
      new Promise((resolve, reject) => {
        let last = "no build";
        const timer = setTimeout(() => reject(new Error(`Wanted ${wanted}, and got: ${last}`)), 60_000);
        onBuild = (result) => (last = result).includes(wanted) && resolve(clearTimeout(timer));
      });
    try {
      await reaches(LOOSE);
      project.write({ "src/name.ts": name(3) });
      await reaches(STRICT);
      project.write({ "src/name.ts": UNCHECKABLE });
      await reaches("TS77004");
      project.write({ "src/name.ts": name(1) });
      await reaches(LOOSE);
    } finally {
      await promisify(watching.close.bind(watching))();
    }
    assert.is(output(project, "out/main.js"), LOOSE);
  });
}

test.run();
