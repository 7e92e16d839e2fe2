import type { ViteDevServer } from "vite" with { "resolution-mode": "import" };
import { resolve } from "node:path";
import { createHooks, SOURCE_ID, unplugin } from "./bundler";
import type { BundlerOptions } from "./options";

/** Fits Vite's `Plugin`, and needs none of its types. */
interface Plugin {
  name: string;
}

type DefineCacheKey = (generator: (module: { id: string }) => false | undefined) => void;

interface VitestContext {
  readonly defineCacheKeyGenerator?: DefineCacheKey;
  /** Its name in Vitest 4. Vitest 5 warns when this one is called. */
  readonly experimental_defineCacheKeyGenerator?: DefineCacheKey;
}

/** Vitest's cache on disk knows a module by its own text, and would keep a validator whose type has changed. */
function configureVitest(context: VitestContext): void {
  const define = context.defineCacheKeyGenerator ?? context.experimental_defineCacheKeyGenerator;
  define?.(({ id }) => (SOURCE_ID.test(id) ? false : undefined));
}

/**
 * Compiles operators, templates, validators and decorators for Vite and Vitest. Needs `typescript`, and no
 * ts-patch.
 *
 * @example export default defineConfig({ plugins: [weft()] })
 */
function weft(options: BundlerOptions = {}): Plugin {
  const madeFrom = new Map<string, readonly string[]>();

  /** After an edit to a file that a module imports at run time, Vite would keep that module's old output. */
  function configureServer({ watcher, environments }: ViteDevServer): void {
    watcher.on("all", (_event, name) => {
      const changed = resolve(name);
      for (const [path, dependencies] of madeFrom) {
        if (!dependencies.includes(changed)) continue;
        for (const { moduleGraph } of Object.values(environments)) {
          const modules = moduleGraph.getModulesByFile(path.replaceAll("\\", "/"));
          modules?.forEach((module) => moduleGraph.invalidateModule(module));
        }
      }
    });
  }

  const vite = { configureServer, configureVitest };
  const hooks = createHooks(options, (path, dependencies) => madeFrom.set(path, dependencies));
  return unplugin.createVitePlugin(() => ({ ...hooks, vite }))(undefined) as Plugin;
}

// Node gives the module itself to a default import. Code that was compiled to CommonJS looks for `default`.
weft.default = weft;
export = weft;
