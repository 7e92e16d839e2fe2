// examples/conduit, started by `npm start`, called through its generated types from Node and from Chromium.
import assert from "node:assert/strict";
import { symlinkSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { buildSync } from "esbuild";
import { test } from "uvu";
import { any, reply, serve } from "weft-http";
import { withBrowser } from "../../support/browser.mjs";
import { start } from "../../support/process.mjs";
import { Project, ROOT, run } from "../../support/project.mjs";
import { CLI, CONDUIT, environment, listening } from "./example.mjs";

const VISIT = `
import createClient from "openapi-fetch";
import type { Article, paths, StrictClient } from "./api.js";

export async function visit(baseUrl: string, username: string) {
  const client = createClient<paths>({ baseUrl }) as StrictClient;
  const refused = await client.GET("/api/user");
  const user = { username, email: username + "@example.com", password: "a long password" };
  const { token } = (await client.POST("/api/users", { body: { user } })).data!.user;
  client.use({ onRequest: ({ request }) => request.headers.set("authorization", "Token " + token) });

  const draft = { title: "Día uno", description: "A start", body: "Text", tagList: [username] };
  const article: Article = (await client.POST("/api/articles", { body: { article: draft } })).data!.article;
  const params = { path: { slug: article.slug } };
  await client.POST("/api/articles/{slug}/favorite", { params });
  const invalid = await client.PUT("/api/articles/{slug}", { params, body: { article: { title: "" } } });
  const list = await client.GET("/api/articles", { params: { query: { tag: username, limit: 5 } } });
  const removed = await client.DELETE("/api/articles/{slug}", { params });
  return {
    refused: refused.error?.errors,
    hasRequestId: refused.response.headers.has("x-request-id"),
    invalid: invalid.error?.errors,
    listed: list.data?.articles.map((each) => [each.title, each.author.username, each.favoritesCount]),
    isFresh: Math.abs(Date.now() - Date.parse(article.createdAt)) < 600_000,
    removed: removed.response.status,
  };
}

export async function mistakes(client: StrictClient) {
  // @ts-expect-error No such path.
  await client.GET("/api/article");
  // @ts-expect-error No such method.
  await client.DELETE("/api/user");
  // @ts-expect-error A limit is a number.
  await client.GET("/api/articles", { params: { query: { limit: "5" } } });
  // @ts-expect-error The password is missing.
  await client.POST("/api/users/login", { body: { user: { email: "" } } });
  // @ts-expect-error Lists have no bodies.
  (await client.GET("/api/articles")).data?.articles[0].body;
  // @ts-expect-error The hash is not in the reply.
  (await client.GET("/api/user")).data?.user.passwordHash;
}`;

const expected = (username) => ({
  refused: { token: ["is missing"] },
  hasRequestId: true,
  invalid: { title: ["can't be blank"] },
  listed: [["Día uno", username, 1]],
  isFresh: true,
  removed: 204,
});

// The client's project has neither weft-http nor its plugin, nor Node's types.
const compilerOptions = { lib: ["es2023", "dom"], types: [], plugins: [] };
const project = new Project(
  { "src/visit.ts": VISIT, "node_modules/.keep": "" },
  { compilerOptions, link: false },
);
symlinkSync(join(ROOT, "node_modules/openapi-fetch"), project.path("node_modules/openapi-fetch"), "junction");

// npm does not pass a signal on to the script's own children, so the whole group that it leads is ended.
const conduit = start("npm", ["start"], { cwd: CONDUIT, env: environment(), detached: true });
const stop = () => conduit.running() && process.kill(-conduit.child.pid);
process.prependListener("exit", stop);
test.after(() => (stop(), conduit.closed));

test("the generated types accept the right calls and refuse the wrong ones", async () => {
  const generated = await run(
    process.execPath,
    [CLI, "client", "src/api.ts", "--out", project.path("src/api.d.ts")],
    CONDUIT,
  );
  assert.equal(generated.code, 0, generated.output);
  assert.deepEqual(await project.node(join(ROOT, "node_modules/@typescript/native/bin/tsc")), {
    code: 0,
    output: "",
  });
});

test("the client calls it from Node", async () => {
  const { visit } = await import(pathToFileURL(project.path("dist/visit.js")).href);
  assert.deepEqual(await visit(await listening(conduit), "node"), expected("node"));
});

test("the client calls it from a page of another origin in Chromium", async () => {
  const bundle = {
    entryPoints: [project.path("dist/visit.js")],
    bundle: true,
    globalName: "app",
    write: false,
  };
  const [{ text }] = buildSync(bundle).outputFiles;
  const site = await serve(
    any().map(() => reply.html(`<script>${text}</script>`)),
    { port: 0 },
  );
  try {
    const api = await listening(conduit);
    const result = await withBrowser(async ({ open }) =>
      (await open(site.url)).evaluate((url) => globalThis.app.visit(url, "chromium"), api),
    );
    assert.deepEqual(result, expected("chromium"));
  } finally {
    await site.close();
  }
});

test.run();
