// Reads the option "generate" of the plugin's entry in tsconfig.json. The compiler reports a broken config, so this
// reads what it can and says nothing of the rest.
import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, join, resolve } from "node:path";
import { parse } from "jsonc-parser";
import { CommandError } from "../../../backends/command";
import { findPackage } from "../../../backends/installed";
import { ourEntriesIn } from "../../../backends/plugin-entry";
import { isFile } from "../../../backends/runner/files";
import {
  DEFAULT_TIMEOUT_SECONDS,
  documentOutput,
  isTimeout,
  shown,
  typesOutput,
  type Job,
  type Source,
} from "./job";

interface RawConfig {
  readonly extends?: unknown;
  readonly references?: unknown;
  readonly compilerOptions?: { readonly plugins?: unknown } | null;
}

type Setting = Partial<Source> & { readonly openapi?: string; readonly client?: string };

type Rule = readonly [expected: string, holds: (value: unknown) => boolean];

const TEXT: Rule = ["a string that is not empty", (value) => typeof value === "string" && value !== ""];
const RULES = new Map<string, Rule>([
  ...["module", "openapi", "client", "export", "info"].map((key): [string, Rule] => [key, TEXT]),
  ["operationIds", ["true or false", (value) => typeof value === "boolean"]],
  ["timeout", ["a number of seconds above 0, and at most a day", isTimeout]],
]);

const EXAMPLE = '{ "module": "src/api.ts", "openapi": "openapi.json", "client": "web/api.d.ts" }';

/** The tsconfig.json that a project's path stands for. */
export function configPathOf(path: string): string {
  return isFile(path) ? resolve(path) : resolve(path, "tsconfig.json");
}

/** `onFile` gets each config that is read. */
export function configuredJobs(
  configs: readonly string[],
  withReferences: boolean,
  onFile?: (path: string) => void,
): Job[] {
  const read = (path: string): RawConfig => {
    onFile?.(path);
    return isFile(path) ? (Object(readJson(path)) as RawConfig) : {};
  };
  /** The list in force, and the file that has it: its paths are relative to that file. */
  const pluginsOf = (path: string, extenders: readonly string[]): [string, unknown] | undefined => {
    if (extenders.includes(path)) return undefined;
    const config = read(path);
    if (config.compilerOptions?.plugins !== undefined) return [path, config.compilerOptions.plugins];
    return [config.extends]
      .flat()
      .flatMap((name) => (typeof name === "string" ? (resolveBase(name, path) ?? []) : []))
      .map((base) => pluginsOf(base, [...extenders, path]))
      .findLast((found) => found !== undefined);
  };

  const projects = new Set(configs);
  for (const path of withReferences ? projects : []) {
    for (const reference of [read(path).references].flat() as ({ path?: unknown } | null | undefined)[])
      if (typeof reference?.path === "string")
        projects.add(configPathOf(resolve(dirname(path), reference.path)));
  }
  const lists = new Map([...projects].map((path) => pluginsOf(path, []) ?? [path, undefined]));
  return [...lists].flatMap(([path, plugins]) =>
    ourEntriesIn(plugins)
      .flatMap(({ generate }): unknown => (generate === undefined ? [] : generate))
      .map((setting) => jobOf(setting, path)),
  );
}

function readJson(path: string): unknown {
  return parse(readFileSync(path, "utf8").replace(/^\ufeff/, ""));
}

function resolveBase(name: string, from: string): string | undefined {
  const manifest = name.startsWith(".") ? undefined : findPackage(name, dirname(from))?.manifest;
  const { tsconfig } = Object(manifest && readJson(manifest)) as { tsconfig?: unknown };
  const named = manifest && typeof tsconfig === "string" ? [join(dirname(manifest), tsconfig)] : [];
  for (const candidate of [...named, name, `${name}.json`, `${name}/tsconfig.json`]) {
    try {
      const path = createRequire(from).resolve(candidate);
      if (!/\.[cm]?js$/.test(path)) return path;
    } catch {
      // The next spelling may resolve.
    }
  }
  return undefined;
}

function jobOf(setting: unknown, config: string): Job {
  const refusal = (problem: string): CommandError =>
    new CommandError(`The option "generate" in ${shown(config)} ${problem}`);
  if (typeof setting !== "object" || setting === null || Array.isArray(setting))
    throw refusal(
      `is ${JSON.stringify(setting)}, but must be an object such as ${EXAMPLE}, or a list of those.`,
    );
  for (const [key, value] of Object.entries(setting)) {
    const rule = RULES.get(key);
    if (!rule) throw refusal(`has the unknown key "${key}". Its keys are ${[...RULES.keys()].join(", ")}.`);
    if (!rule[1](value))
      throw refusal(`has ${JSON.stringify(value)} for "${key}", which must be ${rule[0]}.`);
  }
  const { module, openapi, client, timeout = DEFAULT_TIMEOUT_SECONDS, ...rest } = setting as Setting;
  if (module === undefined || (openapi ?? client) === undefined)
    throw refusal(`needs "module", and "openapi" or "client", as in ${EXAMPLE}.`);
  const folder = dirname(config);
  return {
    source: { ...rest, module: resolve(folder, module), timeout },
    outputs: [
      ...(openapi === undefined ? [] : [documentOutput(resolve(folder, openapi))]),
      ...(client === undefined ? [] : [typesOutput(resolve(folder, client))]),
    ],
  };
}
