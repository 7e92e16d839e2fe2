// Makes a user's project in the OS temp folder, and builds and runs it with the real tools.
import { execFile, spawn } from "node:child_process";
import { once } from "node:events";
import * as fs from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { createInterface } from "node:readline";
import { BACKEND } from "./backend.mjs";

export const ROOT = join(import.meta.dirname, "../..");
export const PLUGIN = {
  name: "weft-http/editor",
  transform: "weft-http/transformer",
  transformProgram: true,
};

/** For `src/expect.ts`: `expectType<Filter<[]>>()(value)` compiles only if that is exactly the type. */
export const EXPECT_TYPE = `
type Same<A, B> = (<T>() => T extends A ? 1 : 2) extends <T>() => T extends B ? 1 : 2 ? true : false;
export const expectType =
  <Wanted>() =>
  <Found>(value: Found, ..._proof: Same<Found, Wanted> extends true ? [] : [wanted: Wanted]): Found => value;
`;

const COMMAND_TIMEOUT_MS = 300_000;

/** For each back end, the packages of this checkout that a project gets, by their names there, and how it is built. */
export const TOOLS = {
  ts5: {
    packages: { typescript: "typescript", "ts-patch": "ts-patch" },
    command: ["node_modules/ts-patch/bin/tspc.js"],
  },
  ts7: {
    packages: { typescript: "@typescript/native" },
    command: ["node_modules/weft-http/dist/transformer/hosts/cli/index.js", "build"],
  },
};

export const NODE_TYPES = join(ROOT, "node_modules/@types/node");

const folders = [];
process.on("exit", () => folders.forEach((folder) => fs.rmSync(folder, { recursive: true, force: true })));

/** A folder that is removed when the test file ends. */
export function temporaryFolder() {
  const folder = fs.realpathSync(fs.mkdtempSync(join(tmpdir(), "weft-test-")));
  folders.push(folder);
  return folder;
}

/** Runs a command to its end. Gives `{ code, output }`, and does not throw where it fails. */
export function run(command, args, cwd) {
  return new Promise((resolve) => {
    const options = { cwd, timeout: COMMAND_TIMEOUT_MS, maxBuffer: 64 * 1024 * 1024 };
    execFile(command, args, options, (error, stdout, stderr) => {
      resolve({ code: error ? (error.code ?? error.signal) : 0, output: stdout + stderr });
    });
  });
}

/** A tsconfig.json that builds `src` into `dist` with the plugin. */
export function tsconfig(compilerOptions = {}, rest = {}) {
  const defaults = {
    target: "es2022",
    lib: ["es2023"],
    module: "node16",
    types: ["node"],
    strict: true,
    skipLibCheck: true,
    rootDir: "src",
    outDir: "dist",
    plugins: [PLUGIN],
  };
  return { compilerOptions: { ...defaults, ...compilerOptions }, include: ["src"], ...rest };
}

/** The errors in a compiler's output, as `{ file, line, column, code, message }`. */
export function parseErrors(output) {
  const pattern = /^(?:(.+)\((\d+),(\d+)\): )?error TS(\d+): (.*(?:\r?\n +.*)*)/gm;
  return [...output.matchAll(pattern)].map(([, file, line, column, code, message]) => {
    return { file, line: Number(line), column: Number(column), code: Number(code), message };
  });
}

export class Project {
  dir = temporaryFolder();

  /**
   * `files` maps paths to text, or to values to write as JSON. This checkout and the compiler of `backend` are
   * linked into `node_modules`, unless `link` is false. So is the folder `nodeTypes`, as @types/node.
   */
  constructor(
    files,
    { compilerOptions, type = "module", link = true, backend = BACKEND, nodeTypes = NODE_TYPES } = {},
  ) {
    this.backend = backend;
    this.write({
      "package.json": { private: true, type },
      "tsconfig.json": tsconfig(compilerOptions),
      ...files,
    });
    if (!link) return;
    fs.mkdirSync(this.path("node_modules/@types"), { recursive: true });
    fs.symlinkSync(nodeTypes, this.path("node_modules/@types/node"), "junction");
    fs.symlinkSync(ROOT, this.path("node_modules/weft-http"), "junction");
    for (const [name, source] of Object.entries(TOOLS[backend].packages)) {
      fs.symlinkSync(join(ROOT, "node_modules", source), this.path(`node_modules/${name}`), "junction");
    }
  }

  path(name) {
    return join(this.dir, name);
  }

  write(files) {
    for (const [name, content] of Object.entries(files)) {
      fs.mkdirSync(dirname(this.path(name)), { recursive: true });
      fs.writeFileSync(
        this.path(name),
        typeof content === "string" ? content : JSON.stringify(content, null, 2),
      );
    }
  }

  read(name) {
    return fs.readFileSync(this.path(name), "utf8");
  }

  has(name) {
    return fs.existsSync(this.path(name));
  }

  /** Every file under a folder, by its path there. */
  readAll(folder) {
    const names = fs.readdirSync(this.path(folder), { recursive: true }).sort();
    const files = names.filter((name) => fs.statSync(this.path(join(folder, name))).isFile());
    return Object.fromEntries(files.map((name) => [name, this.read(join(folder, name))]));
  }

  node(...args) {
    return run(process.execPath, args, this.dir);
  }

  /** Builds with `tspc` on TypeScript 5, and with `weft-http build` on 7. Gives `{ code, output, errors }`. */
  compile(...args) {
    return this.#compile(...TOOLS[this.backend].command, ...args);
  }

  /** Starts the same build in watch mode. See `start`. */
  watch() {
    return this.start(...TOOLS[this.backend].command, "--watch", "--preserveWatchOutput");
  }

  /** Builds through ts-patch. */
  tspc(...args) {
    return this.#compile(...TOOLS.ts5.command, ...args);
  }

  /** Builds with the project's `tsc`, which ignores the plugin until `ts-patch install` has been run. */
  tsc(...args) {
    return this.#compile("node_modules/typescript/bin/tsc", ...args);
  }

  async #compile(...args) {
    const result = await this.node(...args);
    return { ...result, errors: parseErrors(result.output) };
  }

  /** Compiles, and throws unless that succeeds in silence. */
  async build(...args) {
    const { code, output } = await this.compile(...args);
    if (code !== 0 || output !== "") throw new Error(`The build ended with ${code}:\n${output}`);
  }

  /** Starts Node. `until(pattern)` gives its output up to the next line that matches. */
  start(...args) {
    return this.#start(process.execPath, args);
  }

  #start(node, args) {
    const child = spawn(node, args, { cwd: this.dir, stdio: ["ignore", "pipe", "inherit"] });
    const kill = () => child.kill();
    process.on("exit", kill);
    const closed = once(child, "close").then(() => process.off("exit", kill));
    const lines = createInterface({ input: child.stdout })[Symbol.asyncIterator]();
    return {
      async until(pattern) {
        const timer = setTimeout(kill, COMMAND_TIMEOUT_MS / 5);
        try {
          let output = "";
          for (let line = await lines.next(); !line.done; line = await lines.next()) {
            output += `${line.value}\n`;
            if (pattern.test(line.value)) return output;
          }
          throw new Error(`The process ended before it printed ${pattern}:\n${output}`);
        } finally {
          clearTimeout(timer);
        }
      },
      async stop() {
        kill();
        await closed;
      },
    };
  }

  /** Starts a script that prints its server's URL. `ask(path, init)` gives "status body". */
  async serve(script, node = process.execPath) {
    const { until, stop } = this.#start(node, [script]);
    const [url] = /http:\/\/127\.0\.0\.1:\d+/.exec(await until(/http:\/\/127\.0\.0\.1:\d+/));
    async function ask(path, init) {
      const response = await fetch(url + path, init);
      const body = await response.text();
      return response.ok ? `${response.status} ${body}` : String(response.status);
    }
    return { url, ask, stop };
  }
}
