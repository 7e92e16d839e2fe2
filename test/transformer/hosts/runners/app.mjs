// An app whose validator depends on a type two imports away, for every runner to build.
import { execFileSync } from "node:child_process";

export const name = (minLength) =>
  `export interface Name {\n  /** @minLength ${minLength} */\n  text: string;\n}\n`;

/** What `src/main.ts` prints while a name needs 1 character, and while it needs 3. */
export const LOOSE = "200 hi Ada, 200 2, 200 ab, 400, 200 decorated";
export const STRICT = "200 hi Ada, 200 2, 400, 400, 200 decorated";

/** Where `fail` in `src/api.ts` makes its error. */
export const THROWN_AT = /src\/api\.ts:11:9/;

export const APP = {
  "src/name.ts": name(1),
  "src/todo.ts": `import type { Name } from "./name.js";
export interface Todo { name: Name }
export const mask: number = 3;`,
  "src/api.ts": `import { body, chain, post, route } from "weft-http";
import { mask, type Todo } from "./todo.js";

const hello = route\`GET /hi/{name}\`.map((name) => \`hi \${name}\`);
const bits = chain\`\${route\`GET /bits/{n:int}\`} ->m \${(n) => n & mask}\`;
const add = (route\`/todos\` & post() & body.json<Todo>()).map((todo) => todo.name.text);
export const api = hello | bits | add;

export function fail(): never {
  // Lines and columns differ from those of the output.
  throw new Error("failed");
}`,
  "src/label.ts": `import { Get } from "weft-http/decorators";
export class Label { @Get("/label/{text}") read(text: string) { return text; } }`,
  "src/report.ts": `import { routes, service } from "weft-http";
import { api } from "./api.js";
import { Label } from "./label.js";

async function ask(path: string, json?: object) {
  const init = json && { method: "POST", headers: { "content-type": "application/json" }, body: JSON.stringify(json) };
  const response = await service(api | routes(new Label())).fetch(new Request("http://app.test" + path, init));
  return response.ok ? \`\${response.status} \${await response.text()}\` : response.status;
}

export async function report() {
  const asked = [ask("/hi/Ada"), ask("/bits/6"), ask("/todos", { name: { text: "ab" } }), ask("/todos", {}), ask("/label/decorated")];
  return (await Promise.all(asked)).join(", ");
}`,
  "src/main.ts": `import { fail } from "./api.js";
import { report } from "./report.js";
if (process.argv[2] === "fail") fail();
void report().then(console.log);`,
};

/** A type that cannot be checked, and the error that it causes in `src/api.ts`. */
export const UNCHECKABLE = "export interface Name { text: string; run: () => void }";
export const UNCHECKABLE_ERROR = /src\/api\.ts\(6,49\): error TS77004: Cannot check 'Todo\.name\.run'/;

/** A program in which no guard would run, and the errors that must stop it. The last is a plain type error. */
export const UNGUARDED = `import { header, route } from "weft-http";
const secret = route\`GET /secret\`.map(() => "secret");
const loadGuard = async () => header.exact("x-role", "admin");
const guards = new Map([["admin", header.exact("x-role", "admin")]]);
export const first = loadGuard() && secret;
export const second = guards.get("admin") && secret;
header.exact("x-role", "admin") & secret;
header.exact("x-role", 1) & secret;
console.log("started");`;
export const UNGUARDED_ERRORS = [
  "(5,34): error TS77003",
  "(6,43): error TS77003",
  "(7,1): error TS77006",
  "(8,24): error TS2345",
];

export function output(project, script) {
  return execFileSync(process.execPath, [script], { cwd: project.dir, encoding: "utf8" }).trim();
}
