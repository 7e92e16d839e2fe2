// Keeps the README and docs/ from going stale.
import assert from "node:assert/strict";
import { once } from "node:events";
import { existsSync, readdirSync, readFileSync, symlinkSync } from "node:fs";
import { dirname, join, relative } from "node:path";
import { pathToFileURL } from "node:url";
import { test } from "uvu";
import { ask, send } from "../support/http.mjs";
import { PLUGIN, Project, ROOT, run } from "../support/project.mjs";

const pages = [
  "README.md",
  ...readdirSync(join(ROOT, "docs"), { recursive: true }).map((name) => `docs/${name}`),
]
  .filter((name) => name.endsWith(".md"))
  .map((name) => ({ name, text: readFileSync(join(ROOT, name), "utf8") }));

/** Each `ts` block is a module. One that starts with `// folder/name.ts` has that path, so others can import it. */
const blocks = pages.flatMap(({ name, text }) =>
  [...text.matchAll(/^```ts\n(.*?)^```/gms)].map(({ 1: code, index }) => {
    const path = /^\/\/ (\S+\.ts)\n/.exec(code)?.[1] ?? `line-${text.slice(0, index).split("\n").length}.ts`;
    return [`src/${name}/${path}`, `${code}\nexport {};\n`];
  }),
);

const semantics = pages.find(({ name }) => name === "docs/semantics.md").text;
const [, sampleFilter, sampleBody, sampleError] =
  /the response of `(.*?)` to `(.*?)`:\s+```json(.*?)```/s.exec(semantics);

const project = new Project({
  ...Object.fromEntries(blocks),
  "src/sample.ts": `import { body } from "weft-http";\nexport const api = ${sampleFilter};`,
});
const load = (name) => import(pathToFileURL(project.path(`dist/${name}.js`)).href);
for (const name of [
  "zod",
  "express",
  "@types/express",
  "@opentelemetry",
  "vitest",
  "openapi-fetch",
  "serverless-http",
]) {
  symlinkSync(join(ROOT, "node_modules", name), project.path(`node_modules/${name}`), "junction");
}

/** Runs the command that docs/guides/client.md shows. Its other blocks import the result. */
async function generateClientTypes() {
  const { text } = pages.find(({ name }) => name === "docs/guides/client.md");
  const [, args, module, out] = /^npx weft-http (client (\S+) --out (\S+))$/m.exec(text);
  const server = new Project(
    { [module]: project.read(`src/docs/guides/client.md/${module}`) },
    { backend: "ts7" },
  );
  const { code, output } = await server.node(
    join(ROOT, "dist/transformer/hosts/cli/index.js"),
    ...args.split(" "),
  );
  assert.equal(code, 0, output);
  // As a source file, since `skipLibCheck` would hide errors in a declaration file.
  project.write({ [`src/docs/guides/client.md/${out.replace(".d.ts", ".ts")}`]: server.read(out) });
}

test("every TypeScript block compiles", async () => {
  await generateClientTypes();
  assert.ok(blocks.length > 1);
  await project.build();
});

test("the README shows the calls that the plugin really emits", () => {
  const squeeze = (code) => code.replace(/\s+|,(?=\s*\))/g, "");
  const [, shown] = /^```js\n(.*?)^```/ms.exec(pages[0].text);
  const emitted = project.read(blocks[0][0].replace(/^src/, "dist").replace(/ts$/, "js"));
  for (const statement of shown.split(";\n"))
    assert.ok(squeeze(emitted).includes(squeeze(statement)), statement);
});

test("the tutorial's server gives the answers that it shows", async () => {
  const { text } = pages.find(({ name }) => name === "docs/tutorial.md");
  const exchanges = [...text.matchAll(/^\$ (curl .*)\n(.*)$/gm)];
  assert.ok(exchanges.length > 0);
  process.env.PORT = "0";
  const { url, ask: askServer, stop } = await project.serve("dist/docs/tutorial.md/src/main.js");
  try {
    for (const [, command, answer] of exchanges) {
      const asked = `${command.replace("http://127.0.0.1:3030", url)} --silent`;
      assert.equal((await run("sh", ["-c", asked])).output, answer);
    }
    assert.match(await askServer("/openapi.json"), /"summary":"Add a todo"/);
  } finally {
    await stop();
  }
});

test("the client's test passes", () => load("docs/guides/client.md/test/books"));

test("the tests of the tutorial and the testing guide pass in Vitest", async () => {
  const files = ["dist/docs/tutorial.md/test/todos.test.js", "dist/docs/guides/testing.md/divide.test.js"];
  // They are already compiled, and Node loads the linked package faster than Vite would.
  const options = { include: files, pool: "threads", isolate: false, maxWorkers: 1 };
  project.write({
    "vitest.config.js": `export default { test: { ...${JSON.stringify(options)}, server: { deps: { external: [/dist.runtime/] } } } };`,
  });
  const { code, output } = await project.node("node_modules/vitest/vitest.mjs", "run", "--no-color");
  assert.equal(code, 0, output);
  assert.match(output, /Tests +3 passed/);
});

test("the routes of the Express guide answer inside Express, beside its own", async () => {
  const server = (await load("docs/guides/from-express.md/app")).app.listen(0, "127.0.0.1");
  await once(server, "listening");
  const { port } = server.address();
  const put = (token, body) =>
    send(port, "/v1/notes/7", { method: "PUT", headers: { authorization: `Bearer ${token}` }, body });
  try {
    const { status, json } = await put("token", '{"text":"Hi"}');
    assert.deepEqual([status, json], [201, { id: 7, text: "Hi", by: "Ada" }]);
    assert.equal((await put("wrong", '{"text":"Hi"}')).status, 401);
    assert.equal((await put("token", '{"text":1}')).status, 400);
    assert.equal((await send(port, "/health")).text, "ok");
    assert.equal((await send(port, "/old")).text, "Still here");
  } finally {
    server.close();
  }
});

test("the Lambda handler answers both versions of API Gateway's event", async () => {
  const { handler } = await load("docs/guides/runtimes.md/lambda");
  for (const event of [
    { httpMethod: "GET", path: "/hello/Ada", requestContext: { identity: {} } },
    { version: "2.0", rawPath: "/hello/Ada", requestContext: { http: { method: "GET" } } },
  ]) {
    const { statusCode, body } = await handler({ ...event, headers: {} }, {});
    assert.deepEqual([statusCode, body], [200, "Hello Ada"]);
  }
});

test("the worker module exports a fetch handler", async () => {
  const { text } = pages.find(({ name }) => name === "docs/guides/runtimes.md");
  const [, worker] = /^```js\n(\/\/ worker\.js\n.*?)^```/ms.exec(text);
  project.write({ "dist/worker.js": worker.replace("./dist/", "./docs/guides/runtimes.md/") });
  const response = await (await load("worker")).default.fetch(new Request("http://localhost/hello/Ada"));
  assert.equal(await response.text(), "Hello Ada");
});

test("the declared replies send only their type, and document their statuses", async () => {
  const declared = new Project(
    {
      "src/users.ts": project.read("src/docs/reference/replies.md/users.ts"),
      "src/api.ts": `import { openapi } from "weft-http/openapi";
        import { add, read } from "./users.js";
        export const api = read | add, { paths } = openapi(api, { title: "Users", version: "1" });`,
    },
    { compilerOptions: { plugins: [{ ...PLUGIN, replies: "declared" }] } },
  );
  await declared.build();
  const { api, paths } = await import(pathToFileURL(declared.path("dist/api.js")).href);
  const answers = [await ask(api, "/users/0"), await ask(api, "/users", { method: "POST" })];
  assert.deepEqual(
    answers.map(({ status, text }) => `${status} ${text}`),
    ['200 {"name":"Ada"}', '201 {"name":"Ada"}'],
  );
  assert.deepEqual(Object.keys(paths["/users/{id}"].get.responses), ["200", "400", "404"]);
  assert.deepEqual(Object.keys(paths["/users"].post.responses), ["201"]);
});

test("the error sample is what the server sends", async () => {
  const { text } = await ask((await load("sample")).api, "/", { body: sampleBody });
  assert.equal(text, JSON.stringify(JSON.parse(sampleError)));
});

test("a guard's rejection falls through to the next route, unless it is made final", async () => {
  const { open, closed, thrown } = await load("docs/semantics.md/guards");
  assert.equal((await ask(open, "/users/me")).text, "Profile of me");
  for (const api of [closed, thrown]) {
    const { status, headers } = await ask(api, "/users/me");
    assert.deepEqual([status, headers["www-authenticate"]], [401, 'Bearer realm="api"']);
    assert.equal(
      (await ask(api, "/users/me", { headers: { authorization: "Bearer secret" } })).text,
      "You are Ada",
    );
    assert.equal((await ask(api, "/users/bob")).text, "Profile of bob");
  }
});

test("the orders of recover do what their page says", async () => {
  const { wrong, first, together } = await load("docs/semantics.md/recovering");
  const warnings = [];
  process.removeAllListeners("warning").on("warning", ({ message }) => warnings.push(message));
  for (const api of [first, together]) assert.equal((await ask(api, "/health")).text, "ok");
  assert.deepEqual(warnings, []);
  assert.equal((await ask(wrong, "/health")).status, 404);
  assert.match(warnings.join(), /GET \/health can never be reached: a recover that answers every path/);
});

test("the index lists every page", () => {
  const index = pages.find(({ name }) => name === "docs/README.md").text;
  const missing = pages
    .filter(({ name }) => !name.endsWith("README.md"))
    .map(({ name }) => relative("docs", name))
    .filter((path) => !index.includes(`](${path})`));
  assert.deepEqual(missing, [], `Add to docs/README.md: ${missing.join(", ")}`);
});

test("every link to a file or a heading leads to one", () => {
  const anchor = (heading) =>
    heading
      .toLowerCase()
      .replace(/[^\w -]/g, "")
      .replaceAll(" ", "-");
  for (const { name, text } of pages) {
    const prose = text.replace(/^```.*?^```|`[^`\n]*`/gms, "");
    for (const [link, file, fragment] of prose.matchAll(/\]\((?!https?:)([^)#]*)(?:#([^)]+))?\)/g)) {
      const target = file ? join(ROOT, dirname(name), file) : join(ROOT, name);
      assert.ok(existsSync(target), `${name}: ${link}`);
      if (!fragment) continue;
      const headings = [...readFileSync(target, "utf8").matchAll(/^#+ (.*)$/gm)].map(([, each]) =>
        anchor(each),
      );
      assert.ok(headings.includes(fragment), `${name}: ${link}`);
    }
  }
});

test.run();
