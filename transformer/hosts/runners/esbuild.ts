import { resolve } from "node:path";
import type { PluginBuild } from "esbuild";
import { createHooks, SOURCE_ID, unplugin } from "./bundler";
import type { BundlerOptions } from "./options";

/** Fits esbuild's `Plugin`, and needs none of its types. */
interface Plugin {
  name: string;
  setup(build: object): void | Promise<void>;
}

/**
 * Compiles operators, templates, validators and decorators for esbuild. Needs `typescript`, and no ts-patch.
 *
 * @example await build({ entryPoints: ["src/app.ts"], bundle: true, platform: "node", plugins: [weft()] })
 */
function weft(options: BundlerOptions = {}): Plugin {
  return {
    name: "weft-http",
    setup(build: PluginBuild) {
      const { absWorkingDir = ".", tsconfig: given } = build.initialOptions;
      const name = options.tsconfig ?? given;
      const hooks = createHooks({ tsconfig: name && resolve(absWorkingDir, name) });
      const create = unplugin.createEsbuildPlugin(() => ({ ...hooks, esbuild: { onLoadFilter: SOURCE_ID } }));
      return create(undefined).setup(build);
    },
  };
}

// Node gives the module itself to a default import. Code that was compiled to CommonJS looks for `default`.
weft.default = weft;
export = weft;
