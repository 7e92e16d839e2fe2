// Each runtime has its own `node:async_hooks`, on which a wrapper's store depends.
import assert from "node:assert/strict";

export const CONTEXT = `
import { AsyncLocalStorage } from "node:async_hooks";
import { formatErrors, or, reject, reply, requestId, route, wrap } from "weft-http";

const storage = new AsyncLocalStorage();
async function* twice() {
  yield String(storage.getStore());
  await new Promise((resolve) => setTimeout(resolve, 1));
  yield String(storage.getStore());
}

export const context = or(
  route("GET /store/stream").map(() => reply.stream(twice())),
  route("GET /store/error").andThen(() => reject(403)),
)
  .with(wrap.matched((request, next) => storage.run(request.query, next)))
  .with(formatErrors(({ status }) => (status === 403 ? storage.getStore() : undefined)))
  .with(requestId());
`;

export async function checkContext(ask) {
  const replies = await Promise.all(["stream?a", "stream?b", "error?c"].map((end) => ask(`/store/${end}`)));
  assert.deepEqual(
    replies.map(({ text }) => text),
    ["aa", "bb", "c"],
  );
  for (const { headers } of replies) assert.match(headers["x-request-id"], /^[\da-f-]{36}$/);
}
