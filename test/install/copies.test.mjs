// Two copies of the package in one process, as npm, pnpm and esbuild make them.
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { build } from "esbuild";
import { test } from "uvu";
import { packed } from "../support/installed.mjs";
import { Project, temporaryFolder } from "../support/project.mjs";
import { install, succeed } from "./consumer.mjs";
import { archive, packRelease, repack } from "./released.mjs";

/** The last major version that runs on Node 20. */
const PNPM = "pnpm@10.34.9";

const PROBE = readFileSync(join(import.meta.dirname, "copies-probe.mjs"), "utf8");
const COPY = `module.exports = {
  core: require("weft-http"),
  sse: require("weft-http/sse"),
  openapi: require("weft-http/openapi"),
  decorators: () => require("weft-http/decorators"),
};`;
const main = (app, lib) =>
  `import app from "${app}"; import lib from "${lib}"; import { probe } from "./probe.mjs"; void probe(app, lib);`;

const BRANDED = {
  "classes differ": "true",
  "auth.bearer": "403",
  "async auth.bearer": "403",
  "auth.basic": "403",
  andThen: "403",
  "path parser": "403",
  "header parser": "403",
  "schema output": "403",
  orElse: "403",
  recover: "403",
  "wrap.around": "403",
  "next alternative": "200 next",
  "rejection's header": "403 3",
  "thrown rejection": "403",
  "thrown HttpError": "409",
  "thrown subclass": "409",
  "custom HttpError": "409",
  reply: "201 made",
  "reply from a wrapper": "201 made",
  events: "200data:a",
  "rejection in JSON": "500",
  "reply in reply.json": "500",
  "filter as an answer": "500",
  instanceof: "100000 010000 001000 000000",
  "JSON that poses": "true 200 {}",
  "a user's own HttpError": "500",
  int: "200 7",
  "parsers in OpenAPI": "integer uuid",
  "schema for JSON": '200 {"n":1}',
  "schema for a query": '200 {"n":1}',
  "schema for a header": "200 7",
  "schema's limits": "400 true",
  "ext key": "200 Ada",
  and: "two copies",
  service: "two copies",
  route: "two copies",
  "route hole": "two copies",
  routes: "two copies",
  wrapper: "two copies",
  "around wrapper": "two copies",
  "own decorators": "400",
  router: "two copies",
  "@Guard on a method": "two copies",
  "@Guard on a class": "two copies",
};

const UNBRANDED = {
  ...BRANDED,
  "rejection in JSON": "500 two copies",
  "reply in reply.json": "500 two copies",
  "filter as an answer": "500 two copies",
  "schema for a query": "two copies",
  "schema for a header": "two copies",
  "schema's limits": "400 false",
  "ext key": "two copies",
};

function library(name, tarball) {
  const manifest = { name, version: "1.0.0", dependencies: { "weft-http": `file:${tarball}` } };
  const { dir } = new Project({ "package.json": manifest, "index.js": COPY }, { link: false });
  return archive(dir, ["package.json", "index.js"]);
}

/** This build under another version, which npm cannot share with the app's. */
async function packTwin() {
  const folder = temporaryFolder();
  await succeed("tar", ["--extract", "--file", packed(), "--strip-components", "1"], folder);
  return repack(folder, "0.0.2");
}

const libraries = [
  await library("guards", await packTwin()),
  await library("old-guards", await packRelease()),
];
// Nothing here is compiled, so npm need not look for the peer @types/node.
const project = await install(["--legacy-peer-deps", packed(), ...libraries], [PNPM], {
  "probe.mjs": PROBE,
  "own.cjs": COPY,
  "own.mjs": `import * as core from "weft-http";
    import * as sse from "weft-http/sse";
    import * as openapi from "weft-http/openapi";
    import * as decorators from "weft-http/decorators";
    export default { core, sse, openapi, decorators: () => decorators };`,
  "nested.mjs": main("./own.cjs", "guards"),
  "released.mjs": main("./own.cjs", "old-guards"),
  "reverse.mjs": main("old-guards", "./own.cjs"),
  "late.cjs": `Error.stackTraceLimit = 0;
    const later = require("weft-http");
    const no = later.reject(403);
    (async () => {
      await no;
      const { auth, any, service } = require("old-guards").core;
      if (process.argv[2] === "both") later.service(later.any());
      const filter = process.argv[2] === "reply" ? any().map(() => later.reply.text("", { status: 201 })) : auth.bearer(() => no);
      const request = new Request("http://localhost/", { headers: { authorization: "Bearer token" } });
      console.log(String((await service(filter).fetch(request)).status));
    })();`,
  "single.mjs": `import { any, service } from "weft-http";
    let reads = 0;
    const { fetch } = service(any().map(() => ({ get status() { return 200 + reads++; } })));
    fetch(new Request("http://localhost/")).then(async (got) => console.log(JSON.stringify([await got.json(), reads])));`,
  "conditions.mjs": main("./own.mjs", "./own.cjs"),
});

const results = async (file, { dir } = project) => JSON.parse(await succeed(process.execPath, [file], dir));
const pick = (all, names) => Object.fromEntries(names.map((name) => [name, all[name]]));

async function bundled(entry, options) {
  const outfile = project.path(`bundles/${entry}.cjs`);
  await build({ entryPoints: [project.path(entry)], outfile, bundle: true, platform: "node", ...options });
  return results(outfile);
}

test("a library's nested copy", async () => assert.deepEqual(await results("nested.mjs"), BRANDED));

test("pnpm's copies for two versions of a peer", async () => {
  const manifest = (name, types, more) => ({
    name,
    version: "1.0.0",
    dependencies: { "weft-http": `file:${packed()}`, "@types/node": `file:../types-${types}`, ...more },
  });
  // Only the peer's version matters, and npm has installed the dependencies, so pnpm downloads nothing.
  const { dependencies } = JSON.parse(project.read("node_modules/weft-http/package.json"));
  const overrides = Object.fromEntries(
    Object.keys(dependencies).map((name) => [name, `link:${project.path(`node_modules/${name}`)}`]),
  );
  const files = {
    "pnpm-workspace.yaml": { packages: ["app", "guards"], overrides },
    "types-20/package.json": { name: "@types/node", version: "20.0.0" },
    "types-22/package.json": { name: "@types/node", version: "22.0.0" },
    "app/package.json": manifest("app", "20", { guards: "workspace:*" }),
    "app/probe.mjs": PROBE,
    "app/own.cjs": COPY,
    "app/main.mjs": main("./own.cjs", "guards"),
    "guards/package.json": manifest("guards", "22"),
    "guards/index.js": COPY,
  };
  const workspace = new Project(files, { link: false });
  const options = [
    "--offline",
    "--no-frozen-lockfile",
    "--store-dir",
    temporaryFolder(),
    "--cache-dir",
    temporaryFolder(),
  ];
  await succeed(project.path("node_modules/.bin/pnpm"), ["install", ...options], workspace.dir);
  assert.deepEqual(await results("app/main.mjs", workspace), BRANDED);
});

test("a minified bundle with both export conditions", async () => {
  // As a bundler does that takes "module" for import and "default" for require.
  const required = {
    name: "required",
    setup: (bundler) =>
      bundler.onResolve({ filter: /^weft-http/ }, ({ kind, path }) =>
        kind === "require-call"
          ? { path: project.path(`node_modules/${path.replace("weft-http", "$&/dist/runtime")}/index.js`) }
          : undefined,
      ),
  };
  assert.deepEqual(await bundled("conditions.mjs", { plugins: [required], minify: true }), BRANDED);
});

test("a library on the first release", async () =>
  assert.deepEqual(await results("released.mjs"), UNBRANDED));

test("the first release's values are recognised in a minified bundle too", async () => {
  const names = Object.keys(UNBRANDED).filter(
    (name) => !/^@Guard|^router$|OpenAPI| in (JSON|reply.json)$/.test(name),
  );
  assert.deepEqual(pick(await bundled("released.mjs", { minify: true }), names), pick(UNBRANDED, names));
});

test("an app on the first release lets no request past a later copy's refusal", async () => {
  const expected = {
    ...pick(BRANDED, [
      "auth.bearer",
      "async auth.bearer",
      "auth.basic",
      "andThen",
      "path parser",
      "header parser",
    ]),
    ...pick(BRANDED, [
      "schema output",
      "orElse",
      "recover",
      "wrap.around",
      "next alternative",
      "rejection's header",
    ]),
    ...pick(BRANDED, ["thrown rejection", "reply", "reply from a wrapper", "events", "JSON that poses"]),
    "thrown HttpError": "500",
    and: "and expects a filter, but got an instance of TreeFilter.",
    wrapper: "two copies",
    "@Guard on a method": "two copies",
    "@Guard on a class": "two copies",
  };
  assert.deepEqual(pick(await results("reverse.mjs"), Object.keys(expected)), expected);
});

test("the first release is found when it loads late, and when a later copy serves too", async () => {
  for (const [mode, status] of Object.entries({ rejection: 403, both: 403, reply: 201 })) {
    assert.equal(Number(await succeed(process.execPath, ["late.cjs", mode], project.dir)), status, mode);
  }
});

test("a bundle with one copy serialises data that looks like a rejection once", async () =>
  assert.deepEqual(await bundled("single.mjs"), [{ status: 200 }, 1]));

test.run();
