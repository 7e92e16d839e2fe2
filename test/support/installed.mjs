// A project that holds the packed tarball, made without the registry. test/install uses npm itself.
import { execFileSync } from "node:child_process";
import { existsSync, mkdirSync, readFileSync, renameSync, symlinkSync } from "node:fs";
import { basename, dirname, join, resolve } from "node:path";
import { NODE_TYPES, Project, ROOT, temporaryFolder, TOOLS } from "./project.mjs";

const { name, version, dependencies } = JSON.parse(readFileSync(join(ROOT, "package.json"), "utf8"));

/** For `packages`: each makes the project's only compiler that version, under the name `typescript`. */
export const COMPILERS = {
  "TypeScript 5": "typescript",
  "TypeScript 7": { name: "typescript", target: "@typescript/native" },
};

let shared = process.env.WEFT_TEST_SHARED;

/** The path of the tarball of dist/ as it is built now. Packing is slow, so the files of one run share it. */
export function packed() {
  shared ??= temporaryFolder();
  const tarball = join(shared, `${name}-${version}.tgz`);
  if (existsSync(tarball)) return tarball;
  const folder = temporaryFolder();
  execFileSync("npm", ["pack", "--ignore-scripts", "--pack-destination", folder], {
    cwd: ROOT,
    stdio: "pipe",
  });
  // Another process may be packing too. A rename is atomic, so neither sees half a file.
  renameSync(join(folder, basename(tarball)), tarball);
  return tarball;
}

/**
 * Like `new Project`, with the tarball unpacked in `node_modules`. Its dependencies and `packages` (by
 * default its compiler) are links into this checkout, so never write to them, as `ts-patch install` would.
 * `{ name, target }` links a package under another name.
 */
export function installedProject(files, { packages, nodeTypes = NODE_TYPES, ...options } = {}) {
  const project = new Project(files, { ...options, link: false });
  const home = project.path("node_modules/weft-http");
  mkdirSync(home, { recursive: true });
  execFileSync("tar", ["--extract", "--file", packed(), "--directory", home, "--strip-components", "1"]);
  packages ??= Object.entries(TOOLS[project.backend].packages).map(([name, target]) => ({ name, target }));
  const nodeTypesLink = { name: "@types/node", target: nodeTypes };
  for (const entry of new Set([...Object.keys(dependencies), nodeTypesLink, ...packages])) {
    const { name, target } = typeof entry === "string" ? { name: entry, target: entry } : entry;
    const link = project.path(`node_modules/${name}`);
    mkdirSync(dirname(link), { recursive: true });
    symlinkSync(resolve(ROOT, "node_modules", target), link, "junction");
  }
  return project;
}
