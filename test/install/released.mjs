// Builds the runtime of the first release from this repository's history.
import { readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { build } from "esbuild";
import { ROOT, temporaryFolder } from "../support/project.mjs";
import { succeed } from "./consumer.mjs";

const COMMIT = "fd7b608700f7c924554634128672945bcf02754f";
const SOURCES = ["package.json", "tsconfig.base.json", "runtime", "scripts/link-runtime.mjs"];

/** The path of its tarball, which has no types and no compiler plugin. Needs a clone with history. */
export async function packRelease() {
  const folder = temporaryFolder();
  await succeed("git", ["archive", "--output", join(folder, "sources.tar"), COMMIT, ...SOURCES], ROOT);
  await succeed("tar", ["--extract", "--file", "sources.tar"], folder);
  symlinkSync(join(ROOT, "node_modules"), join(folder, "node_modules"), "junction");
  // Transpiles only. The release's own script then links the modules.
  await build({
    absWorkingDir: folder,
    entryPoints: ["runtime/**/*.ts"],
    outdir: "dist/module",
    target: "es2022",
  });
  await succeed(process.execPath, ["scripts/link-runtime.mjs"], folder);
  return repack(folder, "0.0.1");
}

/** Packs a built copy of this package as `version`. */
export function repack(folder, version) {
  const manifest = join(folder, "package.json");
  writeFileSync(manifest, JSON.stringify({ ...JSON.parse(readFileSync(manifest, "utf8")), version }));
  return archive(folder, ["package.json", "dist"]);
}

/** Packs `names` as npm does, under one top folder, but runs no script of the package. */
export async function archive(folder, names) {
  await succeed(
    "tar",
    ["--create", "--gzip", "--file", "package.tgz", ...names.map((name) => `./${name}`)],
    folder,
  );
  return join(folder, "package.tgz");
}
