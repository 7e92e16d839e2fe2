import assert from "node:assert/strict";
import { test } from "uvu";
import { any, int } from "weft-http";
import { sse } from "weft-http/sse";
import { ask, withServer } from "../support/http.mjs";
import { parseEvents } from "./listen.mjs";

async function* from(events) {
  yield* events;
}

const sending = (...events) => any().map(() => sse(from(events)));
const received = async (...events) => parseEvents((await ask(sending(...events))).text);

test("the headers and the fields", async () => {
  const { status, headers, text } = await ask(
    sending({ comment: "c", event: "e", id: 7, retry: 50, data: "d" }),
  );
  assert.deepEqual(
    [status, headers["content-type"], headers["cache-control"]],
    [200, "text/event-stream", "no-cache, no-transform"],
  );
  assert.equal(text, ": c\nevent: e\nid: 7\nretry: 50\ndata: d\n\n");
});

test("text keeps its spaces and lines, and cannot start a field", async () => {
  for (const data of ["", " a", "  a ", ":a", "\n", "a\n\n b\n", "a\n\nevent: b", "é\u2028😀", "$& $1"]) {
    assert.deepEqual(await received({ data }), [{ event: "message", id: "", data }]);
  }
  assert.deepEqual(await received({ data: "a\rid: 1\r\nb\r" }), [
    { event: "message", id: "", data: "a\nid: 1\nb\n" },
  ]);
});

test("other data is JSON, in which even CR is exact", async () => {
  for (const data of [{ text: " a\r\nb\r" }, [1], 0, false, null]) {
    assert.deepEqual(JSON.parse((await received({ data }))[0].data), data);
  }
});

test("a comment's lines stay comments, and a name alone is dispatched", async () => {
  assert.deepEqual(await received({ comment: "a\n\ndata: b\rdata: c" }, { event: " ping", id: " é" }), [
    { event: " ping", id: " é", data: "" },
  ]);
});

test("an event that cannot be written breaks the stream, is reported and stops the producer", async () => {
  for (const [event, message] of [
    [{ event: "a\ndata: b" }, /its event as text with no line break/],
    [{ id: "a\rdata: b" }, /its id as text/],
    [{ id: "a\0" }, /its id as text/],
    [{ retry: 1.5 }, /retry in whole milliseconds/],
    [{ data: new Map() }, /Cannot send an instance of Map/],
    [{ text: "a" }, /as in \{ data/],
    ["a", /as in \{ data/],
    [null, /as in \{ data/],
  ]) {
    let stopped = false;
    async function* produce() {
      try {
        yield event;
      } finally {
        stopped = true;
      }
    }
    await withServer(
      any().map(() => sse(produce())),
      async ({ send, errors }) => {
        await assert.rejects(send("/"));
        assert.match(errors[0].message, message);
        assert.ok(stopped);
      },
    );
  }
});

test("lastEventId", async () => {
  const read = (filter, id) =>
    ask(
      filter.map((last) => ({ last })),
      "/",
      { headers: id === undefined ? {} : { "last-event-id": id } },
    );
  assert.deepEqual((await read(sse.lastEventId())).json, {});
  assert.deepEqual((await read(sse.lastEventId(int), "")).json, {});
  assert.deepEqual((await read(sse.lastEventId(int), "0")).json, { last: 0 });
  assert.deepEqual((await read(sse.lastEventId(), Buffer.from("é☃").toString("latin1"))).json, {
    last: "é☃",
  });
  assert.match((await read(sse.lastEventId(), "\xff")).json.detail, /expected UTF-8/);
  const { status, json } = await read(sse.lastEventId(int), "x");
  assert.deepEqual(
    [status, json.detail],
    [400, "The header last-event-id is not valid: expected a safe integer."],
  );
});

test("misuse", () => {
  assert.throws(() => sse(from), /async iterable.*the function from/);
  assert.throws(() => sse(from([]), { keepAlive: 5000 }), /\{ interval: 15000 \}.*5000/);
  for (const interval of [0, NaN, Infinity, "5"]) {
    assert.throws(() => sse(from([]), { keepAlive: { interval } }), /interval from 1 to/);
  }
  assert.throws(() => sse(from([]), { keepAlvie: 5 }), /sse has no option "keepAlvie"/);
  assert.throws(() => sse(from([]), { keepAlive: { intreval: 5 } }), /no option "intreval"/);
  assert.throws(() => sse(from([]), null), /options as an object/);
  assert.throws(() => sse.lastEventId("int"), /sse.lastEventId expects a parser/);
});

test("a generator that another reply has had is an error, not an empty stream", () => {
  const events = (async function* () {})();
  sse(events);
  assert.throws(() => sse(events), /Cannot send a stream twice/);
});

test.run();
