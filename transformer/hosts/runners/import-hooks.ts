// Module hooks that let `import` load TypeScript. `module.register` runs `initialize`, `resolve` and `load` in a
// worker thread. `module.registerHooks` runs those of `synchronousHooks` in the program's own thread.
import {
  isBuiltin,
  type InitializeHook,
  type LoadFnOutput,
  type LoadHook,
  type LoadHookContext,
  type ResolveFnOutput,
  type ResolveHook,
  type ResolveHookContext,
} from "node:module";
import { fileURLToPath, pathToFileURL } from "node:url";
import type { MessagePort } from "node:worker_threads";
import { isInstalled, isSource } from "../../backends/runner/files";
import { exportedNames, loadSource, moduleFormat, resolveSource, type Watch } from "./node-sources";

type Hook<Context, Output> = (
  name: string,
  context: Context,
  next: (name: string, context: Context) => Output,
) => Output;

export interface SynchronousHooks {
  readonly resolve: Hook<ResolveHookContext, ResolveFnOutput>;
  readonly load: Hook<LoadHookContext, LoadFnOutput>;
}

const entryPoints = new Set<string>();
let watcher: MessagePort | undefined;

/** Under `node --watch`, the data is a port to which the paths of the files to watch are posted. */
export const initialize: InitializeHook<MessagePort | undefined> = (port) => {
  watcher = port;
};

export const resolve: ResolveHook = async (specifier, context, next) => {
  const { parentURL } = context;
  const source = resolveBeforeNode(specifier, parentURL);
  if (source) return source;
  try {
    return recordEntryPoint(await next(specifier, context), parentURL);
  } catch (error) {
    return resolveAfterNode(specifier, parentURL, error);
  }
};

export const load: LoadHook = (url, context, next) =>
  loadTypeScript(url, (files) => watcher?.postMessage(files)) ?? next(url, context);

/** Node calls these for `require` too. They pass those calls on, since `hookRequire` handles them. */
export function synchronousHooks(watch: Watch): SynchronousHooks {
  const isImport = ({ conditions }: { conditions: Iterable<string> }): boolean =>
    [...conditions].includes("import");
  return {
    resolve(specifier, context, next) {
      if (!isImport(context)) return next(specifier, context);
      const { parentURL } = context;
      const source = resolveBeforeNode(specifier, parentURL);
      if (source) return source;
      try {
        return recordEntryPoint(next(specifier, context), parentURL);
      } catch (error) {
        return resolveAfterNode(specifier, parentURL, error);
      }
    },
    load: (url, context, next) =>
      (isImport(context) ? loadTypeScript(url, watch) : undefined) ?? next(url, context),
  };
}

function recordEntryPoint(resolved: ResolveFnOutput, parentURL: string | undefined): ResolveFnOutput {
  if (parentURL === undefined) entryPoints.add(resolved.url);
  return resolved;
}

/** An import in a TypeScript file is resolved by the compiler first. */
function resolveBeforeNode(specifier: string, parentURL: string | undefined): ResolveFnOutput | undefined {
  const importer = pathOf(parentURL);
  if (importer === undefined || !isSource(importer) || isBuiltin(specifier)) return undefined;
  return resolveAsSource(specifier, importer);
}

/** A relative import in a JavaScript file is resolved by the compiler once Node has failed with `error`. */
function resolveAfterNode(specifier: string, parentURL: string | undefined, error: unknown): ResolveFnOutput {
  const importer = pathOf(parentURL);
  const isOwn = importer !== undefined && !isInstalled(importer) && specifier.startsWith(".");
  const source = isOwn ? resolveAsSource(specifier, importer) : undefined;
  if (!source) throw error;
  return source;
}

function resolveAsSource(specifier: string, importer: string): ResolveFnOutput | undefined {
  const [, name = specifier, suffix = ""] = /^(\.[^?#]*)(.*)$/.exec(specifier) ?? [];
  const path = resolveSource(name, importer, "module");
  return path === undefined ? undefined : { url: pathToFileURL(path).href + suffix, shortCircuit: true };
}

function loadTypeScript(url: string, watch: Watch): LoadFnOutput | undefined {
  const path = pathOf(url);
  if (path === undefined || !isSource(path)) return undefined;
  if (moduleFormat(path) === "module")
    return { format: "module", source: loadSource(path, watch), shortCircuit: true };
  // Given no source, Node loads the file with `require`, so that it becomes `require.main`.
  if (entryPoints.has(url)) return { format: "commonjs", shortCircuit: true };
  return { format: "module", source: commonJsWrapper(path), shortCircuit: true };
}

/** An ES module that re-exports a CommonJS file. Node would look for its exports in the TypeScript on disk. */
function commonJsWrapper(path: string): string {
  const quoted = JSON.stringify(path);
  return [
    'import { createRequire } from "node:module";',
    `const loaded = createRequire(${quoted})(${quoted});`,
    "export default loaded;",
    ...exportedNames(path)
      .map((name) => JSON.stringify(name))
      .map((name, index) => `const _${index} = loaded[${name}]; export { _${index} as ${name} };`),
  ].join("\n");
}

function pathOf(url: string | undefined): string | undefined {
  return url?.startsWith("file:") ? fileURLToPath(url) : undefined;
}
