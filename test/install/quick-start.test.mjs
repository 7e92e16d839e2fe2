// Follows the README's quick start in an empty folder, with the packed package and the latest TypeScript.
import assert from "node:assert/strict";
import { once } from "node:events";
import { cpSync, readFileSync, rmSync } from "node:fs";
import { createServer } from "node:net";
import { basename, join } from "node:path";
import { test } from "uvu";
import { packed } from "../support/installed.mjs";
import { Project, ROOT, run } from "../support/project.mjs";
import { succeed } from "./consumer.mjs";

Object.assign(process.env, { npm_config_audit: "false", npm_config_fund: "false" });

async function freePort() {
  const server = createServer().listen(0, "127.0.0.1");
  await once(server, "listening");
  const { port } = server.address();
  await once(server.close(), "close");
  return port;
}

const page = (name) => readFileSync(join(ROOT, name), "utf8");
const blocks = (text, language) =>
  [...text.matchAll(new RegExp(`^\`\`\`${language}\n(.*?)^\`\`\``, "gms"))].map(([, code]) => code);

const project = new Project({}, { link: false });
for (const name of ["package.json", "tsconfig.json"]) rmSync(project.path(name));
cpSync(packed(), project.path(basename(packed())));

test("the README's commands serve its first route, with only TypeScript 7 installed", async () => {
  // The port is the one thing that differs from the README, since 3030 may be in use.
  const readme = page("README.md").replaceAll("3030", await freePort());
  const section = readme.slice(readme.indexOf("## In your own project"));
  const commands = blocks(section, "sh")[0].trim().split("\n");
  const [, script] = /^node (\S+)/.exec(commands.pop());
  for (const command of commands) {
    const file = /^# Save the program above as (\S+\.ts)/.exec(command)?.[1];
    if (file) project.write({ [file]: blocks(readme, "ts")[0] });
    else await succeed("sh", ["-c", command], project.dir);
  }

  const { packages } = JSON.parse(project.read("package-lock.json"));
  const compilers = Object.entries(packages)
    .filter(([path, { name = path }]) => /(?:^|\/)(?:typescript6?|ts-patch)$/.test(name))
    .map(([path, { version }]) => [path, parseInt(version) >= 7]);
  assert.deepEqual(compilers, [["node_modules/typescript", true]]);

  const [, curl, answer] = /^\$ (curl .*)\n(.*)$/m.exec(section);
  const server = project.start(script);
  try {
    const patiently = "--silent --retry 30 --retry-delay 1 --retry-connrefused";
    assert.equal(await succeed("sh", ["-c", `${curl} ${patiently}`]), answer);
  } finally {
    await server.stop();
  }
});

test("plain tsc gives the errors that the docs show, and so does the program that it emits", async () => {
  const compiled = await run(project.path("node_modules/.bin/tsc"), [], project.dir);
  const started = await project.node("dist/main.js");
  assert.deepEqual([compiled.code > 0, started.code], [true, 1]);
  const lines = blocks(page("docs/guides/faq.md"), "text").flatMap(
    (block) => block.match(/^error\b.*/gim) ?? [],
  );
  assert.ok(lines.length >= 3);
  for (const line of lines) assert.ok((compiled.output + started.output).includes(line), line);
});

test.run();
