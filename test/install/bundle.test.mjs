// A program pays only for what it uses. bench/size.mjs measures the sizes; this checks which modules are there.
import assert from "node:assert/strict";
import { writeFileSync } from "node:fs";
import { mkdtemp, rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { build } from "esbuild";
import { test } from "uvu";
import { ROOT, run } from "../support/project.mjs";

const BODY = /^request\/body\//;
const UPGRADES = /^server\/http1\/upgrade-request/;
const ON_DEMAND = [/^server\/tls/, /^server\/http2\//, /^server\/context\/proxy/, /^dispatch\/unreachable/];

/** Returns the runtime's modules that are in any chunk, and those in the chunks that load before the entry runs. */
async function bundle(contents, options) {
  const { metafile, outputFiles } = await build({
    stdin: { contents, resolveDir: ROOT },
    absWorkingDir: ROOT,
    bundle: true,
    platform: "node",
    format: "esm",
    outdir: "out",
    outExtension: { ".js": ".mjs" },
    external: ["ws"],
    write: false,
    metafile: true,
    ...options,
  });
  const chunks = Object.values(metafile.outputs);
  const eager = new Set(chunks.filter(({ entryPoint }) => entryPoint === "<stdin>"));
  for (const { imports } of eager) {
    for (const { path, kind, external } of imports) {
      if (kind === "import-statement" && !external) eager.add(metafile.outputs[path]);
    }
  }
  const modulesOf = (some) =>
    [...some]
      .flatMap(({ inputs }) => Object.entries(inputs))
      .filter(([, { bytesInOutput }]) => bytesInOutput > 0)
      .map(([name]) => name.replace("dist/module/", ""));
  return { all: modulesOf(chunks), eager: modulesOf(eager), outputFiles };
}

const matching = (modules, ...patterns) =>
  modules.filter((name) => patterns.some((pattern) => pattern.test(name)));

const HELLO = 'import { route, serve } from "weft-http"; await serve(route("GET /").map(() => "Hello"));';

test("body reading and upgrade handling come only with their filters", async () => {
  assert.deepEqual(matching((await bundle(HELLO)).all, BODY, UPGRADES), []);
  const { all } = await bundle(
    'import { body } from "weft-http"; import { ws } from "weft-http/ws"; body.text(); ws();',
  );
  for (const pattern of [BODY, UPGRADES]) assert.notDeepEqual(matching(all, pattern), [], String(pattern));
});

test("code that serve loads on demand is not in the entry chunk or its static imports", async () => {
  const { all, eager } = await bundle(HELLO, { splitting: true });
  assert.ok(eager.includes("errors/rejection.js"));
  assert.deepEqual(matching(eager, ...ON_DEMAND), []);
  for (const pattern of ON_DEMAND) assert.notDeepEqual(matching(all, pattern), [], String(pattern));
});

test("service brings no server of its own", async () => {
  const { all } = await bundle('import { any, service } from "weft-http"; export default service(any());');
  assert.ok(all.includes("server/fetch/fetch-request.js"));
  const server = /^server\/(?:serve\.|listen|node-server|tls|http2\/|connection\/(?:protocol|stalled))/;
  assert.deepEqual(matching(all, server, BODY, UPGRADES), []);
});

test("the servers of Bun and Deno come only with their export conditions", async () => {
  const contents = `import { ws } from "weft-http/ws"; ws(); ${HELLO}`;
  const foldersWith = async (conditions) => {
    const { all } = await bundle(contents, { conditions });
    assert.deepEqual(matching(all, /^dist\/runtime\//), []);
    return ["bun", "deno", "native"].filter((folder) =>
      all.some((name) => name.startsWith(`server/${folder}/`)),
    );
  };
  assert.deepEqual(await foldersWith(undefined), []);
  assert.deepEqual(await foldersWith(["module", "bun"]), ["bun", "native"]);
  assert.deepEqual(await foldersWith(["module", "deno"]), ["deno", "native"]);
  // A bundler that ignores the condition "module" reads the CommonJS.
  const [{ text }] = (await bundle(contents, { conditions: [] })).outputFiles;
  assert.match(text, /class NodeRequest|NodeRequest = class/);
  assert.doesNotMatch(text, /NativeRequest/);
});

const USES_ALL = `
  import { once } from "node:events";
  import { connect } from "node:http2";
  import { addr, route, serve } from "weft-http";
  process.on("warning", ({ code }) => console.log(code));
  const client = addr.remote().map(({ address }) => address);
  const server = await serve(client.or(client.and(route("GET /"))), { port: 0, http2: true, proxy: { trust: 1 } });
  const session = connect(server.url);
  console.log(String(await once(session.request({ "x-forwarded-for": "192.0.2.1" }), "data")));
  session.close();
  await server.close();
  await serve(client, { port: 0, tls: {} }).catch(({ message }) => console.log(message));`;

for (const splitting of [false, true]) {
  test(`on-demand code runs from a bundle ${splitting ? "in chunks" : "in one file"}`, async () => {
    const outdir = await mkdtemp(join(tmpdir(), "weft-bundle-"));
    try {
      const { outputFiles } = await bundle(USES_ALL, { splitting, outdir, minify: true });
      for (const { path, contents } of outputFiles) writeFileSync(path, contents);
      const { code, output } = await run(process.execPath, ["--no-warnings", "stdin.mjs"], outdir);
      assert.equal(code, 0, output);
      assert.match(output, /^WEFT_UNREACHABLE_ROUTE\n192\.0\.2\.1\nThe option tls has no key/);
    } finally {
      await rm(outdir, { recursive: true });
    }
  });
}

test.run();
