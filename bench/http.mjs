// CPU time for each request over HTTP, with latency and memory, on Node, Bun and Deno; and start-up.
import assert from "node:assert/strict";
import { inTurns, sustained } from "./lib/load.mjs";
import { RUNTIMES, start } from "./lib/server.mjs";
import { interleave, median, ratios, round } from "./lib/stats.mjs";
import { SCENARIOS } from "./scenarios.mjs";

/** Two runs, because connections that close make the engine compile some code again. */
const WARM_UP_SECONDS = [2, 1];
const SECONDS_IN_TURNS = 1;

async function checkAnswers(name, { url }, scenario) {
  const where = `${name}, ${scenario.name}`;
  const ask = ({ path, method, headers, body }) => fetch(url + path, { method, headers, body });
  const { status = 200, answer, answerHeaders = {}, refused = [] } = scenario;
  const response = await ask(scenario);
  const text = await response.text();
  assert.equal(response.status, status, where);
  if (answer !== undefined)
    assert.deepEqual(typeof answer === "string" ? text : JSON.parse(text), answer, where);
  for (const [field, value] of Object.entries(answerHeaders))
    assert.equal(response.headers.get(field), value, where);
  for (const change of refused)
    assert.match(String((await ask({ ...scenario, ...change })).status), /^4/, where);
}

const total = ({ user, system }) => user + system;

/** `ratio` is the cost of `serve` divided by this server's in the same round. `fetchRatio` is for `service().fetch`. */
function summarize(samples, { weft, fetch }) {
  const middle = (read) => round(median(samples.map(read)));
  return {
    microseconds: middle(total),
    user: middle(({ user }) => user),
    ratio: ratios(weft.map(total), samples.map(total)),
    fetchRatio: fetch && ratios(fetch.map(total), samples.map(total)),
    ...("p99" in samples[0] && {
      p99: middle(({ p99 }) => p99),
      mebibytes: middle(({ rss }) => rss / 2 ** 20),
    }),
  };
}

const summarizeEach = (samples) =>
  Object.fromEntries(Object.entries(samples).map(([name, each]) => [name, summarize(each, samples)]));

async function roundsInTurns(running, names, scenario, rounds) {
  const samples = Object.fromEntries(names.map((name) => [name, []]));
  for (let index = 0; index < rounds; index++) {
    const order = names.map((_, turn) => names[(index + turn) % names.length]);
    const servers = order.map((name) => running.get(name));
    const costs = await inTurns(servers, scenario, SECONDS_IN_TURNS);
    costs.forEach((cost, turn) => samples[order[turn]].push(cost));
  }
  return samples;
}

async function compare(runtime, scenario, { servers, rounds = 7, seconds = 2 }) {
  const all = RUNTIMES[runtime].servers.filter((name) => scenario.only?.includes(name) ?? true);
  const names = all.filter((name) => name === "weft" || (servers?.includes(name) ?? true));
  const running = new Map();
  try {
    for (const name of names) {
      const server = await start(runtime, name, scenario.app);
      running.set(name, server);
      await checkAnswers(name, server, scenario);
      for (const warmUp of WARM_UP_SECONDS) await sustained(server, scenario, warmUp);
      if (name === "idled") await server.collect();
    }
    const loads = names.map((name) => [name, () => sustained(running.get(name), scenario, seconds)]);
    const rivals = names.filter((name) => ["weft", "fetch", ...RUNTIMES[runtime].rivals].includes(name));
    return {
      sustained: summarizeEach(await interleave(rounds, Object.fromEntries(loads))),
      turns: summarizeEach(await roundsInTurns(running, rivals, scenario, rounds)),
    };
  } finally {
    for (const server of running.values()) await server.stop();
  }
}

const measure = (runtime) => async (options) => {
  const results = {};
  for (const scenario of SCENARIOS) {
    const { name, isNodeOnly } = scenario;
    if ((isNodeOnly && runtime !== "node") || options.scenarios?.includes(name) === false) continue;
    results[name] = await compare(runtime, scenario, options);
    console.error(runtime, name, JSON.stringify(results[name]));
  }
  return results;
};

export const [node, bun, deno] = ["node", "bun", "deno"].map(measure);

/** From starting the process to the first answer, with 1,000 routes, on Node. */
export async function startup({ servers, rounds = 11 }) {
  const scenario = SCENARIOS.find(({ name }) => name === "routes");
  const names = RUNTIMES.node.servers.filter(
    (name) => !["tuned", "idled"].includes(name) && (servers?.includes(name) ?? true),
  );
  async function time(name) {
    const began = performance.now();
    const server = await start("node", name, scenario.app);
    try {
      await checkAnswers(name, server, scenario);
      return performance.now() - began;
    } finally {
      await server.stop();
    }
  }
  for (const name of names) await time(name);
  const times = await interleave(rounds, Object.fromEntries(names.map((name) => [name, () => time(name)])));
  return Object.fromEntries(names.map((name) => [name, { milliseconds: round(median(times[name])) }]));
}
