// Headless Chromium, for the tests in test/browser.
import { existsSync } from "node:fs";
import { chromium } from "playwright-core";

const executablePath = process.env.CHROMIUM_PATH || "/usr/bin/chromium";

/** Keeps the browser from reaching anything but the loopback servers of the tests. */
const OFFLINE = [
  "--disable-background-networking",
  "--disable-component-update",
  "--no-proxy-server",
  "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
];

async function launch() {
  if (!existsSync(executablePath)) {
    throw new Error(
      `The browser tests need Chromium, and there is none at ${executablePath}. ` +
        "Install it (on Debian, apt-get install chromium), or set CHROMIUM_PATH to its executable.",
    );
  }
  return chromium.launch({ executablePath, args: OFFLINE });
}

let shared;

/** Makes the tests of one file use one browser. Each still has its own cookies and cache. */
export function shareBrowser(test) {
  test.before(async () => void (shared = await launch()));
  test.after(() => shared?.close());
}

/**
 * Runs a browser for as long as `use` runs. `open(url)` gives a Playwright page in a new tab; the tabs share
 * their cookies. An uncaught error in any page fails the test.
 */
export async function withBrowser(use) {
  const browser = shared ?? (await launch());
  let context;
  try {
    context = await browser.newContext();
    const uncaught = [];
    context.on("weberror", (event) => uncaught.push(event.error()));
    async function open(url) {
      const page = await context.newPage();
      await page.goto(url);
      return page;
    }
    const result = await use({ open, context });
    if (uncaught.length > 0) throw uncaught[0];
    return result;
  } finally {
    await (shared ? context : browser)?.close();
  }
}
