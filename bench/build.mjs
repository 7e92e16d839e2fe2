// What the plugin costs a build on TypeScript 5.
import { Project } from "../test/support/project.mjs";
import { honoApp, honoProject, ordinaryFiles, timed, weftApp } from "./lib/projects.mjs";
import { interleave, median, ratios, round } from "./lib/stats.mjs";

export async function build({ rounds = 5 }) {
  const [least, small, large] = [1, 500, 1000].map((count) => new Project({ "src/api.ts": weftApp(count) }));
  const hono = honoProject({ "src/api.ts": honoApp(500) });
  const ordinary = new Project(ordinaryFiles());
  // ts-patch patches the compiler on its first run, and keeps the result.
  await small.tspc("--version");

  const seconds = await interleave(rounds, {
    hono500: timed(() => hono.tsc("--noEmit")),
    weft1: timed(() => least.tspc()),
    weft500: timed(() => small.tspc()),
    weft1000: timed(() => large.tspc()),
    ordinaryTsc: timed(() => ordinary.tsc()),
    ordinaryTspc: timed(() => ordinary.tspc()),
  });
  return {
    seconds: Object.fromEntries(Object.entries(seconds).map(([name, each]) => [name, round(median(each))])),
    againstHono: ratios(seconds.weft500, seconds.hono500),
    doubled: ratios(seconds.weft1000, seconds.weft500),
    ordinary: ratios(seconds.ordinaryTspc, seconds.ordinaryTsc),
  };
}
