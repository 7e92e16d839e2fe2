import { test } from "uvu";
import * as assert from "uvu/assert";
import { Project } from "../../support/project.mjs";

const range = (length) => Array.from({ length }, (_, index) => index);

const server = `
import { header, route, serve } from "weft-http";
import { step300 } from "./steps.js";
const guard = ${range(40)
  .map((n) => `header("h${n}")`)
  .join(" & ")};
const api =
  ${range(3000)
    .map((n) => `route\`GET /r${n}/{id:int}\`.map((id) => id + ${n})`)
    .join(" |\n  ")} |
  route\`GET /r0/{id}\`.map(() => -1);
const ordered = (route\`/headers\` & guard).map((...values) => values.join());
console.log((await serve(api | ordered | step300, { port: 0 })).url);
`;

// Whether each line is about filters depends on the line before, and so it does for the numbers.
const steps = [
  'import { path } from "weft-http";',
  'const step0 = path("step").map(() => "step"), bits0 = Number(1);',
  ...range(300).map(
    (n) => `export const step${n + 1} = [step${n}][0] | step0, bits${n + 1} = bits${n} & bits${n};`,
  ),
].join("\n");

const project = new Project({ "src/server.ts": server, "src/steps.ts": steps });

test("a chain of 3,000 alternatives compiles and runs in written order", async () => {
  await project.build();
  const { ask, stop } = await project.serve("dist/server.js");
  try {
    for (const n of [0, 15, 16, 255, 256, 1500, 2999]) assert.is(await ask(`/r${n}/1`), `200 ${n + 1}`);
    assert.is(await ask("/r0/x"), "200 -1");
    assert.is(await ask("/r3000/1"), "404");
    const headers = Object.fromEntries(range(40).map((n) => [`h${n}`, String(n)]));
    assert.is(await ask("/headers", { headers }), `200 ${range(40).join()}`);
    assert.is(await ask("/step"), "200 step");
  } finally {
    await stop();
  }
});

test("filters and numbers are told apart through 300 steps", () => {
  assert.match(
    project.read("dist/steps.js"),
    "step300 = [step299][0].or(step0), bits300 = bits299 & bits299;",
  );
});

test.run();
