import { createRequire } from "node:module";
import { create } from "./no-dropped-filter";
import { parse } from "./parse";

// The module itself is the parser: that of typescript-eslint, with the types that the compiler plugin gives.
const { version } = createRequire(__filename)("weft-http/package.json") as { version: string };

const meta: { readonly name: string; readonly version: string } = {
  name: "weft-http/eslint",
  version,
};

/** @example { languageOptions: { parser: weft, parserOptions: { projectService: true } } } */
function parseForESLint(text: string, options: object = {}): { ast: unknown } {
  return parse(text, options);
}

/** The module is also an ESLint plugin. A rule fits ESLint's `RuleDefinition`, and needs none of its types. */
const rules: Record<
  "no-dropped-filter",
  { meta: { type: "problem" }; create(context: unknown): { Program(): void } }
> = {
  "no-dropped-filter": { meta: { type: "problem" }, create },
};

// An object literal, so that Node also finds its names for an `import`.
export = { meta, parseForESLint, rules };
