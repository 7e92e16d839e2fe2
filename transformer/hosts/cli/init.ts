// `weft-http init`: adds the plugin to tsconfig.json and a build script to package.json. It is idempotent.
import { existsSync, statSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, join, resolve } from "node:path";
import { findPackage } from "../../backends/installed";
import { addBuildScript } from "./build-script";
import { inspectCompiler } from "./compiler";
import { JsonFile, SetUpError } from "./json-file";
import { findPackageRoot, hasCode, setPackageType } from "./package-type";

const PLUGIN = { name: "weft-http/editor", transform: "weft-http/transformer", transformProgram: true };
/** `replies` changes what a program sends, so an existing entry never gains it. */
const FIRST_ENTRY = { ...PLUGIN, replies: "declared" };
const PLUGINS = ["compilerOptions", "plugins"];

/** Sets no `types`: weft-http references @types/node itself, and under pnpm that option would not find it. */
const NEW_CONFIG = {
  compilerOptions: {
    target: "es2022",
    module: "nodenext",
    strict: true,
    skipLibCheck: true,
    sourceMap: true,
    rootDir: "src",
    outDir: "dist",
  },
  include: ["src"],
};

const TARGET_NOTE =
  'Note: "target": "esnext" leaves decorators in the output, and Node cannot run them. To use them, set "es2022".';

const EDITOR_PAGE = "node_modules/weft-http/docs/guides/editor.md";
const EDITOR_ON_7 =
  'Editor: have it run "weft-http lsp" in place of its TypeScript server, or it will mark & and | as errors.\n' +
  `  For VS Code, Neovim, Helix and Zed, see ${EDITOR_PAGE}`;
const EDITOR_ON_5 =
  "Editor: have it use this project's TypeScript, or it will mark & and | as errors.\n" +
  `  In VS Code, run "TypeScript: Select TypeScript Version". For others, see ${EDITOR_PAGE}`;

const NOT_INSTALLED =
  "weft-http is not installed in this project. Install it from its tarball or its git URL.";

export interface Outcome {
  /** What was changed, and notes for the user. */
  readonly done: readonly string[];
  /** What the user must still do. */
  readonly todo: string | undefined;
  /** The command that builds the project. */
  readonly command: string;
}

/** Sets up the project in the working directory. No file is written until all edits have succeeded. */
export function init(project: string | undefined): Outcome {
  const folder = resolve();
  const hasManifest = existsSync("package.json");
  if (!hasManifest) refuseSourceFolder(folder);
  const isFolder = project !== undefined && statSync(project).isDirectory();
  const path = isFolder ? join(project, "tsconfig.json") : (project ?? "tsconfig.json");
  const isNew = project === undefined && !existsSync(path);
  const config = new JsonFile(path, isNew ? NEW_CONFIG : undefined);
  const manifest = new JsonFile("package.json", hasManifest ? undefined : { private: true });

  const compiler = inspectCompiler(folder);
  const flags = project === undefined ? "" : ` -p ${/\s/.test(project) ? `"${project}"` : project}`;
  const { messages, tool } = addBuildScript(manifest, compiler, flags);
  const done = [
    ...(hasManifest ? [] : ["Made package.json."]),
    ...(isNew ? [`Made ${path}, which builds src/ into dist/.`] : []),
    addPlugin(config),
    ...messages,
    ...setPackageType(manifest, path, optionOf(config, "module")),
    ...(compiler.isNative ? noteOtherTransformers(config) : []),
    compiler.tool === "tspc" ? EDITOR_ON_5 : EDITOR_ON_7,
    ...(optionOf(config, "target") === "esnext" ? [TARGET_NOTE] : []),
  ];
  config.save();
  manifest.save();

  const missing = [findPackage("weft-http", folder) ? undefined : NOT_INSTALLED, compiler.missingFor(tool)];
  return { done, todo: missing.filter(Boolean).join("\n") || undefined, command: tool + flags };
}

/** A new package.json in a folder such as src/ would take its files out of the package above. */
function refuseSourceFolder(folder: string): void {
  const root = findPackageRoot(folder);
  if (root !== undefined && hasCode(folder)) {
    throw new SetUpError(
      `There is no package.json in ${folder}. Run this in ${root}, or run "npm init -y" here first.`,
    );
  }
}

function noteOtherTransformers(config: JsonFile): string[] {
  return (findInherited(config, pluginsOf) ?? [])
    .map((entry) => entry?.transform)
    .filter((name) => typeof name === "string" && name !== PLUGIN.transform)
    .map(
      (name) => `Note: the transformer "${String(name)}" needs ts-patch, and does not run on TypeScript 7.`,
    );
}

function pluginsOf(config: JsonFile): Record<string, unknown>[] | undefined {
  // Reading the first entry's name checks that `plugins` is an array of objects.
  config.get(...PLUGINS, 0, "name");
  return config.get(...PLUGINS) as Record<string, unknown>[] | undefined;
}

/** A compiler option of type string, in lower case, or "" if it is not set. */
function optionOf(config: JsonFile, name: string): string {
  const value = findInherited(config, (each) => each.get("compilerOptions", name));
  return typeof value === "string" ? value.toLowerCase() : "";
}

/** Applies `read` to the config, then to the configs that it extends, until one gives a value. */
function findInherited<T>(
  config: JsonFile,
  read: (config: JsonFile) => T | undefined,
  seen: readonly string[] = [],
): T | undefined {
  const own = read(config);
  if (own !== undefined) return own;
  const from = resolve(config.path);
  for (const name of [config.get("extends") ?? []].flat().map(String).reverse()) {
    const path = resolveBaseConfig(name, from);
    const found = seen.includes(path) ? undefined : findInherited(new JsonFile(path), read, [...seen, path]);
    if (found !== undefined) return found;
  }
  return undefined;
}

function resolveBaseConfig(name: string, from: string): string {
  for (const candidate of [`${name}.json`, `${name}/tsconfig.json`, name]) {
    try {
      const path = createRequire(from).resolve(candidate);
      if (path.endsWith(".json")) return path;
    } catch {
      // Try the next candidate.
    }
  }
  throw new SetUpError(
    `${from} extends "${name}", which is not found from ${dirname(from)}. Nothing was changed.`,
  );
}

function addPlugin(config: JsonFile): string {
  if (config.get("references") !== undefined && JSON.stringify(config.get("files")) === "[]") {
    throw new SetUpError(
      `${config.path} only lists other projects. Run "weft-http init --project <folder>" for each that has filters.`,
    );
  }
  const own = pluginsOf(config);
  // `plugins` replaces the base config's list, so inherited entries must be copied.
  const plugins = findInherited(config, pluginsOf) ?? [];
  const found = plugins.findIndex(
    (entry) => entry?.transform === PLUGIN.transform || entry?.name === PLUGIN.name,
  );
  const missing = Object.entries(PLUGIN).filter(([key, value]) => plugins[found]?.[key] !== value);
  if (missing.length === 0) return `${config.path} has the plugin already.`;

  if (!own) config.set(PLUGINS, plugins);
  if (found < 0) config.set([...PLUGINS, plugins.length], FIRST_ENTRY);
  else for (const [key, value] of missing) config.set([...PLUGINS, found, key], value);
  return `Added the plugin to ${config.path}.`;
}
