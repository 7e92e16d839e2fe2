import assert from "node:assert/strict";
import { join } from "node:path";
import { build } from "esbuild";
import { test } from "uvu";
import { installedProject, packed } from "../support/installed.mjs";
import { ROOT, run } from "../support/project.mjs";

/** What esbuild asks for, where an ES module bundle holds CommonJS packages such as mime-types. */
const REQUIRE = 'const require = process.getBuiltinModule("node:module").createRequire(import.meta.url);';

const tool = (name, ...args) => run(join(ROOT, "node_modules/.bin", name), args, ROOT);

test("publint has nothing to say", async () => {
  const { code, output } = await tool("publint", "--strict", packed());
  assert.equal(code, 0, output);
  assert.match(output, /All good/);
});

test("@arethetypeswrong/cli finds no problem", async () => {
  const { code, output } = await tool("attw", packed(), "--no-definitely-typed", "--format", "ascii");
  assert.equal(code, 0, output);
});

test("import and require share one runtime, and the main entry loads none of the heavy parts", async () => {
  const script = `
    import { createRequire } from "node:module";
    import * as imported from "weft-http";
    const require = createRequire(import.meta.url);
    const required = require("weft-http");
    console.log(JSON.stringify({
      differing: Object.keys(required).filter((name) => imported[name] !== required[name]),
      heavy: Object.keys(require.cache).filter((file) => !/weft-http.dist.runtime/.test(file) || /runtime.(fs|ws|multipart|openapi|rate-limit|trace|sse|jwt|session)\\W/.test(file)),
    }));`;
  const { output } = await installedProject({ "both.mjs": script }, { packages: [] }).node("both.mjs");
  assert.deepEqual(JSON.parse(output), { differing: [], heavy: [] });
});

test("a bundle holds only the parts that it uses, and finds an optional peer or names it", async () => {
  const files = {
    "hello.mjs": 'import { any, serve } from "weft-http"; await (await serve(any(), { port: 0 })).close();',
    "docs.mjs":
      'import { any } from "weft-http"; import { docs } from "weft-http/openapi"; docs(any(), { title: "", version: "" });',
  };
  async function bundled(project, name) {
    const options = {
      bundle: true,
      platform: "node",
      format: "esm",
      outfile: project.path("out.mjs"),
      banner: name === "docs.mjs" ? { js: REQUIRE } : {},
    };
    await build({ entryPoints: [project.path(name)], ...options });
    return { ...(await project.node("out.mjs")), text: project.read("out.mjs") };
  }
  const bare = installedProject(files, { packages: [] });
  const hello = await bundled(bare, "hello.mjs");
  assert.equal(hello.code, 0, hello.output);
  assert.doesNotMatch(
    hello.text,
    /dist\/module\/(?:fs|ws|multipart|openapi|rate-limit|wrappers|jose|jwt|session)\/|dist\/(?:runtime|transformer)/,
  );
  assert.match((await bundled(bare, "docs.mjs")).output, /Run "npm install swagger-ui-dist"/);
  assert.equal(
    (await bundled(installedProject(files, { packages: ["swagger-ui-dist"] }), "docs.mjs")).output,
    "",
  );
});

test("jose is named where it is missing, and a bundle that holds it needs no installed copy", async () => {
  const project = installedProject(
    { "jwt.cjs": 'require("weft-http/jwt");', "session.mjs": 'import "weft-http/session";' },
    { packages: [] },
  );
  for (const name of ["jwt.cjs", "session.mjs"])
    assert.match(
      (await project.node(name)).output,
      /needs the package jose, which is not installed. Run "npm install jose"/,
    );

  const contents = `
    import { jwt } from "weft-http/jwt";
    const tokens = jwt({ secret: "s".repeat(32), algorithms: ["HS256"] });
    console.log((await tokens.verify(await tokens.sign({ sub: "ada" }))).sub);`;
  const outfile = project.path("out.mjs");
  await build({
    stdin: { contents, resolveDir: ROOT },
    bundle: true,
    platform: "node",
    format: "esm",
    outfile,
  });
  assert.equal((await project.node("out.mjs")).output, "ada\n");
});

test.run();
