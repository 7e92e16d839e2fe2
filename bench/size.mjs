// The sizes of minified hello programs, beside Hono's, and what is in ours.
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { gzipSync } from "node:zlib";
import { build } from "esbuild";
import { BENCH } from "./lib/server.mjs";

const HONO_APP = `
  import { Hono } from "hono";
  const app = new Hono().get("/", (c) => c.text("Hello, world"));`;

const HONO_SERVER = `${HONO_APP}
  import { serve } from "@hono/node-server";
  const server = serve({ fetch: app.fetch, port: 0, hostname: "127.0.0.1" }, async ({ port }) => {
    console.log(await (await fetch("http://127.0.0.1:" + port)).text());
    server.close();
  });`;

const SERVICE = `
  import { route, service } from "weft-http";
  const app = service(route("GET /").map(() => "Hello, world"));`;

const CALL_FETCH = `console.log(await (await app.fetch(new Request("http://localhost/"))).text());`;

/** Bundles a program and runs it. Counts the entry file and every chunk that it imports statically. */
async function measure(contents, splitting = false) {
  const outdir = mkdtempSync(join(tmpdir(), "weft-size-"));
  try {
    const { metafile } = await build({
      stdin: { contents, resolveDir: BENCH },
      bundle: true,
      minify: true,
      platform: "node",
      format: "esm",
      splitting,
      outdir,
      outExtension: { ".js": ".mjs" },
      metafile: true,
    });
    const { outputs } = metafile;
    const entry = Object.keys(outputs).find((file) => outputs[file].entryPoint === "<stdin>");
    assert.equal(execFileSync(process.execPath, [resolve(entry)]).toString(), "Hello, world\n");
    const eager = new Set([entry]);
    for (const file of eager) {
      for (const { path, kind, external } of outputs[file].imports) {
        if (kind === "import-statement" && !external) eager.add(path);
      }
    }
    const files = [...eager].map((file) => readFileSync(file));
    const bytes = files.reduce((sum, file) => sum + file.length, 0);
    const gzipped = files.reduce((sum, file) => sum + gzipSync(file).length, 0);
    return { size: { bytes, gzipped }, inputs: outputs[entry].inputs };
  } finally {
    rmSync(outdir, { recursive: true });
  }
}

export async function size() {
  const hello = readFileSync(join(BENCH, "dist/hello.js"), "utf8");
  const whole = await measure(hello);
  const inputs = Object.entries(whole.inputs).filter(([, { bytesInOutput }]) => bytesInOutput > 0);
  const heavy = inputs
    .map(([name]) => name)
    .filter((name) => /transformer|node_modules|\/(ws|multipart|fs|openapi)\//.test(name));
  const folders = {};
  for (const [name, { bytesInOutput }] of inputs) {
    const folder = /dist\/module\/(\w+)\//.exec(name)?.[1];
    if (folder) folders[folder] = (folders[folder] ?? 0) + bytesInOutput;
  }
  return {
    ...whole.size,
    heavy,
    folders,
    entry: (await measure(hello, true)).size,
    honoServer: (await measure(HONO_SERVER)).size,
    fetch: (await measure(SERVICE + CALL_FETCH)).size,
    honoFetch: (await measure(HONO_APP + CALL_FETCH)).size,
  };
}
