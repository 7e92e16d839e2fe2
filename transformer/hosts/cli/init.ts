// `weft-http init`. Running it again changes nothing.
import { existsSync, statSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, join, resolve } from "node:path";
import { compilerAdvice } from "./compiler";
import { JsonFile, SetUpError } from "./json-file";
import { settleType } from "./package-type";

const PLUGIN = { name: "weft-http/editor", transform: "weft-http/transformer", transformProgram: true };
const PLUGINS = ["compilerOptions", "plugins"];

/** No `types`: the package brings Node's, which pnpm installs where that option would not find them. */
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

export interface Outcome {
  readonly done: readonly string[];
  /** What the user must still do. */
  readonly todo: string | undefined;
  /** The command that builds the project. */
  readonly command: string;
}

/** Sets up the project in the working directory. Both files are written only once both edits are known. */
export function init(project: string | undefined): Outcome {
  if (!existsSync("package.json")) {
    throw new SetUpError(`There is no package.json in ${resolve()}. Run this in your project's folder.`);
  }
  const isFolder = project !== undefined && statSync(project).isDirectory();
  const path = isFolder ? join(project, "tsconfig.json") : (project ?? "tsconfig.json");
  const isNew = project === undefined && !existsSync(path);
  const config = new JsonFile(path, isNew ? NEW_CONFIG : undefined);
  const manifest = new JsonFile("package.json");

  const command = project === undefined ? "tspc" : `tspc -p ${/\s/.test(project) ? `"${project}"` : project}`;

  const done = [
    ...(isNew ? [`Made ${path}, which builds src/ into dist/.`] : []),
    addPlugin(config),
    addScript(manifest, command),
    ...settleType(manifest, path, optionOf(config, "module")),
    ...(optionOf(config, "target") === "esnext" ? [TARGET_NOTE] : []),
  ];
  config.save();
  manifest.save();
  return { done, todo: compilerAdvice(resolve()), command };
}

function pluginsOf(config: JsonFile): Record<string, unknown>[] | undefined {
  // Reading the first entry's name checks the types on the way to it.
  config.get(...PLUGINS, 0, "name");
  return config.get(...PLUGINS) as Record<string, unknown>[] | undefined;
}

/** An option that is a word, in lower case, or "" where it is not set. */
function optionOf(config: JsonFile, name: string): string {
  const value = nearest(config, (each) => each.get("compilerOptions", name));
  return typeof value === "string" ? value.toLowerCase() : "";
}

/** What `read` finds in the config, or else in the nearest base that has it. */
function nearest<T>(
  config: JsonFile,
  read: (config: JsonFile) => T | undefined,
  seen: readonly string[] = [],
): T | undefined {
  const own = read(config);
  if (own !== undefined) return own;
  const from = resolve(config.path);
  for (const name of [config.get("extends") ?? []].flat().map(String).reverse()) {
    const path = findBase(name, from);
    const found = seen.includes(path) ? undefined : nearest(new JsonFile(path), read, [...seen, path]);
    if (found !== undefined) return found;
  }
  return undefined;
}

function findBase(name: string, from: string): string {
  for (const candidate of [`${name}.json`, `${name}/tsconfig.json`, name]) {
    try {
      const path = createRequire(from).resolve(candidate);
      if (path.endsWith(".json")) return path;
    } catch {
      // The next spelling may be the one.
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
  // A list of our own replaces that of a base, and does not add to it.
  const plugins = nearest(config, pluginsOf) ?? [];
  const found = plugins.findIndex(
    (entry) => entry?.transform === PLUGIN.transform || entry?.name === PLUGIN.name,
  );
  const lacking = Object.entries(PLUGIN).filter(([key, value]) => plugins[found]?.[key] !== value);
  if (lacking.length === 0) return `${config.path} has the plugin already.`;

  if (!own) config.set(PLUGINS, plugins);
  if (found < 0) config.set([...PLUGINS, plugins.length], PLUGIN);
  else for (const [key, value] of lacking) config.set([...PLUGINS, found, key], value);
  return `Added the plugin to ${config.path}.`;
}

function addScript(manifest: JsonFile, command: string): string {
  const build = manifest.get("scripts", "build");
  if (typeof build === "string" && /\btspc\b/.test(build)) return 'The script "build" runs tspc already.';
  // The command, and not a word such as the one in "vue-tsc" or "npm run tsc".
  const swapped =
    typeof build === "string" ? build.replace(/(?<=(?:^|&&|;|\bnpx)\s*)tsc(?=$|[\s;&])/g, "tspc") : command;
  if (swapped !== build) {
    manifest.set(["scripts", "build"], swapped);
    return `Set the script "build" to: ${swapped}`;
  }
  if (manifest.get("scripts", "build:weft") === undefined) manifest.set(["scripts", "build:weft"], command);
  return 'The script "build" runs another tool, and is left alone. The script "build:weft" runs tspc.';
}
