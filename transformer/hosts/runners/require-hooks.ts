// Lets `require` load TypeScript. Node 20 has no public hooks for that, so this patches the same private members
// of `Module` as other loaders do.
import Module from "node:module";
import { isInstalled, isSource } from "../../backends/runner/files";
import { loadSource, moduleFormat, resolveSource, type Watch } from "./node-sources";

interface ModuleInstance {
  readonly filename?: string | null;
  _compile(code: string, path: string): void;
}

interface Loader {
  _extensions: Record<string, ((module: ModuleInstance, path: string) => void) | undefined>;
  _resolveFilename: (request: string, parent: ModuleInstance | undefined, ...rest: unknown[]) => string;
}

export function hookRequire(watch: Watch): void {
  const loader = Module as unknown as Loader;

  for (const extension of [".ts", ".tsx", ".cts", ".mts"]) {
    const original = loader._extensions[extension] ?? loader._extensions[".js"];
    loader._extensions[extension] = (module, path) => {
      if (!isSource(path)) return original?.(module, path);
      if (moduleFormat(path) === "module") {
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
