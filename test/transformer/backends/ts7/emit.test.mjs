// The emitter runs under `isolatedModules` where that is faster and cannot change its output.
import assert from "node:assert/strict";
import { test } from "uvu";
import { Project } from "../../../support/project.mjs";

const SHARED = {
  "src/types.ts": "export interface Shape {}\nexport enum Size { Small = 1 }\nexport const value = 1;",
  "src/index.ts": `import { Shape, Size } from "./types.js";
    export { Shape, value } from "./types.js";
    export default Shape;
    export enum Copy { Small = Size.Small + 1, Same = Size["Small"] }
    export namespace Space { export const a = 1; }
    export namespace Space { export const b = a; }`,
};

for (const [name, [declaration, code = ""]] of Object.entries({
  "no const enum": ["declare enum Level { High = 7 }"],
  "an enum member that repeats an imported one": [
    "declare enum Level { High = 7 }",
    'import { Size } from "./types.js";\nexport enum Alias { Small = Size.Small }',
  ],
  "a const enum in a declaration file": ["declare const enum Level { High = 7 }"],
  "a const enum with a comment in its keywords": ["declare const /* c */ enum Level { High = 7 }"],
})) {
  test(`with ${name}, the JavaScript is that of plain tsc`, async () => {
    const [plugin, plain] = ["get() & get()", "get().and(get())"].map((filter) => {
      const api = `import { get } from "weft-http";\nexport const api = ${filter}, level = Level.High;`;
      const files = {
        ...SHARED,
        "src/level.d.ts": declaration,
        "src/api.ts": api,
        "src/more.ts": `${code}\nexport {};`,
      };
      return new Project(files, { backend: "ts7" });
    });
    await plugin.build();
    assert.equal((await plain.tsc()).output, "");
    assert.deepEqual(plugin.readAll("dist"), plain.readAll("dist"));
  });
}

test.run();
