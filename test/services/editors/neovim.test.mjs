// Runs Neovim headless, set up as the manual says.
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "uvu";
import { ROOT, temporaryFolder } from "../../support/project.mjs";
import { findProgram } from "../programs.mjs";
import { FILE, sampleProject } from "./sample.mjs";

const nvim = findProgram({ names: ["nvim"], debian: "neovim (0.11 or later)", conda: "nvim" });
const [, snippet] = /^```lua\n(.*?)^```/ms.exec(readFileSync(join(ROOT, "docs/guides/editor.md"), "utf8"));

test("with the manual's snippet, Neovim shows only real errors, and a handler's types", () => {
  const project = sampleProject({ ".nvim.lua": snippet });
  const home = temporaryFolder();
  const folders = ["CONFIG", "DATA", "STATE", "CACHE"].map((kind) => [`XDG_${kind}_HOME`, home]);
  const script = JSON.stringify(join(import.meta.dirname, "neovim.lua"));
  const afterStart = `autocmd VimEnter * lua vim.schedule(function() dofile(${script}) end)`;
  // `-u` stands in for `exrc`, which would ask whether to trust the file.
  execFileSync(nvim, ["--headless", "-n", "-u", ".nvim.lua", "-c", afterStart, FILE], {
    cwd: project.dir,
    env: { ...process.env, ...Object.fromEntries(folders) },
    stdio: "pipe",
    timeout: 200_000,
  });
  const { opened, hover, edited } = JSON.parse(project.read("seen.json"));
  assert.deepEqual(opened, [{ line: 5, column: 14, code: 2322 }]);
  assert.match(hover, /\(parameter\) agent: string/);
  assert.deepEqual(edited, [{ line: 5, column: 35, code: 77001 }]);
});

test.run();
