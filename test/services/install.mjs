// Installs the packages of this folder and of examples/conduit, unless they are already there from the same lock file.
import { spawnSync } from "node:child_process";
import { copyFileSync, existsSync, mkdirSync, readFileSync, symlinkSync } from "node:fs";
import { join } from "node:path";

for (const folder of [import.meta.dirname, join(import.meta.dirname, "../../examples/conduit")]) {
  const lock = join(folder, "package-lock.json");
  const installed = join(folder, "node_modules/.installed-lock.json");
  if (existsSync(installed) && readFileSync(installed).equals(readFileSync(lock))) continue;

  const options = { cwd: folder, stdio: "inherit", shell: true };
  if (spawnSync("npm ci --ignore-scripts --no-audit --no-fund", options).status !== 0) {
    console.error(`The packages of ${folder} could not be installed. See npm's error above.`);
    process.exit(1);
  }
  copyFileSync(lock, installed);
}

// Makes "weft-http" name this checkout. A link to the whole checkout would contain itself.
const root = join(import.meta.dirname, "../..");
const home = join(import.meta.dirname, "node_modules/weft-http");
mkdirSync(home, { recursive: true });
mkdirSync(join(root, "dist"), { recursive: true });
copyFileSync(join(root, "package.json"), join(home, "package.json"));
if (!existsSync(join(home, "dist"))) symlinkSync(join(root, "dist"), join(home, "dist"), "junction");
