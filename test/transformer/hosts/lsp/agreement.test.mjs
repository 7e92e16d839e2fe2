import { symlinkSync } from "node:fs";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { Project, tsconfig } from "../../../support/project.mjs";
import { agreementCases } from "../editor/agreement-cases.mjs";
import { GUARDS, OPTIONS } from "../editor/sample.mjs";
import { LspEditor } from "./client.mjs";

agreementCases(test, LspEditor, "ts7");

test("follows a workspace package to its unbuilt source, and searches a project that is not open", async () => {
  const options = { ...OPTIONS, composite: true };
  const project = new Project(
    {
      "tsconfig.json": { files: [], references: [{ path: "lib" }, { path: "app" }] },
      "lib/package.json": { name: "lib", type: "module", exports: "./dist/index.js" },
      "lib/tsconfig.json": tsconfig(options),
      "lib/src/index.ts": `${GUARDS}export interface User { name: string }
        export const user = (admin & agent).map((name): User => ({ name }));`,
      "app/tsconfig.json": tsconfig(options, { references: [{ path: "../lib" }] }),
      "app/src/main.ts": `import { agent, user } from "lib";
        export const greet = (user & agent).map((who) => who.name);`,
    },
    { backend: "ts7" },
  );
  symlinkSync(project.path("lib"), project.path("node_modules/lib"), "junction");
  const editor = new LspEditor(project);
  try {
    await editor.set("lib/src/index.ts");
    const found = await editor.renames("lib/src/index.ts", "{ ^name: string");
    assert.equal(
      found.filter(({ file }) => file.startsWith("app")),
      [{ file: "app/src/main.ts", text: "name" }],
    );
    await editor.set("app/src/main.ts");
    await editor.closeFile("lib/src/index.ts");
    assert.equal(await editor.errors("app/src/main.ts"), []);
    assert.is(await editor.hover("app/src/main.ts", "(^who)"), "(parameter) who: User");
    assert.equal(editor.failures(), []);
  } finally {
    await editor.close();
  }
});

test.run();
