// Generated code is current, and the same, however the project is built.
import assert from "node:assert/strict";
import { statSync } from "node:fs";
import ts from "typescript";
import { test } from "uvu";
import weft from "weft-http/transformer";
import { byBackend } from "../../support/backend.mjs";
import { tsconfig } from "../../support/project.mjs";
import { smallInstalledProject } from "../../support/small.mjs";

const name = (least) => `/** @minLength ${least} */\nexport type Name = string;\n`;
const extra = (type) => `interface Extra { more: ${type} }\n`;
const FILES = {
  "src/name.ts": name(1),
  "src/user.ts":
    'import type { Name } from "./name.js";\nexport interface User { name: Name; extra: Extra }\n',
  "src/globals.d.ts": extra("boolean"),
  "src/input.ts":
    'import { body } from "weft-http";\nimport type { User } from "./user.js";\nexport const a = body.json<User>();\n',
  "src/output.ts":
    'import { any } from "weft-http";\nimport type { User } from "./user.js";\nexport const b = (user: User) => (any() & any()).map(() => user);\n',
  "src/apart.ts": 'import { any } from "weft-http";\nexport const c = any().map(() => 1);\n',
};

/** `edit` writes files and waits for the build. */
async function staysFresh(project, edit) {
  const both = (pattern) =>
    ["input", "output"].forEach((file) => assert.match(project.read(`dist/${file}.js`), pattern));
  await edit({});
  both(/minLength: 1/);
  const written = statSync(project.path("dist/apart.js")).mtimeMs;
  await edit({ "src/name.ts": name(2) });
  both(/minLength: 2/);
  assert.equal(statSync(project.path("dist/apart.js")).mtimeMs, written, "a file that cannot see the edit");
  await edit({ "src/globals.d.ts": extra("number") });
  both(/more: \{ type: "number" \}/);
}

test("--incremental follows a comment two imports away, and a global type", async () => {
  const project = smallInstalledProject(FILES, {
    compilerOptions: { incremental: true, isolatedModules: true, removeComments: true },
  });
  await staysFresh(project, (files) => (project.write(files), project.build()));
  project.write({ "src/name.ts": name("x") });
  assert.deepEqual(
    (await project.compile()).errors.map(({ file, code }) => [file, code]),
    [["src/input.ts", 77004]],
  );
});

test("so does --watch", async () => {
  const project = smallInstalledProject(FILES);
  const watcher = project.watch();
  try {
    await staysFresh(project, (files) => (project.write(files), watcher.until(/Watching for file changes/)));
  } finally {
    await watcher.stop();
  }
});

test("--build follows a comment into another project, and tells of one that its declarations lose", async () => {
  const project = smallInstalledProject({
    "lib/tsconfig.json": tsconfig({ composite: true, types: [] }),
    "lib/src/name.ts": name(1),
    "lib/src/user.ts": FILES["src/user.ts"].replace("; extra: Extra", ""),
    "app/tsconfig.json": tsconfig({ composite: true }, { references: [{ path: "../lib" }] }),
    "app/src/input.ts": FILES["src/input.ts"].replace("./user", "../../lib/src/user"),
  });
  await project.build("-b", "app");
  project.write({ "lib/src/name.ts": name(2) });
  await project.build("-b", "app");
  assert.match(project.read("app/dist/input.js"), /minLength: 2/);

  project.write({ "lib/src/user.ts": "export interface User { /** @minimum 1 */ age: number }\n" });
  const { errors } = await project.compile("-b", "app");
  assert.equal(errors.length, 1);
  assert.match(errors[0].message, /'User\.age': @minimum is in .*user\.ts, but not in .* a line of its own/);
});

function emitWithoutJsDoc(project) {
  const config = { ...ts.sys, onUnRecoverableConfigFileDiagnostic: assert.fail };
  const { fileNames, options } = ts.getParsedCommandLineOfConfigFile(
    project.path("tsconfig.json"),
    {},
    config,
  );
  const host = { ...ts.createCompilerHost(options), jsDocParsingMode: ts.JSDocParsingMode.ParseNone };
  const program = ts.createProgram(fileNames, options, host);
  const files = {};
  program.emit(undefined, (file, text) => (files[file] = text), undefined, false, {
    before: [weft(program)],
  });
  return files[project.path("dist/main.js")];
}

const buildAgain = (project) => project.build().then(() => project.read("dist/main.js"));

test("the output depends neither on the host nor on what the checker met first", async () => {
  const types = `export type Key = "z" | "m" | "a";
    export interface Z { z: 1 } export interface A { a: 1 }
    export interface Row { /** @minimum 1 */ z: number; m: Z | A; a: Exclude<Key, "m">; r: Record<Key, 1> }`;
  const project = smallInstalledProject({
    "src/types.ts": types,
    "src/main.ts": `import { any, body } from "weft-http";
      import type { A, Key, Row, Z } from "./types.js";
      declare const row: Row, key: Key, a: A, z: Z;
      export const api = body.json<Omit<Row, "x">>().map(() => ({ row, both: key ? a : z, keys: [key as \`\${Key}!\`] }));`,
  });
  await project.build();
  const expected = project.read("dist/main.js");
  assert.match(expected, /minimum: 1/);

  project.write({
    "src/a.ts": `import { schema } from "weft-http";
      import type { A, Z } from "./types.js";
      export const first = schema<["a!", "m!", "a", "m", "r", "z", A, Z]>();`,
  });
  assert.equal(await byBackend({ ts5: emitWithoutJsDoc, ts7: buildAgain })(project), expected);
});

test("generated code takes the project's line ending, and is the same for any target", async () => {
  const generated = async (compilerOptions) => {
    const project = smallInstalledProject(FILES, { compilerOptions });
    await project.build();
    return /^function weftSchema.*^}/ms.exec(project.read("dist/input.js"))[0];
  };
  const usual = await generated({});
  assert.match(usual, /^ {4}return \{\n {8}version: 1,$/m);
  assert.equal(await generated({ newLine: "crlf", target: "es2015" }), usual.replaceAll("\n", "\r\n"));
});

test.run();
