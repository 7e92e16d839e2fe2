// Installs this folder's packages, unless they were already installed from the same lock file.
import { spawnSync } from "node:child_process";
import { copyFileSync, existsSync, readFileSync } from "node:fs";
import { join } from "node:path";

const lock = join(import.meta.dirname, "package-lock.json");
const installed = join(import.meta.dirname, "node_modules/.installed-lock.json");

if (!existsSync(installed) || !readFileSync(installed).equals(readFileSync(lock))) {
  const options = { cwd: import.meta.dirname, stdio: "inherit", shell: true };
  if (spawnSync("npm ci --ignore-scripts --no-audit --no-fund", options).status !== 0) {
    console.error(
      "The packages in test/services/package.json could not be installed. See npm's error above.",
    );
    process.exit(1);
  }
  copyFileSync(lock, installed);
}
