// The projects whose builds are measured.
import assert from "node:assert/strict";
import { symlinkSync } from "node:fs";
import { join } from "node:path";
import { Project } from "../../test/support/project.mjs";
import { BENCH } from "./server.mjs";

const times = (count, write) => Array.from({ length: count }, (_, index) => write(index));

/** One file of routes, each with a parameter and a body of its own type. */
export function weftApp(count, withMethods = false, first = 0) {
  const routes = times(count, (index) => {
    const n = first + index;
    const filter = withMethods
      ? `post().and(path("r${n}")).and(path.param(int, "id")).and(path.end()).and(body.json<Body${n}>())`
      : `(route\`POST /r${n}/{id:int}\` & body.json<Body${n}>())`;
    return `interface Body${n} { name: string; count${n}: number; tags?: string[] }
      const r${n} = ${filter}.map((id, given) => ({ id, name: given.name, count: given.count${n} }));`;
  });
  const names = times(count, (index) => `r${first + index}`);
  return `import { body, int, or, path, post, route } from "weft-http";
    ${routes.join("\n")}
    export const api = ${withMethods ? `or(${names})` : names.join(" | ")};\n`;
}

/** The same in Hono, chained as its docs ask for typed routes, in sub-apps of 50 so that the compiler's stack holds. */
export function honoApp(count, first = 0) {
  const route = (
    n,
  ) => `.post("/r${n}/:id", zValidator("json", z.object({ name: z.string(), count${n}: z.number(), tags: z.array(z.string()).optional() })), (c) => {
    const given = c.req.valid("json");
    return c.json({ id: Number(c.req.param("id")), name: given.name, count: given.count${n} });
  })`;
  const chain = (start, length) => `new Hono()${times(length, (n) => route(start + n)).join("\n")}`;
  const groups = times(
    Math.floor(count / 50),
    (group) => `const g${group} = ${chain(first + group * 50, 50)};`,
  );
  const mounted = `new Hono()${times(groups.length, (group) => `.route("/", g${group})`).join("")}`;
  return `import { zValidator } from "@hono/zod-validator";
    import { Hono } from "hono";
    import { z } from "zod";
    ${groups.join("\n")}
    export const api = ${groups.length > 0 ? mounted : chain(first, count)};\n`;
}

/** 500 modules of ordinary code, with bit operations and array methods, and one route. */
export function ordinaryFiles() {
  const module = (
    n,
  ) => `${n ? `import { total${n >> 1} as other } from "./m${n >> 1}.js";` : "const other = (items: unknown[]) => items.length;"}
    export enum Flag${n} { Read = 1, Write = 2 }
    export interface Item${n} { id: number; name: string; flags: number; tags: string[] }
    ${times(
      6,
      (k) => `
    export class Store${n}_${k} {
      private readonly items = new Map<number, Item${n}>();
      add(item: Item${n}, mask: number): void { this.items.set(item.id, { ...item, flags: item.flags & mask }); }
      names(): string[] { return [...this.items.values()].filter((item) => item.flags | Flag${n}.Read).map((item) => item.name.trim()); }
      async find(id: number): Promise<Item${n} | undefined> { return this.items.get(id) || this.items.get(-id); }
    }`,
    ).join("")}
    export function total${n}(items: { id: number }[]): number { return items.reduce((sum, { id }) => sum + id, other(items)); }\n`;
  const main = `import { route } from "weft-http";
    import { total499 } from "./m499.js";
    export const api = route\`GET /total\`.map(() => total499([]));\n`;
  return { ...Object.fromEntries(times(500, (n) => [`src/m${n}.ts`, module(n)])), "src/main.ts": main };
}

const ROUTES_PER_FILE = 5;

/** `count` routes in files of five, and an index that joins them. */
function splitApp(count, writeFile, writeIndex) {
  const names = times(count / ROUTES_PER_FILE, (n) => `part${n}`);
  const imports = names.map((name) => `import { api as ${name} } from "./${name}.js";\n`).join("");
  const files = names.map((name, n) => [`src/${name}.ts`, writeFile(n * ROUTES_PER_FILE)]);
  return { ...Object.fromEntries(files), "src/api.ts": imports + writeIndex(names) };
}

export function weftFiles(count, withMethods = false) {
  const index = (names) =>
    withMethods
      ? `import { or } from "weft-http";\nexport const api = or(${names});\n`
      : `export const api = ${names.join(" | ")};\n`;
  return splitApp(count, (first) => weftApp(ROUTES_PER_FILE, withMethods, first), index);
}

export function honoFiles(count) {
  const index = (names) => `import { Hono } from "hono";
    export const api = new Hono()${names.map((name) => `.route("/", ${name})`).join("")};\n`;
  return splitApp(count, (first) => honoApp(ROUTES_PER_FILE, first), index);
}

export function honoProject(files) {
  const project = new Project(files, { compilerOptions: { plugins: undefined } });
  for (const name of ["hono", "@hono", "zod"])
    symlinkSync(join(BENCH, "node_modules", name), project.path(`node_modules/${name}`));
  return project;
}

/** A task for `interleave`: the seconds that a command takes, which must succeed. */
export function timed(run) {
  return async () => {
    const began = performance.now();
    const { code, output } = await run();
    assert.equal(code, 0, output);
    return (performance.now() - began) / 1000;
  };
}
