// The generated serializers against `JSON.stringify` and fast-json-stringify, on the replies of the scenarios.
import assert from "node:assert/strict";
import fastJson from "fast-json-stringify";
import { reply } from "weft-http";
import { replies } from "./dist/replies.js";
import { interleave, median, ratios, round } from "./lib/stats.mjs";
import { LIST, NEW_USER } from "./servers/data.mjs";
import { boolean, integer, number, object, string } from "./servers/schemas.mjs";

const item = object({ id: integer, name: string, price: number, inStock: boolean });

/** For each reply: its schema, the calls in one round, and a function that makes the nth value. */
const CASES = {
  params: [
    object({ user: integer, post: integer, limit: integer }, []),
    500_000,
    (n) => ({ user: n, post: 7, limit: 10 }),
  ],
  post: [object({ id: integer, name: string }), 500_000, (n) => ({ id: n, name: NEW_USER.name })],
  routes: [object({ route: integer, id: integer }), 500_000, (n) => ({ route: 999, id: n })],
  list: [{ type: "array", items: item }, 5000, () => LIST],
};

/** Makes a reply as emitted code does, with `write` in place of the generated serializer. */
function replyWith(write) {
  const serializer = () => write;
  return (value) => reply.json.serializedBy(serializer)(value);
}

/** Nanoseconds of CPU time for each call. Counting the bytes, as a server must, also flattens a joined string. */
function timed(write, values, count) {
  return () => {
    let bytes = 0;
    const began = process.cpuUsage();
    for (let index = 0; index < count; index++)
      bytes += Buffer.byteLength(write(values[index % values.length]).body);
    const { user, system } = process.cpuUsage(began);
    assert.ok(bytes > count);
    return ((user + system) * 1000) / count;
  };
}

export async function serialization({ rounds = 9 }) {
  const results = {};
  for (const [name, [schema, count, make]] of Object.entries(CASES)) {
    const values = Array.from({ length: 100 }, (_, index) => make(index));
    const writers = {
      weft: replies[name],
      stringify: replyWith(JSON.stringify),
      fastJsonStringify: replyWith(fastJson(schema)),
    };
    for (const write of Object.values(writers))
      assert.equal(write(values[1]).body, JSON.stringify(values[1]));
    const tasks = Object.fromEntries(
      Object.entries(writers).map(([key, write]) => [key, timed(write, values, count)]),
    );
    await interleave(1, tasks);
    const times = await interleave(rounds, tasks);
    results[name] = {
      nanoseconds: Object.fromEntries(Object.entries(times).map(([key, each]) => [key, round(median(each))])),
      againstStringify: ratios(times.weft, times.stringify),
      againstFastJsonStringify: ratios(times.weft, times.fastJsonStringify),
    };
  }
  return results;
}
