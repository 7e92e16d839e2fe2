// Routes after `recover` and `orElse`. Only the compiler knows whether their functions can return a rejection.
import assert from "node:assert/strict";
import { pathToFileURL } from "node:url";
import { test } from "uvu";
import { service } from "weft-http";
import { Project } from "../support/project.mjs";

const RECOVER = "a recover that answers every path";

/** Each filter comes before `health`, with what is said to take its requests. */
const SHADOWING = {
  "api.recover(toJson)": RECOVER,
  "api.recover(async (rejection) => toJson(rejection))": RECOVER,
  "api.recover((rejection) => reply.json(anything, { status: rejection.status }))": RECOVER,
  "api.recover(() => reply.html('', { status: 404 }))": RECOVER,
  "api.recover(({ status }) => new Response(null, { status }))": RECOVER,
  "api.recover(({ status }) => ({ error: status }))": RECOVER,
  "api.recover(toJson).with(log(() => {}))": RECOVER,
  "(api | header('x')).recover(toJson)": RECOVER,
  "get() & api.recover(toJson)": RECOVER,
  "path('health') & api.recover(toJson)": "a recover that answers /health/..",
  "header('x').recover(toJson)": "/..",
  "api.orElse(() => ['none'])": "an orElse that passes every path",
  "route`GET /health` & header('x').orElse(() => ['none'])": "GET /health",
};

/** A request for /health gets past each of these. */
const HARMLESS = [
  "api.recover((rejection) => (rejection.isNotFound ? rejection : toJson(rejection)))",
  "api.recover((rejection): unknown => rejection)",
  "api.recover((rejection): any => rejection)",
  "api.recover((rejection): object => rejection)",
  "api.recover((rejection): {} => rejection)",
  "api.recover((rejection): { status: number } => rejection)",
  "api.orElse((rejection) => (rejection.isNotFound ? rejection : ['none']))",
  "api.orElse(() => ['none']).andThen(() => reject())",
  "header('x') & api.recover(toJson)",
  "path('v1') & api.recover(toJson)",
  "post() & api.recover(toJson)",
  "header('x').recover(toJson) & api",
  "path('health').recover(toJson) & route`GET /health`",
];

const project = new Project(
  {
    "src/api.ts": `
    import { get, header, log, path, post, reject, reply, route, type Rejection } from "weft-http";
    const anything: unknown = null;
    const api = route\`GET /todos\`.map(() => "todos");
    const health = route\`GET /health\`.map(() => "healthy");
    const toJson = ({ status, detail }: Rejection) => reply.json({ detail }, { status });
    export const cases = {
      ${[...Object.keys(SHADOWING), ...HARMLESS].map((code) => `${JSON.stringify(code)}: (${code}) | health`).join(",\n")},
      inside: (header("x") | health).recover(toJson),
      fallback: api.recover(toJson).fallback(health),
    };`,
  },
  { backend: "ts7" },
);
await project.build();
const { cases } = await import(pathToFileURL(project.path("dist/api.js")).href);

let heard = [];
process.removeAllListeners("warning").on("warning", ({ message }) => heard.push(message));

async function outcome(name) {
  heard = [];
  const response = await service(cases[name]).fetch(new Request("http://localhost/health"));
  await new Promise(setImmediate);
  const rivals = heard.map((text) => /GET \/health can never be reached: (.*) comes first/.exec(text)?.[1]);
  return { isReached: (await response.text()) === "healthy", rivals };
}

for (const [name, rival] of Object.entries({ ...SHADOWING, fallback: RECOVER })) {
  test(`reported: ${name}`, async () =>
    assert.deepEqual(await outcome(name), { isReached: false, rivals: [rival] }));
}

for (const name of [...HARMLESS, "inside"]) {
  test(`not reported: ${name}`, async () =>
    assert.deepEqual(await outcome(name), { isReached: true, rivals: [] }));
}

test.run();
