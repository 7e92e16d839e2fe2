// One check of mount, etag and rateLimit, for every runtime. Each has its own Request, streams and node:crypto.
import assert from "node:assert/strict";

/** A module that exports the filter `mounted`. */
export const MOUNTED = `
import { body, etag, mount, or, path, route } from "weft-http";
import { rateLimit } from "weft-http/rate-limit";

const echo = mount(async (request) => new Response(request.url + " " + (await request.text())));
export const mounted = or(
  path("mounted").and(body.limit(5)).and(echo),
  route("GET /limited").map(() => "a").with(etag()).with(rateLimit({ limit: 2, seconds: 600, key: path.full() })),
);
`;

export async function checkMounted({ ask, port }) {
  const { text } = await ask("/mounted/a?b", { body: ["c", "d"] });
  assert.equal(text, `http://127.0.0.1:${port}/mounted/a?b cd`);
  assert.equal((await ask("/mounted", { body: ["abc", "def"] })).status, 413);
  const { etag } = (await ask("/limited")).headers;
  assert.equal((await ask("/limited", { headers: { "if-none-match": etag } })).status, 304);
  assert.equal((await ask("/limited")).status, 429);
}
