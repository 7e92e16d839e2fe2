// A project with every notation in it.
import { installedProject } from "../../../support/installed.mjs";

export const GUARDS = `import { header } from "weft-http";

export const agent = header("user-agent");
export const admin = header.exact("x-role", "admin") & agent;
`;

export const API = `import { chain, int, log, route, type Filter } from "weft-http";
import { admin, agent } from "./guards.js";

const bits = (a: number, b: number) => a & b;
const hello = (route\`GET /hi/\${String}\` & agent).map((name, from) => name + from);
const read = route\`GET /é/{id:int}/{n:\${int}}/{*rest}\`.map((id) => bits(id, 1));
const maths = chain\`\${route\`/n/{n:int}/..\`} => [
  \${route\`GET /double\`} ->m \${(num) => num * 2}, // twice
  \${admin} ->m \${(n, who) => who.repeat(n)}
] ; <- with(\${log()})\`;

export let api: Filter<[unknown]> = hello | read | /* last */ maths;
api |= admin;
`;

/** Node's globals would be most of every list of completions. */
export const OPTIONS = { declaration: true, noUnusedLocals: true, types: [] };

export function sampleProject(files = {}, { compilerOptions, ...options } = {}) {
  return installedProject(
    { "src/guards.ts": GUARDS, "src/api.ts": API, ...files },
    { compilerOptions: { ...OPTIONS, ...compilerOptions }, ...options },
  );
}
