// Runs the recipe in docs/guides/single-page-apps.md as it is written there.
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { test } from "uvu";
import { reject, route } from "weft-http";
import { ask, withServer } from "../support/http.mjs";
import { Project, ROOT } from "../support/project.mjs";

const NAVIGATION = { accept: "text/html,application/xhtml+xml,application/xml;q=0.9,*/*;q=0.8" };

test("only navigations get the page of a single-page app", async () => {
  const manual = readFileSync(join(ROOT, "docs/guides/single-page-apps.md"), "utf8");
  const [, recipe] = /^```ts\n(\/\/ single-page\.ts\n.*?)^```/ms.exec(manual);
  const project = new Project(
    {
      "src/site.ts": recipe,
      "public/index.html": "page",
      "public/assets/app.js": "app",
    },
    { backend: "ts7" },
  );
  await project.build();
  process.chdir(project.dir);
  const { site } = await import(pathToFileURL(project.path("dist/site.js")));
  process.chdir(ROOT);

  await withServer(site, async ({ send }) => {
    assert.equal((await send("/assets/app.js")).text, "app");
    for (const target of ["/settings/profile", "/users/ada.lovelace"]) {
      const { status, text, headers } = await send(target, { headers: NAVIGATION });
      assert.deepEqual([status, text, headers.vary], [200, "page", "Accept"]);
    }
    for (const headers of [
      {},
      { accept: "*/*" },
      { accept: "text/css,*/*;q=0.1" },
      { accept: "application/json" },
    ]) {
      const answer = await send("/assets/missing.js", { headers });
      assert.deepEqual([answer.status, answer.headers.vary], [404, "Accept"]);
    }
    assert.equal((await send("/settings", { method: "POST", headers: NAVIGATION })).status, 405);
  });

  const api = route("GET /api/me").andThen(() => reject(401));
  const navigate = (filter, target) => ask(filter, target, { headers: NAVIGATION });
  assert.equal((await navigate(api.fallback(site), "/api/me")).status, 401);
  assert.equal((await navigate(api.or(site), "/api/me")).text, "page");
  assert.equal((await navigate(api.fallback(site), "/api/unknown")).text, "page");
  assert.equal((await ask(api.fallback(site), "/api/unknown")).status, 404);
});

test.run();
