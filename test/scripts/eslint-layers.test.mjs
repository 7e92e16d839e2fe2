import assert from "node:assert/strict";
import { join } from "node:path";
import { Linter } from "eslint";
import { test } from "uvu";
import { layers } from "../../scripts/eslint-layers.mjs";

const ROOT = join(import.meta.dirname, "../..");
const options = {
  root: "src",
  layers: [["low/"], ["left/", "right/**"]],
  packages: { compiler: { from: ["left/"] } },
};
const config = {
  files: ["**/*.ts"],
  plugins: { local: { rules: { layers } } },
  rules: { "local/layers": ["error", options] },
};

test("a folder imports only from itself and from lower layers", () => {
  for (const [file, code, expected] of [
    ["left/a.ts", 'import "./b.js"; import "../low/b.js"; import "compiler"', []],
    ["right/deep/a.ts", 'import "../b.js"', []],
    ["low/a.ts", 'import "../left/b.js"', ["order"]],
    ["left/a.ts", 'export * from "../right/b.js"; import("../right/deep/b.js")', ["order", "order"]],
    ["low/a.ts", 'import "../../other/b.js"', ["outside"]],
    ["low/a.ts", 'require("compiler/sync")', ["restricted"]],
    ["low/deep/a.ts", "", ["unlisted"]],
  ]) {
    const messages = new Linter({ cwd: ROOT }).verify(code, config, join(ROOT, "src", file));
    assert.deepEqual(
      messages.map(({ messageId }) => messageId),
      expected,
      code,
    );
  }
});

test.run();
