import { cpSync, rmSync } from "node:fs";
import { join } from "node:path";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { smallInstalledProject } from "../../../support/small.mjs";
import { ROOT } from "../../../support/project.mjs";

const CLEAN = `import { any, body, chain, header, log, path, route, serve, type Filter } from "weft-http";
import { Get } from "weft-http/decorators";

interface Todo { text: string }
const admin = header.exact("x-role", "admin");
const version = route\`/v/{n:int}/..\`;
export const hello = (route\`GET /hello/\${String}\` & header("x-from") & admin).map((name, from) => \`\${name} \${from.trim()}\`);
const add = (route\`POST \${version}/todos\` & body.json<Todo>()).map((n, todo) => todo.text.repeat(n));
const sums = chain\`\${route\`/n/{n:int}/..\`} => [
  \${route\`GET /double\`} ->m \${(n) => n * 2},
  \${route\`GET /later\`} -> \${async (n) => (await Promise.resolve(n)).toFixed(1)}
] ; <- with(\${log()})\`;
const long = ${Array.from({ length: 40 }, (_, index) => `path("p${index}")`).join(" | ")};
const holder: { api: Filter<[unknown]> } = { api: hello };
holder.api |= add;
let api: Filter<[unknown]> = holder.api | sums;
api |= long.map(() => "long");
api &= any();
export class Pages {
  private all: Filter<[unknown]> = hello;
  add(page: Filter<[unknown]>): void { this.all |= page; }
  @Get("/pages/{n}") read(n: number): string { return this.all.label() + n.toFixed(); }
}
export const bits = (a: number, b: number): number => (a & b) | 1;
const server = await serve(api);
console.log(server.url.length);
`;

const FAULTY = `import { chain, header, route, serve } from "weft-http";
import { hello } from "./clean.js";
const a = (route\`/a/{n:int}\` & header("x")).map((n, x) => \`\${x} \${[n]}\`);
const b = chain\`\${route\`/b/{text}\`} ->m \${(text) => { Promise.resolve(text); return text as string; }}\`;
const c = (route\`/c\` & header("x")).map((x) => (x === undefined ? 0 : JSON.parse(x).size as number));
serve(a | b | c | hello);
export const d = [header("x")].at(0) && hello;
hello.or(a);
`;

const REPORTS = [
  "faulty.ts 3:67 restrict-template-expressions",
  "faulty.ts 4:55 no-floating-promises",
  "faulty.ts 4:85 no-unnecessary-type-assertion",
  "faulty.ts 5:49 no-unnecessary-condition",
  "faulty.ts 5:85 no-unsafe-member-access",
  "faulty.ts 6:1 no-floating-promises",
  "faulty.ts 7:38 weft/no-dropped-filter",
  "faulty.ts 8:1 weft/no-dropped-filter",
];

const config = (preset) => `
  import { defineConfig } from "eslint/config";
  import tseslint from "typescript-eslint";
  import weft from "weft-http/eslint";
  export default defineConfig({
    files: ["**/*.ts"],
    extends: [${preset}],
    plugins: { weft },
    rules: { "weft/no-dropped-filter": "error" },
    languageOptions: { parser: weft, parserOptions: { projectService: true } },
  });`;

const project = smallInstalledProject(
  {
    "src/clean.ts": CLEAN,
    "src/faulty.ts": FAULTY,
    "eslint.config.js": config("tseslint.configs.strictTypeChecked, tseslint.configs.stylisticTypeChecked"),
    "all.config.js": config("tseslint.configs.all"),
  },
  { packages: ["typescript", "ts-patch", "eslint", "typescript-eslint"] },
);

async function lint(args = [], nodeArgs = []) {
  const { output } = await project.node(
    ...nodeArgs,
    "node_modules/eslint/bin/eslint.js",
    "-f",
    "json",
    "src",
    ...args,
  );
  assert.match(output, /^\[/, output);
  return JSON.parse(output).flatMap(({ filePath, messages }) =>
    messages.map(({ line, column, ruleId, message }) => {
      const rule = ruleId?.replace("@typescript-eslint/", "") ?? message;
      return `${filePath.split("/").at(-1)} ${line}:${column} ${rule}`;
    }),
  );
}

test("the strict rules report the real faults in operators and templates, and nothing else", async () => {
  assert.equal(await lint(), REPORTS);
});

test("the same after ts-patch install", async () => {
  // A copy of its own, since the checkout's compiler must stay as it is. The linked tools are made to load it.
  rmSync(project.path("node_modules/typescript"));
  cpSync(join(ROOT, "node_modules/typescript"), project.path("node_modules/typescript"), {
    recursive: true,
    dereference: true,
  });
  const patched = await project.node(
    "node_modules/ts-patch/bin/ts-patch.js",
    "patch",
    "typescript.js",
    "--dir",
    project.path("node_modules/typescript"),
  );
  assert.match(
    project.read("node_modules/typescript/lib/typescript.js"),
    "originalCreateProgram",
    patched.output,
  );
  project.write({
    "share.cjs": `
      const path = ${JSON.stringify(join(ROOT, "node_modules/typescript"))};
      require("typescript");
      require.cache[require.resolve(path)] = require.cache[require.resolve("typescript")];`,
  });
  assert.equal(await lint([], ["--require", "./share.cjs"]), REPORTS);
});

test("no rule crashes, and fixes keep the operators and templates", async () => {
  const reports = await lint(["--config", "all.config.js", "--fix"]);
  assert.equal(
    reports.filter((report) => report.startsWith("clean.ts") && /unsafe|prefer-readonly$/.test(report)),
    [],
  );
  assert.match(project.read("src/faulty.ts"), "return text; }}`");
  assert.not.match(project.read("src/clean.ts"), "private readonly");
  assert.match(project.read("src/clean.ts"), "holder.api |= add;");
});

test.run();
