// A project that has one compiler installed as `typescript`, and no ts-patch.
import { spawn } from "node:child_process";
import { once } from "node:events";
import * as fs from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { suite } from "uvu";
import * as assert from "uvu/assert";
import { Project, ROOT, run, tsconfig } from "../../../support/project.mjs";

export const CLI = join(ROOT, "dist/transformer/hosts/cli/index.js");
/** The binary of TypeScript 7, which its `tsc` script only starts. */
export const NATIVE_TSC = join(
  ROOT,
  `node_modules/@typescript/typescript-${process.platform}-${process.arch}/lib/tsc`,
);
const COMPILERS = { 5: "typescript", 7: "@typescript/native" };
const PATIENCE_MS = 30_000;

/** For code that uses neither the framework nor Node, and so compiles quickly. */
export const PLAIN = { lib: ["es5"], types: [], plugins: undefined };

/** A validator whose type is two imports away. */
export const API = {
  "src/name.ts": "export type Name = string;",
  "src/user.ts": `import type { Name } from "./name.js";\nexport interface User { name: Name }`,
  "src/api.ts": `import { body, route, schema } from "weft-http";
import type { User } from "./user.js";
export const user = schema<User>();
export const api = (route\`POST /users\` & body.json<User>()).map(({ name }) => ({ name }));`,
  "src/other.ts": "export const other = 1;",
};

export class Workspace extends Project {
  constructor(version, files, compilerOptions) {
    super(
      { "tsconfig.json": tsconfig({ plugins: undefined, ...compilerOptions }), ...files },
      { link: false },
    );
    this.version = version;
    this.link("weft-http", ROOT);
    this.link("typescript", join(ROOT, "node_modules", COMPILERS[version]));
    this.link("@types/node", join(ROOT, "node_modules/@types/node"));
  }

  link(name, target) {
    fs.mkdirSync(this.path(`node_modules/${name}/..`), { recursive: true });
    fs.symlinkSync(target, this.path(`node_modules/${name}`), "junction");
  }

  remove(name) {
    fs.rmSync(this.path(name), { recursive: true });
  }

  tsc(...args) {
    return this.version === 7 ? run(NATIVE_TSC, args, this.dir) : super.tsc(...args);
  }

  weft(...args) {
    return this.node(CLI, ...args);
  }

  /** Runs a command that must succeed, and gives its output. */
  async succeed(...args) {
    const { code, output } = await this.weft(...args);
    assert.is(code, 0, output);
    return output;
  }

  /** Builds, and gives the names of the files that were written, without the cache. */
  async emitted(...args) {
    const output = await this.succeed("build", ...args, "--listEmittedFiles");
    const names = [...output.matchAll(/^TSFILE: .*\/(.*)$/gm)].map(([, name]) => name);
    return names.filter((name) => !name.endsWith(".tsbuildinfo")).sort();
  }

  /** Whether the built `user` schema takes this name. */
  async accepts(name, module = "./dist/api.js") {
    const script = `const { user } = await import("${module}");
      console.log(!user["~standard"].validate({ name: ${JSON.stringify(name)} }).issues)`;
    const { code, output } = await this.node("--input-type=module", "-e", script);
    assert.is(code, 0, output);
    return JSON.parse(output);
  }

  /** Every file but those in node_modules, with its text. */
  snapshot() {
    const entries = fs
      .readdirSync(this.dir, { withFileTypes: true })
      .filter(({ name }) => name !== "node_modules");
    return Object.fromEntries(
      entries.map((entry) => [entry.name, entry.isFile() ? this.read(entry.name) : this.readAll(entry.name)]),
    );
  }

  /** Starts a command, to be stopped with `stop`. `round()` gives the output of the next round of watch mode. */
  launch(program, ...args) {
    const [command, ...rest] = program === CLI ? [process.execPath, CLI, ...args] : [program, ...args];
    const child = spawn(command, rest, { cwd: this.dir, stdio: ["ignore", "pipe", "pipe"] });
    const exited = once(child, "close");
    let output = "";
    for (const stream of [child.stdout, child.stderr]) stream.on("data", (chunk) => (output += chunk));
    return {
      child,
      result: async () => ({ code: (await exited)[0], output }),
      async round() {
        const [text] = await eventually(
          () => /^[^]*?Watching for file changes\.\r?\n/.exec(output),
          () => output,
        );
        output = output.slice(text.length);
        return text;
      },
      async stop(signal) {
        child.kill(signal);
        await exited;
      },
    };
  }
}

/** Waits until `find` gives something. */
export async function eventually(find, describe = () => String(find)) {
  for (const end = Date.now() + PATIENCE_MS; Date.now() < end; await sleep(5)) {
    const found = find();
    if (found) return found;
  }
  throw new Error(`Gave up waiting: ${describe()}`);
}

/** Runs the same cases on each back end. `only7` is for those that are too slow on 5, or do not apply there. */
export function onBothCompilers(define) {
  for (const version of [5, 7]) {
    const test = suite(`TypeScript ${version}`);
    define({ test, only7: version === 7 ? test : () => undefined, version });
    test.run();
  }
}
