import js from "@eslint/js";
import { defineConfig } from "eslint/config";
import globals from "globals";
import ts from "typescript-eslint";
import { layers } from "./scripts/eslint-layers.mjs";

// Layers, lowest first. A folder imports only from earlier rows, so those in one row never import each other.
const RUNTIME = {
  root: "runtime",
  layers: [
    ["async/", "copies/"],
    ["usage/"],
    ["message/"],
    ["errors/"],
    ["values/"],
    ["reply/"],
    ["request/**"],
    ["formats/", "tree/"],
    ["combinators/", "validation/"],
    ["dispatch/"],
    ["filters/", "wrappers/"],
    ["server/context/"],
    ["server/connection/", "server/write/"],
    ["server/http1/", "server/http2/", "server/fetch/"],
    ["server/"],
    ["index.ts", "jose/", "server/native/"],
    ["server/bun/", "server/deno/"],
    ["bun.ts", "deno.ts"],
    ["jwt/", "session/"],
    ["fs/", "multipart/", "rate-limit/", "sse/", "trace/", "ws/"],
    ["decorators/", "openapi/", "test/"],
  ],
  packages: { typescript: { from: [] }, "@typescript/native": { from: [] } },
};

const TRANSFORMER = {
  root: "transformer",
  layers: [
    ["notation/**"],
    ["compiler/**"],
    ["scan/**"],
    ["analyze/**"],
    ["schema/**"],
    ["codegen/**"],
    ["check/**"],
    ["rewrite/**"],
    ["backends/"],
    ["backends/runner/**"],
    ["backends/ts5/**", "backends/ts7/**"],
    ["hosts/**"],
    ["index.ts"],
  ],
  packages: {
    typescript: {
      from: ["compiler/**", "backends/ts5/**", "hosts/editor/**", "hosts/lint/**", "index.ts"],
      typesOnly: true,
    },
    "@typescript/native": { from: ["backends/ts7/**"] },
  },
};

export default defineConfig(
  { ignores: ["**/dist/", "examples/dist-ts7/"] },
  js.configs.recommended,
  { languageOptions: { globals: globals.node } },
  { files: ["**/*.{ts,mts,cts}"], extends: [ts.configs.recommended] },
  {
    files: ["runtime/**/*.ts", "transformer/**/*.ts"],
    extends: [ts.configs.recommendedTypeChecked],
    languageOptions: { parserOptions: { projectService: true } },
    rules: {
      "@typescript-eslint/explicit-function-return-type": ["error", { allowExpressions: true }],
    },
  },
  { plugins: { local: { rules: { layers } } } },
  { files: ["runtime/**/*.ts"], rules: { "local/layers": ["error", RUNTIME] } },
  { files: ["transformer/**/*.{ts,mts,cts}"], rules: { "local/layers": ["error", TRANSFORMER] } },
);
