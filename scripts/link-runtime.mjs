// Turns the ES modules in dist/module, which bundlers read, into the CommonJS in dist/runtime, which Node loads.
// As a hundred files, the core takes Node several times as long to load as it does as one.
import { readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { isAbsolute, join } from "node:path";
import { build } from "rolldown";

const root = join(import.meta.dirname, "..");
const folder = join(root, "dist/runtime");
const { exports } = JSON.parse(readFileSync(join(root, "package.json"), "utf8"));
const entries = Object.values(exports)
  .flatMap((target) => [target, target.bun, target.deno])
  .filter((target) => target?.module)
  .map(({ module }) => [module.slice("./dist/module/".length, -".js".length), join(root, module)]);
const input = Object.fromEntries(entries);

writeFileSync(join(root, "dist/module/package.json"), '{ "type": "module", "sideEffects": false }\n');

const DENO_REQUIRE = `
// Deno's require ignores the export condition "deno". A bundler neither follows this call nor defines the method.
const ownModule = module;
if ("Deno" in globalThis && ownModule.require) exports.serve = ownModule.require("./deno.js").serve;`;

const { output } = await build({
  cwd: root,
  input,
  platform: "node",
  external: (id) => !id.startsWith(".") && !isAbsolute(id),
  // A bundler needs a static import of jose. Node gets the module that explains a failure to load it.
  plugins: [
    {
      name: "require-jose",
      resolveId: (id) =>
        id.endsWith("/jose/library.js") ? join(root, "dist/module/jose/required.js") : null,
    },
  ],
  // `service` is synchronous, so it imports statically some modules that `serve` imports on demand.
  checks: { ineffectiveDynamicImport: false },
  output: {
    dir: folder,
    format: "cjs",
    strict: true,
    esModule: true,
    keepNames: true,
    // `require`, because some CommonJS loaders, such as Jest's, do not support `import()`.
    dynamicImportInCjs: false,
    footer: ({ fileName }) => (fileName === "index.js" ? DENO_REQUIRE : ""),
    chunkFileNames: "[name].js",
    // All that the main entry imports. The subpaths share this one copy.
    codeSplitting: { groups: [{ name: "core", test: (id) => id === input.index }] },
  },
});

// The names of the shared files follow from the imports, and what an earlier build left would be packed.
const linked = new Set(output.map(({ fileName }) => join(folder, fileName)));
for (const name of readdirSync(folder, { recursive: true })) {
  if (name.endsWith(".js") && !linked.has(join(folder, name))) rmSync(join(folder, name));
}
