// The part of a bundler's plugin that is the same for all bundlers.
import { existsSync } from "node:fs";
import { createRequire } from "node:module";
import { isAbsolute, resolve } from "node:path";
import type * as Unplugin from "unplugin" with { "resolution-mode": "import" };
import { compile, forRunning } from "../../backends/ts5/project/compile";
import { CompileError } from "../../backends/ts5/project/errors";
import { isSource } from "../../backends/ts5/project/node";
import { Projects } from "../../backends/ts5/project/projects";
import type { BundlerOptions } from "./options";

/** An ES module, which `require` loads in every Node that this package supports. */
export const unplugin = createRequire(__filename)("unplugin") as typeof Unplugin;

/** Imports, exports and JSX are left for the bundler, and imports are resolved as it resolves them. */
const projects = new Projects({
  adapt: (options, ts) => ({
    ...forRunning(options, ts),
    module: ts.ModuleKind.Preserve,
    moduleResolution: ts.ModuleResolutionKind.Bundler,
    jsx: ts.JsxEmit.Preserve,
    // The bundler may compile the file that uses a `const enum`, and then needs its object.
    preserveConstEnums: true,
  }),
});

export const SOURCE_ID = /\.(?:[cm]?ts|tsx)(?:\?.*)?$/;

/** A query that asks for a file as something other than a module. */
const ASSET_QUERY = /[?&](?:raw|url|worker|sharedworker)(?:&|$)/;

/** `onDependencies` is told what each module was made from. */
export function createHooks(
  { tsconfig }: BundlerOptions,
  onDependencies?: (path: string, dependencies: readonly string[]) => void,
): Unplugin.UnpluginOptions {
  return {
    name: "weft-http",
    enforce: "pre",
    buildStart: () => projects.refresh(),
    transform: {
      filter: { id: SOURCE_ID },
      handler(text, id) {
        const name = id.replace(/\?.*$/, "");
        if (!isAbsolute(name) || !isSource(name) || ASSET_QUERY.test(id) || !existsSync(name))
          return undefined;
        const path = resolve(name);
        try {
          const project = projects.of(path, tsconfig && resolve(tsconfig));
          const { code, map, isOrdinary, dependencies } = compile(project, path, text);
          // An ordinary file has them too: an edit elsewhere can turn its `a & b` into one on filters.
          for (const dependency of dependencies) this.addWatchFile(dependency);
          onDependencies?.(path, dependencies);
          return isOrdinary ? undefined : { code, map };
        } catch (error) {
          if (!(error instanceof CompileError)) throw error;
          for (const dependency of error.dependencies) this.addWatchFile(dependency);
          this.error({ message: error.message, loc: error.place });
          return undefined;
        }
      },
    },
  };
}
