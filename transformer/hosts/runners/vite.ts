import type { ViteDevServer } from "vite" with { "resolution-mode": "import" };
import { resolve } from "node:path";
import { createHooks, SOURCE_ID, unplugin } from "./bundler";
import type { BundlerOptions } from "./options";

/** Assignable to Vite's `Plugin`, without a dependency on its types. */
interface Plugin {
  name: string;
}

type DefineCacheKey = (generator: (module: { id: string }) => false | undefined) => void;

interface VitestContext {
  readonly defineCacheKeyGenerator?: DefineCacheKey;
  /** The same function in Vitest 4. Vitest 5 warns when this one is called. */
  readonly experimental_defineCacheKeyGenerator?: DefineCacheKey;
}

/** Opts out of Vitest's disk cache. Its key is a module's own text, so it would keep an outdated validator. */
function configureVitest(context: VitestContext): void {
  const define = context.defineCacheKeyGenerator ?? context.experimental_defineCacheKeyGenerator;
  define?.(({ id }) => (SOURCE_ID.test(id) ? false : undefined));
}

/**
 * Compiles operators, templates, validators and decorators for Vite and Vitest. Needs TypeScript, but not
 * ts-patch.
 *
 * @example export default defineConfig({ plugins: [weft()] })
 */
function weft(options: BundlerOptions = {}): Plugin {
  const dependenciesByPath = new Map<string, readonly string[]>();

  /** Invalidates dependent modules. Vite would reuse a module's output if it imports the edited file at run time. */
  function configureServer({ watcher, environments }: ViteDevServer): void {
    watcher.on("all", (_event, name) => {
      const changed = resolve(name);
      for (const [path, dependencies] of dependenciesByPath) {
        if (!dependencies.includes(changed)) continue;
        for (const { moduleGraph } of Object.values(environments)) {
          const modules = moduleGraph.getModulesByFile(path.replaceAll("\\", "/"));
          modules?.forEach((module) => moduleGraph.invalidateModule(module));
        }
      }
    });
  }

  const vite = { configureServer, configureVitest };
  const hooks = createHooks(options, (path, dependencies) => dependenciesByPath.set(path, dependencies));
  return unplugin.createVitePlugin(() => ({ ...hooks, vite }))(undefined) as Plugin;
}

// In Node, a default import gets `module.exports`. Code that was compiled to CommonJS reads `default`.
weft.default = weft;
export = weft;
