import assert from "node:assert/strict";
import { test } from "uvu";
import { withBrowser } from "../support/browser.mjs";
import { withExample } from "../support/example.mjs";

// SCREENSHOT=docs/reference/swagger-ui.png makes the picture in the docs.
test('"Try it out" in Swagger UI reaches the server, and the page asks no other host', () =>
  withExample("petstore/main", ({ url }) =>
    withBrowser(async ({ open, context }) => {
      const origins = new Set();
      context.on("request", (request) => origins.add(new URL(request.url()).origin));
      const page = await open(`${url}/docs`);
      await page.getByText("Read a pet").click();
      await page.getByRole("button", { name: "Try it out" }).click();
      await page.getByPlaceholder("id").fill("1");
      await page.getByRole("button", { name: "Execute" }).click();
      const answer = page.locator(".live-responses-table tbody");
      assert.match(await answer.innerText(), /200.*"name": "Rex"/s);
      assert.deepEqual([...origins], [url]);

      const path = process.env.SCREENSHOT;
      if (path)
        await page.screenshot({ path, fullPage: true, clip: { x: 0, y: 0, width: 1280, height: 1400 } });
    }),
  ));

test.run();
