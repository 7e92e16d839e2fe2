// Finds the programs that these tests start.
import { spawnSync } from "node:child_process";
import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";

const INSTALLED = join(import.meta.dirname, "node_modules/.programs");

/**
 * The path of the first of `names` that is on the PATH or in `folders`. Failing that, micromamba installs the
 * package `conda` from conda-forge. Without micromamba it throws, and says what to install.
 */
export function findProgram({ names, debian, conda, folders = [] }) {
  const prefix = join(INSTALLED, conda);
  const searched = [...process.env.PATH.split(delimiter), ...folders, join(prefix, "bin")];
  const find = () => names.flatMap((name) => searched.map((folder) => join(folder, name))).find(existsSync);
  if (find()) return find();

  const create = ["create", "--yes", "--quiet", "--prefix", prefix, "--channel", "conda-forge", conda];
  const { error, stderr } = spawnSync("micromamba", create, { encoding: "utf8" });
  if (find()) return find();
  throw new Error(
    `This test needs ${names.join(" or ")}, which is not on the PATH. Install ` +
      `${debian ? `Debian's package ${debian}, or ` : ""}conda-forge's ${conda}. ${error ? "micromamba would do that, but is missing too." : `micromamba failed:\n${stderr}`}`,
  );
}
