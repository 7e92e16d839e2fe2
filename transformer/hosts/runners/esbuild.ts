import { resolve } from "node:path";
import type { PluginBuild } from "esbuild";
import { createHooks, SOURCE_ID, unplugin } from "./bundler";
import type { BundlerOptions } from "./options";

/** Assignable to esbuild's `Plugin`, without a dependency on its types. */
interface Plugin {
  name: string;
  setup(build: object): void | Promise<void>;
}

/**
 * Compiles operators, templates, validators and decorators for esbuild. Needs TypeScript, but not ts-patch.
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

// In Node, a default import gets `module.exports`. Code that was compiled to CommonJS reads `default`.
weft.default = weft;
export = weft;
