// The plugin outside ts-patch's command line: the compiler's API, and ts-loader.
import { createRequire } from "node:module";
import { promisify } from "node:util";
import ts from "typescript";
import { test } from "uvu";
import * as assert from "uvu/assert";
import webpack from "webpack";
import weft from "weft-http/transformer";
import { FILES as DECORATED } from "../../../decorators/references.mjs";
import { smallProject } from "../../../support/small.mjs";

const require = createRequire(import.meta.url);

const project = smallProject(
  {
    "src/parts.ts": `
      import { header, route, type Filter } from "weft-http";
      export const hello = (route\`GET /hello/{name}\` & header("x-from")).map((name, from) => from + " greets " + name);
      export const mask = route\`GET /mask/{a:int}/{b:int}\`.map((a, b) => a & b);
      export const extra: Filter<[unknown]>[] = [hello];
      extra[extra.length - 1] |= route\`/extra\`.map(() => "extra");`,
    "src/server.ts": `
      import { serve } from "weft-http";
      import { extra, hello, mask } from "./parts";
      const two = hello // greets
        // and masks
        | mask;
      void serve(two | extra[0], { port: 0 }).then(({ url }) => console.log(url));`,
  },
  { type: "commonjs", compilerOptions: { sourceMap: true } },
);

/** The compiler's libraries, parsed once for each target. */
const libraries = new Map();

function createHost(options) {
  const host = ts.createCompilerHost(options);
  function getSourceFile(name, ...rest) {
    if (!name.startsWith(host.getDefaultLibLocation())) return host.getSourceFile(name, ...rest);
    const key = `${options.target} ${name}`;
    if (!libraries.has(key)) libraries.set(key, host.getSourceFile(name, ...rest));
    return libraries.get(key);
  }
  return { ...host, getSourceFile };
}

function createProgram({ dir }) {
  const host = { ...ts.sys, onUnRecoverableConfigFileDiagnostic: assert.unreachable };
  const { fileNames, options } = ts.getParsedCommandLineOfConfigFile(`${dir}/tsconfig.json`, {}, host);
  return ts.createProgram(fileNames, options, createHost(options));
}

function emit(program, before = []) {
  const files = {};
  const write = (name, text) => (files[name.split("/").at(-1)] = text);
  return { files, diagnostics: program.emit(undefined, write, undefined, false, { before }).diagnostics };
}

test.before(() => project.build());

test("require, its default and an import give the one function", () => {
  assert.is(require("weft-http/transformer"), weft);
  assert.is(weft.default, weft);
  assert.equal(Object.keys(weft), ["pitch", "default"]);
});

test("as (program, config) for program.emit, it emits the same JavaScript and maps as tspc", () => {
  const program = createProgram(project);
  assert.equal(emit(program, [weft(program, {})]), { files: project.readAll("dist"), diagnostics: [] });
});

for (const [type, target] of [
  ["module", "es2022"],
  ["commonjs", "es2020"],
]) {
  test(`so it does for decorators: ${type}, ${target}`, async () => {
    const decorated = smallProject(DECORATED, { type, compilerOptions: { target, sourceMap: true } });
    await decorated.build();
    const program = createProgram(decorated);
    assert.equal(emit(program, [weft(program)]).files, decorated.readAll("dist"));
  });
}

test("as a program transformer, it gives a program that checks and emits the same", () => {
  const program = weft(createProgram(project), undefined, {}, { ts });
  assert.equal(ts.getPreEmitDiagnostics(program), []);
  assert.equal(emit(program).files, project.readAll("dist"));
  assert.equal(emit(program, [weft(program)]).files, project.readAll("dist"), "with both shapes at once");
});

test("program.emit throws the plugin's errors, less those that are expected", () => {
  const source = 'import { route } from "weft-http";\n// @ts-expect-error\nroute`/*`;\nroute`/:id`;';
  const program = createProgram(smallProject({ "src/a.ts": source }));
  assert.throws(
    () => emit(program, [weft(program)]),
    (error) => /^\S*a\.ts\(4,8\): error TS77001: .* Write \{id\}, not ':id'\.$/.test(error.message),
  );
});

test("a program with nothing to lower is handed back as it is", () => {
  const source =
    'import { path } from "weft-http";\nexport const a = path("a"), bits = (n: number) => n & n;';
  const program = createProgram(smallProject({ "src/a.ts": source }));
  assert.is(weft(program, undefined, {}, { ts }), program);
});

const LOADERS = {
  getCustomTransformers: {
    transpileOnly: true,
    getCustomTransformers: (program) => ({ before: [weft(program)] }),
  },
  "the compiler of ts-patch": { compiler: require.resolve("ts-patch/compiler") },
};

for (const [name, options] of Object.entries(LOADERS)) {
  test(`ts-loader builds a working server with ${name}`, async () => {
    const stats = await promisify(webpack)({
      mode: "none",
      target: "node",
      context: project.dir,
      entry: "./src/server.ts",
      output: { path: project.path("bundle") },
      externals: { "weft-http": "commonjs weft-http" },
      resolve: { extensions: [".ts"] },
      module: { rules: [{ test: /\.ts$/, loader: require.resolve("ts-loader"), options }] },
    });
    assert.not.ok(stats.hasErrors(), stats.toString());

    const { ask, stop } = await project.serve("bundle/main.js");
    try {
      assert.is(await ask("/hello/Ada", { headers: { "x-from": "Bob" } }), "200 Bob greets Ada");
      assert.is(await ask("/mask/6/3"), "200 2");
      assert.is(await ask("/extra"), "200 extra");
    } finally {
      await stop();
    }
  });
}

test.run();
