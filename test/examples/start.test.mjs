// Runs `npm start` in a copy of the checkout, since it rebuilds what other tests are using.
import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { once } from "node:events";
import { cpSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { test } from "uvu";
import { ROOT, temporaryFolder } from "../support/project.mjs";

/** dist/ comes with its times, so that `tsc -b` finds it up to date. One example keeps the build short. */
const COPIED = [
  ...["package.json", ".npmrc", "tsconfig.json", "tsconfig.base.json"],
  ...["runtime", "transformer", "editor", "scripts", "dist"],
  ...["examples/package.json", "examples/tsconfig.json", "examples/hello.ts"],
];

test("npm start builds the first example and serves it", async () => {
  const cwd = temporaryFolder();
  for (const name of COPIED)
    cpSync(join(ROOT, name), join(cwd, name), { recursive: true, preserveTimestamps: true });
  symlinkSync(join(ROOT, "node_modules"), join(cwd, "node_modules"), "junction");

  // In a process group of its own, so that the server stops with npm.
  const env = { ...process.env, PORT: "0", npm_config_update_notifier: "false" };
  const npm = spawn("npm", ["start"], { cwd, env, detached: true, stdio: ["ignore", "pipe", "inherit"] });
  const closed = once(npm, "close");
  try {
    let output = "";
    let url;
    for await (const line of createInterface({ input: npm.stdout })) {
      output += `${line}\n`;
      url = /^Listening on (\S+)$/.exec(line)?.[1];
      if (url) break;
    }
    assert.ok(url, output);
    const response = await fetch(`${url}/hello/Ada`, { headers: { "user-agent": "test" } });
    assert.equal(await response.text(), "Hello Ada, on test");
  } finally {
    if (npm.exitCode === null) process.kill(-npm.pid);
    npm.stdout.resume();
    await closed;
  }
});

test.run();
