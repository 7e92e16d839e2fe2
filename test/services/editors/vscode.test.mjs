// Packs the extension, installs it in code-server, and uses the editor's window through Chromium.
import assert from "node:assert/strict";
import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { delimiter, dirname, join } from "node:path";
import { createInterface } from "node:readline";
import { setTimeout } from "node:timers/promises";
import { isDeepStrictEqual } from "node:util";
import { test } from "uvu";
import { withBrowser } from "../../support/browser.mjs";
import { ROOT, temporaryFolder } from "../../support/project.mjs";
import { findProgram } from "../programs.mjs";
import { sampleProject } from "./sample.mjs";

const TIMEOUT_MS = 90_000;
const program = findProgram({ names: ["code-server"], conda: "code-server" });

async function startCodeServer() {
  execFileSync("npm", ["run", "pack:vscode"], { cwd: ROOT, stdio: "pipe" });
  const home = temporaryFolder();
  // An empty gallery keeps it from calling the extension registry.
  const env = { ...process.env, XDG_CONFIG_HOME: home, XDG_DATA_HOME: home, EXTENSIONS_GALLERY: "{}" };
  // conda-forge puts the Node that it needs beside it. On Node 20 no extension starts.
  env.PATH = dirname(program) + delimiter + env.PATH;
  execFileSync(program, ["--install-extension", join(ROOT, "vscode/weft-http.vsix")], { env, stdio: "pipe" });
  const flags = ["--auth=none", "--bind-addr=127.0.0.1:0", "--disable-telemetry", "--disable-update-check"];
  const child = spawn(program, flags, { env, stdio: ["ignore", "pipe", "inherit"], detached: true });
  const exited = once(child, "exit");
  // The whole group, since its extension hosts outlive it.
  const stop = () => (process.kill(-child.pid), exited);
  for await (const line of createInterface(child.stdout)) {
    const url = /listening on (http:\S+)/.exec(line)?.[1];
    if (url) return (child.stdout.resume(), { url, stop });
  }
  throw new Error("code-server ended before it listened.");
}

/** Waits until `read` gives `expected`. */
async function eventually(read, expected) {
  const end = Date.now() + TIMEOUT_MS;
  let actual;
  while (!isDeepStrictEqual((actual = await read()), expected) && Date.now() < end) await setTimeout(200);
  assert.deepEqual(actual, expected);
}

async function runCommand(page, name) {
  await page.keyboard.press("F1");
  await page.locator(".quick-input-box input").fill(`>${name}`);
  await page.locator(".quick-input-list .monaco-list-row", { hasText: name }).first().click();
}

/** Asks anew each time: while the built-in support starts, it adds a row that begins with "(loading...)". */
async function hover(page) {
  await page.keyboard.press("Escape");
  await runCommand(page, "Show or Focus Hover");
  const rows = page.locator(".monaco-hover:visible .hover-row");
  await rows.filter({ hasText: "agent" }).first().waitFor();
  await page
    .locator(".monaco-hover:visible .hover-row", { hasText: /^Loading/ })
    .waitFor({ state: "hidden" });
  return (await rows.allInnerTexts()).map((text) => text.trim());
}

/** The rows of the Problems view, as "line:code". */
async function problems(page) {
  const rows = await page.locator(".part.panel .monaco-list-row").allTextContents();
  return rows.flatMap((row) => {
    const [, code, line] = /(\d+)\)?\s*\[Ln (\d+)/.exec(row) ?? [];
    return code ? `${line}:${code}` : [];
  });
}

test("VS Code shows a real error once, none on an operator, and one hover, once the user agrees", async () => {
  const project = sampleProject({
    ".vscode/settings.json": {
      "typescript.disableAutomaticTypeAcquisition": true,
      "js/ts.experimental.useTsgo": true,
    },
  });
  const settings = () => JSON.parse(project.read(".vscode/settings.json"));
  const { url, stop } = await startCodeServer();
  try {
    await withBrowser(async ({ context }) => {
      context.setDefaultTimeout(TIMEOUT_MS);
      const page = await context.newPage();
      await page.goto(`${url}?folder=${project.dir}`);
      await page.getByRole("button", { name: /Yes, I trust/ }).click();
      await page.getByRole("treeitem", { name: "src", exact: true }).click();
      await page.getByRole("treeitem", { name: "api.ts" }).dblclick();
      await page.locator(".view-line", { hasText: "wrong" }).waitFor();
      await runCommand(page, "Focus on Problems View");

      // Until the user agrees, the built-in support has the file, and misreads it.
      await eventually(async () => (await problems(page)).includes("3:2362"), true);
      assert.equal(settings()["weft-http.enable"], undefined);
      await runCommand(page, "Show Notifications");
      await page.getByRole("button", { name: "Enable", exact: true }).click();
      await eventually(() => problems(page), ["5:2322"]);
      assert.equal(settings()["weft-http.enable"], true);

      await runCommand(page, "Show Notifications");
      await page.getByRole("button", { name: "Turn off in this workspace" }).click();
      await eventually(() => settings()["js/ts.experimental.useTsgo"], false);

      // In a new window, both servers start at once.
      await page.reload();
      await page.locator(".view-line", { hasText: "wrong" }).waitFor();
      await runCommand(page, "Focus on Problems View");
      await eventually(() => problems(page), ["5:2322"]);
      await page
        .locator(".view-line span span", { hasText: /^\s*agent\s*$/ })
        .first()
        .click();
      // Twice in a row, since a second row may come later than the first.
      const twice = async () => [...(await hover(page)), ...(await hover(page))];
      await eventually(twice, Array(2).fill("(parameter) agent: string"));
      assert.deepEqual(await problems(page), ["5:2322"]);

      await page.keyboard.press("Escape");
      await page.keyboard.press("F2");
      await page.locator("input.rename-input").fill("who");
      await page.keyboard.press("Enter");
      await page.locator(".view-line", { hasText: /\(id,\swho\)\s=>\swho\.repeat/ }).waitFor();

      project.write({ ".vscode/settings.json": { ...settings(), "weft-http.enable": false } });
      await eventually(async () => (await problems(page)).includes("3:2362"), true);
    });
  } finally {
    await stop();
  }
});

test.run();
