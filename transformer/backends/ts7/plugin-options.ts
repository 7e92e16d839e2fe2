// TypeScript 7 drops `transform` and our options from the parsed `plugins`, so they are read from the files.
import { existsSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, isAbsolute, join, resolve } from "node:path";
import type { Options } from "../../codegen/injected-arguments";
import { findPackage } from "../installed";
import { pluginOptionsIn } from "../plugin-entry";
import type { Native } from "./native";

export interface PluginConfig {
  readonly options: Options;
  /** The `plugins` list that is in force, as it is written. */
  readonly plugins: unknown;
  /** The tsconfig.json and every file that it extends. */
  readonly configFiles: readonly string[];
}

interface RawConfig {
  readonly extends?: unknown;
  readonly compilerOptions?: { readonly plugins?: unknown } | null;
}

/** Reports nothing about a broken config: `parseConfigFile` does. */
export function readPluginConfig(api: Native.API, configPath: string): PluginConfig {
  const configFiles = new Set<string>();
  const pluginsOf = (path: string, extenders: readonly string[]): unknown => {
    configFiles.add(path);
    if (extenders.includes(path) || !existsSync(path)) return undefined;
    const config = (api.readConfigFile(path).config ?? {}) as RawConfig;
    const inherited = [config.extends]
      .flat()
      .flatMap((name) => (typeof name === "string" ? (resolveExtended(api, name, path) ?? []) : []))
      .map((base) => pluginsOf(base, [...extenders, path]));
    return [...inherited, config.compilerOptions?.plugins].findLast((list) => list !== undefined);
  };
  const plugins = pluginsOf(resolve(configPath), []);
  return { options: pluginOptionsIn(plugins), plugins, configFiles: [...configFiles] };
}

function resolveExtended(api: Native.API, name: string, from: string): string | undefined {
  if (isAbsolute(name) || /^\.\.?[\\/]/.test(name)) {
    const path = resolve(dirname(from), name);
    return path.endsWith(".json") || existsSync(path) ? path : `${path}.json`;
  }
  const manifest = findPackage(name, dirname(from))?.manifest;
  const { tsconfig } = (manifest ? api.readConfigFile(manifest).config : {}) as { tsconfig?: unknown };
  const named = manifest && typeof tsconfig === "string" ? [join(dirname(manifest), tsconfig)] : [];
  const load = createRequire(from);
  for (const candidate of [...named, name, `${name}.json`, `${name}/tsconfig.json`]) {
    try {
      const path = load.resolve(candidate);
      if (path.endsWith(".json")) return path;
    } catch {
      // The next spelling may resolve.
    }
  }
  return undefined;
}
