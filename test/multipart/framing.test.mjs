import assert from "node:assert/strict";
import { setImmediate } from "node:timers/promises";
import fc from "fast-check";
import { test } from "uvu";
import { service } from "weft-http";
import { multipart } from "weft-http/multipart";
import { z } from "zod";
import { disposition, echo, post, TYPE } from "./forms.mjs";

const echoing = service(echo());

/** What is read from `text` when it arrives in chunks of `size` bytes. */
async function partsIn(text, size) {
  async function* chunks() {
    for (let start = 0; start < text.length; start += size) {
      yield Buffer.from(text.slice(start, start + size));
      await setImmediate();
    }
  }
  const init = { method: "POST", headers: TYPE, body: ReadableStream.from(chunks()), duplex: "half" };
  return (await echoing.fetch(new Request("http://a.test/", init))).json();
}

test("an empty body is a form with no fields", async () => {
  const optional = multipart(z.object({ note: z.string().optional() }));
  for (const body of ["", [], "--XX--", "\r\n--XX--\r\n"]) {
    assert.deepEqual((await post(optional, body)).json, {});
    assert.deepEqual((await post(echo(), body)).json, []);
  }
  assert.deepEqual((await post(optional, "", { "content-type": "multipart/form-data" })).json, {});
  const { status, text } = await post(multipart(z.object({ note: z.string() })), "");
  assert.equal(status, 400);
  assert.match(text, /note/);
});

test("a part may have headers and no body, and a boundary may have spaces after it", async () => {
  const [a, f] = [disposition("name=a"), disposition("name=f; filename=f")];
  for (const [text, expected] of [
    [`--XX\r\n${a}\r\n\r\n--XX--`, [["a", ""]]],
    [
      `--XX\r\n${f}\r\n\r\n--XX\r\n${a}\r\n\r\n1\r\n--XX--`,
      [
        ["f", "f", ""],
        ["a", "1"],
      ],
    ],
    [
      `--XX \t \r\n${a}\r\n\r\n1\r\n--XX \r\n${a}\r\n\r\n2\r\n--XX-- \r\n`,
      [
        ["a", "1"],
        ["a", "2"],
      ],
    ],
  ]) {
    assert.deepEqual((await post(echo(), text)).json, expected);
    for (const size of [1, 2, 3, 7]) assert.deepEqual(await partsIn(text, size), expected);
  }
});

test("content that resembles a boundary is kept, wherever the chunks end", () => {
  const content = fc
    .array(fc.constantFrom("\r", "\n", "\r\n", "-", "--", "X", "\r\n--X", " ", "a"))
    .map((pieces) => pieces.join(""))
    .filter((text) => !`\r\n${text}`.includes("\r\n--XX"));
  const part = fc.tuple(fc.constantFrom("", " ", "\t "), fc.option(content));
  const property = fc.asyncProperty(
    content,
    fc.array(part, { maxLength: 4 }),
    fc.integer({ min: 1, max: 60 }),
    async (preamble, parts, size) => {
      const written = parts.map(
        ([padding, body]) =>
          `\r\n--XX${padding}\r\n${disposition("name=a")}\r\n${body === null ? "" : `\r\n${body}`}`,
      );
      assert.deepEqual(
        await partsIn(`${preamble}${written.join("")}\r\n--XX--\r\n${preamble}`, size),
        parts.map(([, body]) => ["a", body ?? ""]),
      );
    },
  );
  return fc.assert(property, { seed: 2046, numRuns: 150 });
});

test.run();
