// Queries to the compiler's process are batched, and some are answered from earlier ones.
import assert from "node:assert/strict";
import { pathToFileURL } from "node:url";
import { test } from "uvu";
import { ask } from "../../../support/http.mjs";
import { PLUGIN, Project } from "../../../support/project.mjs";

const OPTIONS = { backend: "ts7", compilerOptions: { plugins: [{ ...PLUGIN, replies: "declared" }] } };

/** Builds `count` routes. Gives the number of round trips, which the API writes to the folder that it is told. */
async function roundTrips(count) {
  const routes = Array.from(
    { length: count },
    (_, n) => `interface Body${n} { name: string; count${n}: number; tags?: string[] }
      export const r${n} = (route\`POST /r${n}/{id:int}\` & body.json<Body${n}>()).map((id, { name }) => ({ id, name }));`,
  );
  const source = `import { body, route } from "weft-http";\n${routes.join("\n")}`;
  const project = new Project({ "src/api.ts": source }, OPTIONS);
  process.env.TS_API_TIMING_DIR = project.path("timing");
  await project.build().finally(() => delete process.env.TS_API_TIMING_DIR);
  const [report] = Object.values(project.readAll("timing"));
  return JSON.parse(report).timing.totals.requestCount;
}

test("the round trips grow much more slowly than the routes", async () => {
  const [few, many] = [await roundTrips(40), await roundTrips(240)];
  assert.ok(few > 0 && many - few < 100, `${few} for 40 routes, and ${many} for 240`);
});

test("a member that is added to the global Object is found on every reply", async () => {
  const source = `import { route } from "weft-http";
    declare global { interface Object { toJSON(): { shown: number } } }
    const row = { hidden: 2, toJSON: () => ({ shown: 1, hidden: 2 }) };
    export const api =
      route\`GET /a\`.map((): { hidden: number } => row) | route\`GET /b\`.map((): { hidden: number } => row);`;
  const project = new Project({ "src/api.ts": source }, OPTIONS);
  await project.build();
  const { api } = await import(pathToFileURL(project.path("dist/api.js")).href);
  for (const path of ["/a", "/b"]) assert.equal((await ask(api, path)).text, '{"shown":1}');
});

test.run();
