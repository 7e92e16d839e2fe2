// The plugin hooks that Vite and esbuild share.
import { existsSync } from "node:fs";
import { createRequire } from "node:module";
import { isAbsolute, resolve } from "node:path";
import type * as Unplugin from "unplugin" with { "resolution-mode": "import" };
import { CompileError } from "../../backends/runner/compile-error";
import { isSource } from "../../backends/runner/files";
import { Backends } from "./backends";
import type { BundlerOptions } from "./options";

/** unplugin is an ES module. `require` can load one in every Node version that this package supports. */
export const unplugin = createRequire(__filename)("unplugin") as typeof Unplugin;

const backends = new Backends("bundler");

export const SOURCE_ID = /\.(?:[cm]?ts|tsx)(?:\?.*)?$/;

/** Vite's queries that import a file as an asset or a worker, and not as a module. */
const ASSET_QUERY = /[?&](?:raw|url|worker|sharedworker)(?:&|$)/;

/** `onDependencies` is called with the files that each compiled module depends on. */
export function createHooks(
  { tsconfig }: BundlerOptions,
  onDependencies?: (path: string, dependencies: readonly string[]) => void,
): Unplugin.UnpluginOptions {
  return {
    name: "weft-http",
    enforce: "pre",
    buildStart: () => backends.refresh(),
    transform: {
      filter: { id: SOURCE_ID },
      handler(text, id) {
        const name = id.replace(/\?.*$/, "");
        if (!isAbsolute(name) || !isSource(name) || ASSET_QUERY.test(id) || !existsSync(name))
          return undefined;
        const path = resolve(name);
        try {
          const config = tsconfig && resolve(tsconfig);
          const backend = backends.of(config ?? path);
          const { code, map, needsPlugin, dependencies } = backend.compile({ path, text, tsconfig: config });
          // Watched even where the plugin is not needed: an edit elsewhere can make filters of the `a` and `b` in `a & b`.
          for (const dependency of dependencies) this.addWatchFile(dependency);
          onDependencies?.(path, dependencies);
          return needsPlugin ? { code, map } : undefined;
        } catch (error) {
          if (!(error instanceof CompileError)) throw error;
          for (const dependency of error.dependencies) this.addWatchFile(dependency);
          this.error({ message: error.message, loc: error.location });
          return undefined;
        }
      },
    },
  };
}
