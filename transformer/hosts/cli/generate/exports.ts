// Makes the OpenAPI document from a loaded module's exports.
import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { CommandError } from "../../../backends/command";
import { findAbove } from "../../../backends/runner/configs";
import type { Document } from "../client-types/document";
import { shown, type Source } from "./job";

type Exports = Readonly<Record<string, unknown>>;

interface Runtime {
  readonly openapi: (filter: unknown, info: object) => Document;
}

export function documentOf(namespace: Exports, source: Source): Document {
  // A CommonJS module's exports are the default export of its namespace.
  const inner = namespace.default as Exports | null | undefined;
  const isCommonJs = typeof inner === "object" && inner !== null && inner.__esModule === true;
  const exports = isCommonJs ? inner : namespace;

  const filter = findFilter(exports, source);
  const info = { ...findInfo(exports, source), ...(source.operationIds && { operationIds: true }) };
  const { openapi } = createRequire(__filename)("weft-http/openapi") as Runtime;
  try {
    return openapi(filter, info);
  } catch (error) {
    if (!(error instanceof TypeError)) throw error;
    throw new CommandError(`The document of ${shown(source.module)} cannot be made. ${error.message}`);
  }
}

/** `openapi` makes the exact check. */
function looksLikeFilter(value: unknown): boolean {
  const { andThen, label } = Object(value) as Exports;
  return typeof andThen === "function" && typeof label === "function";
}

function findFilter(exports: Exports, source: Source): unknown {
  const filters = Object.keys(exports).filter((name) => looksLikeFilter(exports[name]));
  const chosen =
    source.export ??
    ["api", "default"].find((name) => filters.includes(name)) ??
    (filters.length === 1 ? filters[0] : undefined);
  if (chosen !== undefined && filters.includes(chosen)) return exports[chosen];
  const module = shown(source.module);
  if (filters.length === 0)
    throw new CommandError(
      `${module} exports no filter. Export one, as in: export const api = users | posts;`,
    );
  const problem =
    chosen === undefined
      ? "exports several filters, and none is called api"
      : `exports no filter called ${chosen}`;
  throw new CommandError(`${module} ${problem}. Set the option "export" to one of: ${filters.join(", ")}.`);
}

function findInfo(exports: Exports, { module, info: name }: Source): object {
  if (name === undefined) return packageInfo(module);
  const info = exports[name];
  if (typeof info === "object" && info !== null && !looksLikeFilter(info)) return info;
  throw new CommandError(
    `${shown(module)} exports no OpenAPI info called ${name}. Export it, as in: export const ${name} = { title: "Todos", version: "1.0.0" };`,
  );
}

function packageInfo(module: string): object {
  const path = findAbove(module, "package.json");
  const text = path === undefined ? "{}" : readFileSync(path, "utf8").replace(/^\ufeff/, "");
  const { name = "API", version = "0.0.0" } = JSON.parse(text) as Exports;
  return { title: name, version };
}
