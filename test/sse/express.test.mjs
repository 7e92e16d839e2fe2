import assert from "node:assert/strict";
import { once } from "node:events";
import compression from "compression";
import express from "express";
import { test } from "uvu";
import { any, service } from "weft-http";
import { sse } from "weft-http/sse";
import { listen } from "./listen.mjs";

test("behind Express's compression, each event arrives before the next is made", async () => {
  const arrivals = new EventTarget();
  async function* events() {
    for (const data of ["one", "two"]) {
      const arrived = once(arrivals, data);
      yield { data };
      await arrived;
    }
  }
  const api = service(any().map(() => sse(events())));
  const server = express().use(compression()).use(api.node).listen(0, "127.0.0.1");
  await once(server, "listening");
  try {
    const { response, until } = await listen(`http://127.0.0.1:${server.address().port}/`, {
      headers: { "accept-encoding": "gzip" },
      signal: AbortSignal.timeout(20_000),
    });
    assert.equal(response.headers.get("content-encoding"), null);
    assert.equal(await until(/one\n\n/), "data: one\n\n");
    arrivals.dispatchEvent(new Event("one"));
    assert.equal(await until(/two\n\n/), "data: one\n\ndata: two\n\n");
    arrivals.dispatchEvent(new Event("two"));
  } finally {
    server.close().closeAllConnections();
  }
});

test.run();
