import { test } from "uvu";
import * as assert from "uvu/assert";
import * as v from "valibot";
import { header, int, path, Rejection, uuid } from "weft-http";
import { request } from "weft-http/test";
import { z } from "zod";

const ID = "123E4567-e89b-12d3-a456-426614174000";
const NOT_NUMBERS = ["x", "1x", "0x10", "1_000", "1,5", "1 2", "-", "NaN", "Infinity", "1:"];

for (const [name, parser, accepted, refused] of [
  ["String", String, { a: "a", 0: "0", "a b": "a b" }, []],
  [
    "int",
    int,
    { 0: 0, "-0": 0, "-12": -12, "007": 7, 999999999999999: 1e15 - 1, 9007199254740991: 2 ** 53 - 1 },
    [...NOT_NUMBERS, "1.0", "1e3", "9007199254740992"],
  ],
  [
    "Number",
    Number,
    { 0: 0, "-1.5": -1.5, ".5": 0.5, "1e3": 1000, "0123456789": 123456789, 9007199254740992: 2 ** 53 },
    [...NOT_NUMBERS, "1e999", "9007199254740993"],
  ],
  ["BigInt", BigInt, { 0: 0n, "-9007199254740993": -9007199254740993n }, [...NOT_NUMBERS, "1.5", "1n"]],
  ["Boolean", Boolean, { true: true, false: false }, ["yes", "1", "TRUE"]],
  ["uuid", uuid, { [ID]: ID }, [ID.slice(1), `${ID}0`, ID.replaceAll("-", ""), ID.replace("1", "g")]],
  ["a function", (text) => ({ none: null, no: false })[text], { none: null, no: false }, ["other"]],
  ["an async function", async (text) => (text === "a" ? 1 : undefined), { a: 1 }, ["b"]],
  ["parseFloat", parseFloat, { "2px": 2 }, ["px"]],
  ["zod", z.coerce.number().min(1), { 2: 2 }, ["0", "x"]],
  ["valibot", v.pipe(v.picklist(["a"]), v.toUpperCase()), { a: "A" }, ["b"]],
  ["an async schema", z.string().refine(async (text) => text === "a"), { a: "a" }, ["b"]],
]) {
  test(`${name}, in a path and in a header`, async () => {
    const parse = (text) =>
      Promise.all([
        request().path(`/${text}`).filter(path.param(parser)),
        request().header("x", text).filter(header("x", parser)),
      ]);
    for (const [text, wanted] of Object.entries(accepted)) {
      for (const found of await parse(text)) assert.ok(Object.is(found, wanted), `${text} gave ${found}`);
    }
    for (const text of refused) {
      assert.equal(
        (await parse(text)).map((found) => found instanceof Rejection && found.status),
        [404, 400],
        text,
      );
    }
  });
}

test("what cannot parse text is refused at start-up", () => {
  for (const parser of [Date, "int", {}, undefined])
    assert.throws(() => path.param(parser), /expects a parser/);
});

test.run();
