// Dispatch and validation alone, in this process.
import assert from "node:assert/strict";
import Ajv from "ajv";
import { and, get, header, int, or, path, service } from "weft-http";
import { newUser } from "./dist/user.js";
import { interleave, median, ratios, round } from "./lib/stats.mjs";
import { NEW_USER } from "./servers/data.mjs";
import { jsonUser } from "./servers/schemas.mjs";

/** Nanoseconds for each call of `run`. Two tasks are compared after one round that warms them up. */
async function compare(count, runs, rounds = 9) {
  const timed = (run) => () => {
    const began = performance.now();
    for (let index = 0; index < count; index++) run(index);
    return ((performance.now() - began) * 1e6) / count;
  };
  const tasks = Object.fromEntries(Object.entries(runs).map(([name, run]) => [name, timed(run)]));
  await interleave(1, tasks);
  const times = await interleave(rounds, tasks);
  const [base, other] = Object.values(times);
  return {
    nanoseconds: Object.fromEntries(Object.entries(times).map(([name, each]) => [name, round(median(each))])),
    ratio: ratios(other, base),
  };
}

/** Asks for each of the last ten routes in turn, with stand-ins for Node's request and response. */
function dispatcher(size, prefix, start) {
  const routes = Array.from({ length: size }, (_, index) =>
    and(get(), path(`r${index}`), path.param(int), path.end()).map(() => "ok"),
  );
  const { node } = service(prefix.and(or(...routes)));
  const socket = {};
  const requests = Array.from({ length: 10 }, (_, index) => {
    return {
      method: "GET",
      url: `${start}/r${size - 1 - index}/42`,
      headers: { "x-key": "k" },
      socket,
      complete: true,
    };
  });
  const res = {
    shouldKeepAlive: true,
    setHeader() {},
    writeHead: (status) => assert.ok(status === 200),
    end() {},
  };
  return (index) => node(requests[index % 10], res);
}

export async function dispatch() {
  const sizes = (prefix, start) => ({
    10: dispatcher(10, prefix, start),
    10000: dispatcher(10_000, prefix, start),
  });
  return {
    flat: await compare(500_000, sizes(and(), "")),
    guarded: await compare(500_000, sizes(path("api").and(header.exact("x-key", "k")), "/api")),
  };
}

/** The POST scenario's body. It has no undeclared property, which is the usual case and Ajv's best. */
export async function validation() {
  const count = 1000;
  const ajv = new Ajv({ removeAdditional: true }).compile(jsonUser);
  const { validate } = newUser["~standard"];
  const users = Array.from({ length: count }, () => JSON.parse(JSON.stringify(NEW_USER)));
  assert.ok(ajv(users[0]) && !validate(users[0]).issues);
  let kept;
  const result = await compare(5000 * count, {
    ajv: (index) => (kept = ajv(users[index % count])),
    weft: (index) => (kept = validate(users[index % count])),
  });
  assert.ok(kept);
  return result;
}
