import { test } from "uvu";
import * as assert from "uvu/assert";
import { createRequire } from "node:module";
import { any, body, get, int, query, route, schema } from "weft-http";
import { multipart } from "weft-http/multipart";

for (const [name, use, advice] of [
  ["&", () => any() & get(), "a.and(b)"],
  ["|", () => any() | get(), "a.or(b)"],
  ["an operator with a number", () => 1 | get(), "a.or(b)"],
  ["a template", () => route`GET /a/${int}`, "route`GET /a/${...}`"],
  ["body.json<T>()", () => body.json(), "body.json<T>()"],
  ["body.form<T>()", () => body.form(), "body.form<T>()"],
  ["query<T>()", () => query(), "query<T>()"],
  ["schema<T>()", () => schema(), "schema<T>()"],
  ["multipart.form<T>()", () => multipart.form({}), "multipart.form<T>()"],
]) {
  test(`${name} throws, and says how to enable the plugin`, () => {
    for (const part of ["plugin did not run", '"transformProgram": true', "tspc", advice]) {
      assert.throws(use, (error) => error.message.includes(part), part);
    }
  });
}

test("an operator's error also names operands typed any as a cause", () => {
  for (const use of [() => any() & get(), () => any() | get()]) {
    assert.throws(use, /The operands were typed `any`, so the operator was not rewritten/);
  }
});

test("a function that the plugin did not emit is no schema", () => {
  for (const value of [String, class {}, () => ({ version: 1 }), function plain() {}]) {
    assert.throws(() => body.json(value), /body\.json expects a Standard Schema/);
  }
  function later() {
    return { version: 1000 };
  }
  assert.throws(() => query(later), /compiled by a later weft-http/);
});

test("a filter can still be printed", () => assert.is(`${any()}`, "[object Filter]"));

test("import and require share one runtime, which loads no compiler", () => {
  const require = createRequire(import.meta.url);
  assert.is(require("weft-http").any, any);
  assert.equal(
    Object.keys(require.cache).filter((file) => /dist.transformer|node_modules.typescript/.test(file)),
    [],
  );
});

test.run();
