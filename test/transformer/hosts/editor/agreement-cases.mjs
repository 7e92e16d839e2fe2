// The editor settles in its own way, so its errors are compared with the build's on code that is hard to settle.
import * as assert from "uvu/assert";
import { tsconfig } from "../../../support/project.mjs";
import { OPTIONS, sampleProject } from "./sample.mjs";

const FILES = {
  "src/hard.ts": `
import { any, chain as c, route as r, type Filter } from "weft-http";
import * as weft from "weft-http";
import { admin, agent } from "./guards.js";

enum Mode { Read = 1, Write = 2, Both = Read | Write }
const route = (parts: TemplateStringsArray) => parts.length;
export const mode = (a: Mode, b: bigint) => [a & Mode.Both, b | b, route\`GET /:id\` & a];
export const renamed = r\`/{a}\` & weft.route\`/{b:int}\` & c\`\${agent} * \${admin}\`;
export const arms = agent.branch((p) => p & admin, (p) => (p | admin) & any()).map((who) => who.length);
export const folded = [agent, admin].reduce((all, one) => all | one);
export const guard = <T extends unknown[]>(inner: Filter<T>) => admin & inner;
export const many = ${Array(300).fill("agent").join(" | ")};
export function grow(holder: { api: Filter<[unknown]> }, flags: number[]) {
  let api: Filter<[string]> = agent;
  for (const flag of flags) if (flag & flags[0]) api |= admin;
  holder.api |= api;
  api &= agent;
  return api;
}
export const wrong = [agent & undefined, admin && agent, c\`\${agent} ->m \${(n: number) => n}\`, r\`/\${5}\`];
export const broken = agent.map((who) => who.missing);
export const circle = agent | circle;
`,
  "src/indirect.ts": `
import { admin, agent } from "./guards.js";
const f0 = admin | agent;
${Array.from({ length: 12 }, (_, n) => `const f${n + 1} = f${n} | f${n};`).join("\n")}
export const last: number = f12.map((who) => who.length & who.length);
`,
  "src/untyped.js": `
import { route } from "weft-http";
import { agent } from "./guards.js";
export const fine = (route\`/{id}\` & agent).map((id) => id);
export const wrong = route\`/:id\`;
`,
};

/** `Editor` is the client for the compiler of `backend`. */
export function agreementCases(test, Editor, backend) {
  test("reports the errors that the build reports", async () => {
    const project = sampleProject(FILES, { compilerOptions: { allowJs: true, declaration: false }, backend });
    const editor = new Editor(project);
    try {
      const { errors } = await project.compile("--noEmit");
      for (const name of Object.keys(FILES)) {
        await editor.set(name);
        const found = await editor.errorPlaces(name);
        const wanted = errors.filter(({ file }) => file === name);
        assert.ok(wanted.length > 0, name);
        assert.equal(
          found.sort(),
          wanted.map(({ line, column, code }) => `${line}:${column} ${code}`).sort(),
        );
      }
      assert.equal(editor.failures(), []);
    } finally {
      await editor.close();
    }
  });

  test("types and renames a filter across project references", async () => {
    const user = 'import { admin } from "../src/guards.js";\nexport const both = admin & admin;\n';
    const project = sampleProject(
      {
        "app/main.ts": user,
        "app/tsconfig.json": tsconfig(
          { ...OPTIONS, rootDir: "." },
          { include: ["."], references: [{ path: ".." }] },
        ),
      },
      { compilerOptions: { composite: true }, backend },
    );
    const editor = new Editor(project);
    try {
      await editor.set("app/main.ts");
      assert.equal(await editor.errors("app/main.ts"), []);
      assert.is(await editor.hover("app/main.ts", "^both"), "const both: Filter<[string, string]>");
      const files = (await editor.renames("app/main.ts", "& ^admin")).map(({ file }) => file);
      const counts = [...new Set(files)].map(
        (file) => `${file} ${files.filter((each) => each === file).length}`,
      );
      assert.equal(counts.sort(), ["app/main.ts 3", "src/api.ts 3", "src/guards.ts 1"]);
      assert.equal(editor.failures(), []);
    } finally {
      await editor.close();
    }
  });
}
