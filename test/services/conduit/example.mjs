// Builds, starts and calls examples/conduit.
import assert from "node:assert/strict";
import { symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import Ajv from "ajv/dist/2020.js";
import addFormats from "ajv-formats";
import { start } from "../../support/process.mjs";
import { ROOT, run, temporaryFolder } from "../../support/project.mjs";

export const CONDUIT = join(ROOT, "examples/conduit");
export const CLI = join(ROOT, "dist/transformer/hosts/cli/index.js");

/** Type-checks and compiles the example. Test files run side by side, so each gets a folder of its own. */
export async function build() {
  const folder = temporaryFolder();
  symlinkSync(join(CONDUIT, "node_modules"), join(folder, "node_modules"), "junction");
  writeFileSync(join(folder, "package.json"), '{ "type": "module" }');
  assert.deepEqual(await run(process.execPath, [CLI, "build", "--outDir", folder], CONDUIT), {
    code: 0,
    output: "",
  });
  return join(folder, "main.js");
}

/** The variables that the example reads, so that none comes from the shell that runs the tests. */
export const environment = (url) => ({
  HOST: "127.0.0.1",
  PORT: "0",
  DATABASE_URL: url ?? "",
  JWT_SECRET: url ? "a secret for tests, of 32 bytes or more" : "",
});

/** The URL that a started process prints. PGlite can take longer to start than `launch` waits. */
export function listening({ child, closed, output }) {
  return new Promise((resolve, reject) => {
    const timer = setTimeout(() => child.kill(), 120_000).unref();
    const look = () => {
      const url = /Listening on (\S+)\n/.exec(output())?.[1];
      if (!url) return;
      clearTimeout(timer);
      resolve(url);
    };
    child.stdout.on("data", look);
    look();
    closed.then(() => reject(new Error(`The example did not start:\n${output()}`)));
  });
}

/**
 * Starts the example, on the embedded database unless `url` is given. `call("GET /tags", user, body)` gives
 * `{ status, headers, body }`, and fails if the reply holds a hash or is not as the document says.
 */
export async function startConduit(main, url) {
  const server = start(process.execPath, [main], { env: environment(url) });
  server.url = await listening(server);
  const document = await (await fetch(`${server.url}/openapi.json`)).json();
  const ajv = addFormats(new Ajv({ strict: false })).addSchema(document, "api");
  const succeeded = new Set();

  function checkAgainstDocument(method, path, status, body) {
    const template = Object.keys(document.paths).find((each) =>
      new RegExp(`^${each.replace(/{\w+}/g, "[^/]+")}$`).test(path),
    );
    const operation = document.paths[template]?.[method];
    if (!operation) return assert.ok(status === 404 || status === 405);
    assert.ok(operation.responses[status], `${method} ${template} does not list ${status}`);
    if (status < 300) succeeded.add(`${method} ${template}`);
    if (status === 204) return assert.equal(body, undefined);
    const pointer = [
      "paths",
      template,
      method,
      "responses",
      `${status}`,
      "content",
      "application/json",
      "schema",
    ];
    const validate = ajv.getSchema(
      `api#/${pointer.map((key) => encodeURIComponent(key.replaceAll("/", "~1"))).join("/")}`,
    );
    assert.ok(validate(body), ajv.errorsText(validate.errors));
  }

  async function call(line, user, sent) {
    const [method, path] = line.split(" ");
    const target = new URL(`/api${path}`, server.url);
    const response = await fetch(target, {
      method,
      headers: { "content-type": "application/json", ...(user && { authorization: `Token ${user.token}` }) },
      body: typeof sent === "string" ? sent : JSON.stringify(sent),
    });
    const text = await response.text();
    assert.doesNotMatch(text, /scrypt|password_?hash|[0-9a-f]{64}/i);
    const body = text ? JSON.parse(text) : undefined;
    checkAgainstDocument(method.toLowerCase(), target.pathname, response.status, body);
    return { status: response.status, headers: response.headers, body };
  }
  return { ...server, document, call, succeeded };
}
