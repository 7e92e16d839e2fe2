// What the install tests share: a copy of this package's sources, and a project that depends on it.
import { cpSync, existsSync, readFileSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import * as assert from "uvu/assert";
import { Project, ROOT, run, temporaryFolder } from "../support/project.mjs";

const { devDependencies } = JSON.parse(readFileSync(join(ROOT, "package.json"), "utf8"));

/** The compiler that this package is developed on, as arguments for `npm install`. */
export const COMPILER = ["typescript", "ts-patch"].map((name) => `${name}@${devDependencies[name]}`);

const SERVER = `
import { header, route, serve } from "weft-http";

const hello = (route\`GET /hello/\${String}\` & header("x-from")).map((name, from) => \`\${from} greets \${name}\`);
export const double = route\`GET /double/{n:int}\`.map((n) => n * 2);

console.log((await serve(hello | double, { port: 0 })).url);
`;

export async function succeed(command, args, cwd) {
  const { code, output } = await run(command, args, cwd);
  assert.is(code, 0, `${command} ${args.join(" ")}\n${output}`);
  return output;
}

/**
 * The files that a clone would have, with uncommitted work included. Packing builds the package, which
 * in the checkout itself would rewrite dist/ under the other tests.
 */
export async function copySources() {
  const copy = temporaryFolder();
  const listed = await succeed("git", ["ls-files", "-z", "--cached", "--others", "--exclude-standard"], ROOT);
  for (const name of listed.split("\0")) {
    if (name && existsSync(join(ROOT, name))) cpSync(join(ROOT, name), join(copy, name));
  }
  return copy;
}

/** A project outside the checkout, with `packages`, and `tools` for development, installed by npm. */
export async function install(packages, tools, files = { "src/server.ts": SERVER }) {
  const devDependencies = Object.fromEntries(tools.map((each) => /^(.+?)@(.*)$/.exec(each).slice(1)));
  const manifest = { private: true, type: "module", devDependencies };
  const project = new Project(
    { "package.json": manifest, ...files },
    { link: false, compilerOptions: { declaration: true } },
  );
  await succeed("npm", ["install", "--prefer-offline", "--no-audit", "--no-fund", ...packages], project.dir);
  return project;
}

/** Gives a project packages that this checkout has installed. Never write to them. */
export function linkFromCheckout(project, ...names) {
  for (const name of names) {
    symlinkSync(join(ROOT, "node_modules", name), project.path(`node_modules/${name}`), "junction");
  }
}

export async function assertServes(project) {
  assert.match(project.read("dist/server.d.ts"), 'double: import("weft-http").Filter<[number]>');
  const { ask, stop } = await project.serve("dist/server.js");
  try {
    assert.is(await ask("/hello/Ada", { headers: { "x-from": "Bob" } }), "200 Bob greets Ada");
    assert.is(await ask("/double/21"), "200 42");
    assert.is(await ask("/double/x"), "404");
  } finally {
    await stop();
  }
}
