// Bundles the extension into dist/, and packs that as weft-http.vsix.
import { copyFileSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { createVSIX } from "@vscode/vsce";
import { build } from "esbuild";

process.chdir(import.meta.dirname);
const writeJson = (path, value) => writeFileSync(path, JSON.stringify(value, null, 2));
const manifest = JSON.parse(readFileSync("package.json", "utf8"));
const { version } = manifest;
const [{ name: plugin }] = manifest.contributes.typescriptServerPlugins;

rmSync("dist", { recursive: true, force: true });
const { metafile } = await build({
  // tsserver loads a plugin only from a node_modules folder.
  entryPoints: { extension: "src/extension.ts", [`node_modules/${plugin}/index`]: "src/tsserver-plugin.ts" },
  outdir: "dist",
  bundle: true,
  platform: "node",
  target: "node20",
  external: ["vscode"],
  metafile: true,
});
writeJson(`dist/node_modules/${plugin}/package.json`, { name: plugin, version });
writeJson("dist/package.json", {
  ...manifest,
  scripts: undefined,
  devDependencies: undefined,
  dependencies: { [plugin]: version },
});
writeFileSync("dist/.vscodeignore", "");
copyFileSync("README.md", "dist/README.md");
copyFileSync("../LICENSE", "dist/LICENSE");

// The licences of the bundled packages ask that their text goes with them.
const bundled = Object.keys(metafile.inputs).flatMap(
  (path) => /^.*node_modules\/(?:@[^/]+\/)?[^/]+/.exec(path) ?? [],
);
const notices = [...new Set(bundled)].map((folder) => {
  const licence = readdirSync(folder).find((name) => /^licen[cs]e/i.test(name));
  if (!licence) throw new Error(`${folder} is bundled, but has no licence file.`);
  return `${folder}\n\n${readFileSync(join(folder, licence), "utf8")}`;
});
writeFileSync("dist/ThirdPartyNotices.txt", notices.join("\n\n"));

await createVSIX({
  cwd: join(import.meta.dirname, "dist"),
  packagePath: join(import.meta.dirname, "weft-http.vsix"),
  allowMissingRepository: true,
  useYarn: false,
});
