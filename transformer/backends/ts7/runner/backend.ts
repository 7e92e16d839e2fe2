// The runners' back end for TypeScript 7. It starts the compiler's process on demand, and again if that has died.
import { dirname } from "node:path";
import type { Consumer, ModuleFormat, RunnerBackend } from "../../runner/backend";
import { CompileError } from "../../runner/compile-error";
import { Projects } from "../../runner/projects";
import type { Native } from "../native";
import { createConfigs } from "./config";
import { moduleFormat } from "./options";
import { CompilerProcess } from "./process";
import { RunnerProject } from "./project";

/** `manifest` is the path of the compiler's package.json. */
export function createBackend(manifest: string, consumer: Consumer): RunnerBackend {
  let running: { readonly compiler: CompilerProcess; readonly backend: RunnerBackend } | undefined;

  /** A request is tried twice, since the process may have died earlier, as it does at Ctrl-C in a terminal. */
  function send<T>(request: (backend: RunnerBackend) => T, isRetry = false): T {
    if (!running || running.compiler.hasExited) {
      const compiler = new CompilerProcess(manifest);
      running = { compiler, backend: backendOver(compiler, consumer) };
    }
    const { compiler, backend } = running;
    try {
      return request(backend);
    } catch (error) {
      if (error instanceof CompileError || compiler.responds()) throw error;
      compiler.kill();
      running = undefined;
      if (!isRetry) return send(request, true);
      throw new Error(
        `The process of the TypeScript compiler in ${dirname(manifest)} died, and died again after a restart. ` +
          "It may have crashed or run out of memory.",
        { cause: error },
      );
    }
  }

  return {
    compile: (request) => send((backend) => backend.compile(request)),
    resolveImport: (...args) => send((backend) => backend.resolveImport(...args)),
    moduleFormat: (path) => send((backend) => backend.moduleFormat(path)),
    exportedNames: (path) => send((backend) => backend.exportedNames(path)),
    refresh: () => send((backend) => backend.refresh()),
  };
}

function backendOver(compiler: CompilerProcess, consumer: Consumer): RunnerBackend {
  const { api, modules } = compiler.session;
  const { ESNext, CommonJS } = modules.sync.ModuleKind;
  const configs = createConfigs(compiler);
  const projects = new Projects(
    (path) => configs.find(path),
    (config) => new RunnerProject(compiler, configs, config, consumer),
  );
  const resolvers = new Map<string, Native.ModuleResolver>();

  function resolveImport(specifier: string, importer: string, format: ModuleFormat): string | undefined {
    const { compilerOptions } = configs.optionsFor(importer);
    const key = JSON.stringify(compilerOptions);
    const resolver = resolvers.get(key) ?? api.createModuleResolver(compilerOptions);
    resolvers.set(key, resolver);
    const mode = format === "module" ? ESNext : CommonJS;
    return resolver.resolveModuleName(specifier, dirname(importer), mode).resolvedModule?.resolvedFileName;
  }

  return {
    compile: ({ path, text, tsconfig }) => projects.of(path, tsconfig).compile(path, text),
    resolveImport,
    moduleFormat: (path) => moduleFormat(modules, configs.optionsFor(path).compilerOptions, path),
    exportedNames: (path) => projects.of(path).exportedNames(path),
    refresh: () => projects.refresh(),
  };
}
