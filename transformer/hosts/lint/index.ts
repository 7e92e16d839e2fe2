import { createRequire } from "node:module";
import { create } from "./no-dropped-filter";
import { parse } from "./parse";

// This module is an ESLint parser. It wraps that of typescript-eslint, and gives rules the lowered program's types.
const { version } = createRequire(__filename)("weft-http/package.json") as { version: string };

const meta: { readonly name: string; readonly version: string } = {
  name: "weft-http/eslint",
  version,
};

/** @example { languageOptions: { parser: weft, parserOptions: { projectService: true } } } */
function parseForESLint(text: string, options: object = {}): { ast: unknown } {
  return parse(text, options);
}

/** The module is also an ESLint plugin. A rule is assignable to `RuleDefinition`, without ESLint's types. */
const rules: Record<
  "no-dropped-filter",
  { meta: { type: "problem" }; create(context: unknown): { Program(): void } }
> = {
  "no-dropped-filter": { meta: { type: "problem" }, create },
};

// An object literal, so that Node can detect the named exports for an `import`.
export = { meta, parseForESLint, rules };
