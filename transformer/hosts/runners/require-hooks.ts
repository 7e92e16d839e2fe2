// Teaches `require` to load TypeScript. Node 20 has no public hooks for it, so this uses the same members of
// `Module` as every other loader.
import Module from "node:module";
import { formatOf, isSource, loadSource, resolveSource } from "../../backends/ts5/project/node";
import { isInstalled } from "../../backends/ts5/project/sources";

interface Loading {
  readonly filename?: string | null;
  _compile(code: string, path: string): void;
}

interface Loader {
  _extensions: Record<string, ((module: Loading, path: string) => void) | undefined>;
  _resolveFilename: (request: string, parent: Loading | undefined, ...rest: unknown[]) => string;
}

export function hookRequire(watch: (files: readonly string[]) => void): void {
  const loader = Module as unknown as Loader;

  for (const extension of [".ts", ".tsx", ".cts", ".mts"]) {
    const former = loader._extensions[extension] ?? loader._extensions[".js"];
    loader._extensions[extension] = (module, path) => {
      if (!isSource(path)) return former?.(module, path);
      if (formatOf(path) === "module") {
        const message = `${path} is an ES module, which weft-http/register cannot give to require(). Use import().`;
        throw Object.assign(new Error(message), { code: "ERR_REQUIRE_ESM" });
      }
      module._compile(loadSource(path, watch), path);
    };
  }

  const next = loader._resolveFilename.bind(loader);
  loader._resolveFilename = (request, parent, ...rest) => {
    const importer = parent?.filename;
    if (!importer || isInstalled(importer) || Module.isBuiltin(request))
      return next(request, parent, ...rest);
    if (isSource(importer))
      return resolveSource(request, importer, "commonjs") ?? next(request, parent, ...rest);
    try {
      return next(request, parent, ...rest);
    } catch (error) {
      const source = request.startsWith(".") ? resolveSource(request, importer, "commonjs") : undefined;
      if (source === undefined) throw error;
      return source;
    }
  };
}
