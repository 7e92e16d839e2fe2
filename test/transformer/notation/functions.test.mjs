import assert from "node:assert/strict";
import { test } from "uvu";
import { any, get, header, int, path, reject, route, routes } from "weft-http";
import { request } from "weft-http/test";
import { EXPECT_TYPE, Project } from "../../support/project.mjs";

const half = route(get(), path.param(int), header("x-unit"), async (n, unit) =>
  n % 2 ? reject() : `${n / 2}${unit}`,
);

test("with no plugin, route joins its filters and calls the handler, and routes tries each", async () => {
  const api = routes(
    half,
    route(() => "other"),
  );
  assert.equal(await request().path("/4").header("x-unit", "m").filter(api), "2m");
  assert.equal(await request().path("/3").header("x-unit", "m").filter(api), "other");
  assert.equal((await request().filter(routes())).status, 404);
});

test("misuse names the cause", () => {
  assert.throws(() => route(any()), /route expects filters and then a handler/);
  assert.throws(() => route("/a", () => 1), /route expects filters and then a handler, but got "\/a"/);
  assert.throws(() => route(get, any(), () => 1), /call a function such as get\(\)/);
  assert.throws(() => route(any(), get, () => 1), /call a function such as get\(\)/);
  assert.throws(
    () =>
      route(
        any(),
        () => 1,
        async () => 2,
      ),
    /a filter before the handler/,
  );
  assert.throws(() => routes(class Admin {}), /make one with new/);
  assert.throws(() => routes({}), /an instance of a class with route decorators/);
});

test("handler parameters are inferred, for any number of filters", async () => {
  const source = `import { reject, route, routes, type Filter } from "weft-http";
    import { expectType } from "./expect.js";
    declare const s: Filter<[string]>, n: Filter<[number]>, guards: Filter<[]>[];
    expectType<Filter<[string]>>()(route(s, n, async (text, count) => (count ? text.repeat(count) : reject())));
    expectType<Filter<[string | number]>>()(route(s | n, s, (either) => either));
    expectType<Filter<[number]>>()(route(...guards, s, (text) => text.length));
    expectType<Filter<[number]>>()(route(${"s, ".repeat(60)}n, (...values) => values[60]));
    expectType<Filter<[string] | [number]>>()(routes(s, n, s));
    export const generic = <T>(f: Filter<[T]>): Filter<[T] | [string]> => routes(route(f, s, (value): [T] => [value]).untupleOne(), s);
    route(s, (id: number) => id);
    route(s, (text) => text.size);
    routes(s, class {});`;
  const { errors } = await new Project({ "src/expect.ts": EXPECT_TYPE, "src/a.ts": source }).compile(
    "--noEmit",
  );
  assert.deepEqual(
    errors.map(({ line, code }) => [line, code]),
    [
      [10, 2769],
      [11, 2339],
      [12, 2345],
    ],
  );
  assert.match(errors[0].message, /'string' is not assignable to type 'number'/);
});

test("under the plugin, a route string may be a constant, or typed any", async () => {
  const source = `import { route } from "weft-http";
    const PATH = "GET /a/{n:int}";
    const untyped: any = "GET /b";
    export const api = route(PATH).map((n) => n + 1) | route(untyped).map(() => 0);`;
  const project = new Project({ "src/a.ts": source });
  await project.build();
  const { api } = await import(project.path("dist/a.js"));
  assert.equal(await request().path("/a/1").filter(api), 2);
  assert.equal(await request().path("/b").filter(api), 0);
});

test.run();
