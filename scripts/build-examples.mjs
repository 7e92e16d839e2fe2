// Builds examples/ as a user's project is built: with this package under its own name. tspc builds
// them into dist/, and `weft-http build` on TypeScript 7 into dist-ts7/. WEFT_BACKEND=ts5 or ts7 selects one.
import { spawnSync } from "node:child_process";
import { mkdirSync, rmSync, symlinkSync } from "node:fs";
import { join } from "node:path";

const root = join(import.meta.dirname, "..");
const examples = join(root, "examples");
const link = join(examples, "node_modules", "weft-http");

mkdirSync(join(link, ".."), { recursive: true });
rmSync(link, { force: true });
symlinkSync(root, link, "junction");

const BUILDS = {
  ts5: { outDir: "dist", command: [join(root, "node_modules/ts-patch/bin/tspc.js")] },
  ts7: { outDir: "dist-ts7", command: [join(root, "dist/transformer/hosts/cli/index.js"), "build"] },
};

for (const backend of process.env.WEFT_BACKEND ? [process.env.WEFT_BACKEND] : Object.keys(BUILDS)) {
  const { outDir, command } = BUILDS[backend];
  rmSync(join(examples, outDir), { recursive: true, force: true });
  const options = { cwd: examples, stdio: "inherit" };
  const { status } = spawnSync(process.execPath, [...command, "--outDir", outDir], options);
  if (status !== 0) process.exit(status ?? 1);
}
