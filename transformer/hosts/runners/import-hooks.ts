// Teaches `import` to load TypeScript. `module.register` runs `initialize`, `resolve` and `load` in a thread of
// their own; `module.registerHooks` runs those of `synchronousHooks` in the program's thread.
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
import { exportsOf, formatOf, isSource, loadSource, resolveSource } from "../../backends/ts5/project/node";
import { isInstalled } from "../../backends/ts5/project/sources";

type Watch = (files: readonly string[]) => void;
type Hook<Context, Output> = (
  name: string,
  context: Context,
  next: (name: string, context: Context) => Output,
) => Output;

export interface SynchronousHooks {
  readonly resolve: Hook<ResolveHookContext, ResolveFnOutput>;
  readonly load: Hook<LoadHookContext, LoadFnOutput>;
}

const entries = new Set<string>();
let watcher: MessagePort | undefined;

/** Under `node --watch`, it is given a port for the names of the files to watch. */
export const initialize: InitializeHook<MessagePort | undefined> = (port) => {
  watcher = port;
};

export const resolve: ResolveHook = async (specifier, context, next) => {
  const { parentURL } = context;
  const source = resolveBeforeNode(specifier, parentURL);
  if (source) return source;
  try {
    return noteEntry(await next(specifier, context), parentURL);
  } catch (error) {
    return resolveAfterNode(specifier, parentURL, error);
  }
};

export const load: LoadHook = (url, context, next) =>
  loadTypeScript(url, (files) => watcher?.postMessage(files)) ?? next(url, context);

/** Node calls these for `require` too, which they leave to `hookRequire`. */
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
        return noteEntry(next(specifier, context), parentURL);
      } catch (error) {
        return resolveAfterNode(specifier, parentURL, error);
      }
    },
    load: (url, context, next) =>
      (isImport(context) ? loadTypeScript(url, watch) : undefined) ?? next(url, context),
  };
}

function noteEntry(resolved: ResolveFnOutput, parentURL: string | undefined): ResolveFnOutput {
  if (parentURL === undefined) entries.add(resolved.url);
  return resolved;
}

/** An import in TypeScript resolves as the compiler resolves it. */
function resolveBeforeNode(specifier: string, parentURL: string | undefined): ResolveFnOutput | undefined {
  const importer = pathOf(parentURL);
  if (importer === undefined || !isSource(importer) || isBuiltin(specifier)) return undefined;
  return resolveAsSource(specifier, importer);
}

/** A relative import in JavaScript may mean a source file, where Node has failed with `error`. */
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
  if (formatOf(path) === "module")
    return { format: "module", source: loadSource(path, watch), shortCircuit: true };
  // With no source, Node hands the file to `require`, and it is `require.main`.
  if (entries.has(url)) return { format: "commonjs", shortCircuit: true };
  return { format: "module", source: facade(path), shortCircuit: true };
}

/** Node would look for the names of a CommonJS module in the text on disk, which is TypeScript. */
function facade(path: string): string {
  const quoted = JSON.stringify(path);
  return [
    'import { createRequire } from "node:module";',
    `const loaded = createRequire(${quoted})(${quoted});`,
    "export default loaded;",
    ...exportsOf(path)
      .map((name) => JSON.stringify(name))
      .map((name, index) => `const _${index} = loaded[${name}]; export { _${index} as ${name} };`),
  ].join("\n");
}

function pathOf(url: string | undefined): string | undefined {
  return url?.startsWith("file:") ? fileURLToPath(url) : undefined;
}
