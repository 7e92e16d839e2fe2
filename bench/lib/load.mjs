// Loads servers with wrk, from the second core.
import { execFile } from "node:child_process";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { promisify } from "node:util";
import { temporaryFolder } from "../../test/support/project.mjs";

/** A shared machine's speed changes within a second, so servers take turns much shorter than that. */
const TURN_MS = 50;

const SCRIPT = join(temporaryFolder(), "request.lua");

function describeRequest({ method = "GET", headers = {}, body }) {
  const lines = Object.entries(headers).map(([name, value]) => `wrk.headers["${name}"] = "${value}"`);
  const script = `wrk.method = "${method}"
    ${body === undefined ? "" : `wrk.body = [==[${body}]==]`}
    ${lines.join("\n")}
    done = function(summary, latency)
      local e = summary.errors
      print("result", summary.requests, e.status, e.connect + e.read + e.write + e.timeout, latency:percentile(99))
    end`;
  writeFileSync(SCRIPT, script);
}

function wrk(server, scenario, seconds) {
  const options = ["-t1", "-c64", `-d${seconds}s`, "--timeout", `${seconds + 10}s`, "-s", SCRIPT];
  const running = promisify(execFile)("taskset", ["-c", "1", "wrk", ...options, server.url + scenario.path]);
  const result = running.then(({ stdout }) => {
    const [requests, refused, broken, p99] = /^result\s(.*)/m.exec(stdout)[1].split(/\s/).map(Number);
    if (broken > 0 || refused !== (scenario.status >= 400 ? requests : 0))
      throw new Error(`Requests failed:\n${stdout}`);
    return { requests, p99: p99 / 1000 };
  });
  return { signal: (name) => running.child.kill(name), result };
}

/** Microseconds of CPU time for each request since the usage was `before`. */
function cost(server, before, requests) {
  const { user, system } = server.usage();
  return { user: (user - before.user) / requests, system: (system - before.system) / requests };
}

/** Loads one server without a break. Gives its cost, its p99 latency in milliseconds, and then its resident bytes. */
export async function sustained(server, scenario, seconds) {
  describeRequest(scenario);
  const before = server.usage();
  const { requests, p99 } = await wrk(server, scenario, seconds).result;
  return { ...cost(server, before, requests), p99, rss: server.usage().rss };
}

/** Loads each server for `seconds`, in short turns. Gives the cost of each. */
export async function inTurns(servers, scenario, seconds) {
  describeRequest(scenario);
  const before = servers.map((server) => server.usage());
  const loads = [];
  for (let elapsed = 0; elapsed < seconds * 1000; elapsed += TURN_MS) {
    for (const [index, server] of servers.entries()) {
      const load = (loads[index] ??= wrk(server, scenario, (2 * seconds + 1) * servers.length));
      load.signal("SIGCONT");
      await sleep(TURN_MS);
      load.signal("SIGSTOP");
    }
  }
  for (const load of loads) ["SIGINT", "SIGCONT"].forEach(load.signal);
  const results = await Promise.all(loads.map(({ result }) => result));
  return results.map(({ requests }, index) => cost(servers[index], before[index], requests));
}
