// Writes the results into docs/internals/performance.md, between its markers, and draws the chart.
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { format, resolveConfig } from "prettier";
import { drawChart } from "./lib/chart.mjs";
import { BENCH, RUNTIMES } from "./lib/server.mjs";
import { SCENARIOS } from "./scenarios.mjs";

const PAGE = join(BENCH, "../docs/internals/performance.md");
const NAMES = {
  node: "node:http",
  tuned: "node:http, tuned",
  weft: "weft-http",
  fetch: "`service().fetch`",
  elysia: "Elysia",
  fastify: "Fastify",
  idled: "Fastify, idled",
  hono: "Hono",
  h3: "h3",
  express: "Express",
};

const spread = ({ median, least, most }) => `${median.toFixed(2)} (${least.toFixed(2)}–${most.toFixed(2)})`;
const table = (head, rows) =>
  [head, head.map(() => "---"), ...rows].map((row) => `| ${row.join(" | ")} |`).join("\n");

const measured = (results) => SCENARIOS.filter(({ name }) => name in results);

/** The ratio of our CPU time to each rival's, by both methods. */
const rivalsTable = (runtime) => (results) => {
  const { rivals } = RUNTIMES[runtime];
  const rows = measured(results[runtime]).map(({ name, title }) => {
    const { sustained, turns } = results[runtime][name];
    return [title, ...rivals.flatMap((rival) => [sustained, turns].map((each) => spread(each[rival].ratio)))];
  });
  const heads = rivals.flatMap((rival) => [`To ${NAMES[rival]}, sustained`, "In turns"]);
  return table([`On ${runtime[0].toUpperCase()}${runtime.slice(1)}`, ...heads], rows);
};

/** CPU time, p99 latency and memory of every server under sustained load. */
const serversTable = (runtime) => (results) => {
  const servers = RUNTIMES[runtime].servers.filter((name) => name !== "idled");
  const cell = (each) =>
    each ? `${each.microseconds.toFixed(1)} / ${each.p99.toFixed(1)} / ${each.mebibytes.toFixed(0)}` : "";
  const rows = measured(results[runtime]).map(({ name, title }) => [
    title,
    ...servers.map((server) => cell(results[runtime][name].sustained[server])),
  ]);
  return table(
    [`On ${runtime[0].toUpperCase()}${runtime.slice(1)}`, ...servers.map((name) => NAMES[name])],
    rows,
  );
};

const onEveryRuntime = (tableOf) => (results) =>
  Object.keys(RUNTIMES)
    .map((runtime) => tableOf(runtime)(results))
    .join("\n\n");

function startupLine({ startup }) {
  const times = Object.entries(startup).map(
    ([name, { milliseconds }]) => `${NAMES[name]} ${milliseconds.toFixed(0)}`,
  );
  return `Milliseconds from starting Node to the first response, with 1,000 routes, as the median of 11: ${times.join(", ")}.`;
}

const LAYOUTS = { files: "101 files", single: "one file" };

/** A row that compares two figures. */
const comparison = (unit, digits) => (ours, against, own, other, ratio) => [
  ours,
  `${own.toFixed(digits)} ${unit}`,
  against,
  `${other.toFixed(digits)} ${unit}`,
  spread(ratio),
];
const [inNs, inMs, inSeconds] = [comparison("ns", 0), comparison("ms", 0), comparison("s", 2)];
const comparisons = (rows) => table(["Task", "Time", "Against", "Time", "Ratio"], rows);

function runtimeTable({ dispatch, validation, serialization }) {
  const scaling = (title, { ratio, nanoseconds }) =>
    inNs(title, "10 routes", nanoseconds[10000], nanoseconds[10], ratio);
  const { weft, ajv } = validation.nanoseconds;
  return comparisons([
    scaling("Dispatch among 10,000 routes", dispatch.flat),
    scaling("The same under a prefix and a guard", dispatch.guarded),
    inNs("Validation", "Ajv", weft, ajv, validation.ratio),
    ...Object.entries(serialization).flatMap(([name, { nanoseconds: each, ...ratios }]) => [
      inNs(`Serializing \`${name}\``, "`JSON.stringify`", each.weft, each.stringify, ratios.againstStringify),
      inNs("", "fast-json-stringify", each.weft, each.fastJsonStringify, ratios.againstFastJsonStringify),
    ]),
  ]);
}

function buildTable({ native, build, client }) {
  const old = build.seconds;
  return comparisons([
    ...Object.entries(native).flatMap(([layout, { seconds: each, ...ratios }]) => [
      inSeconds(
        `Build on 7, ${LAYOUTS[layout]}`,
        "`tspc` on 5.9",
        each.weft500,
        each.tspc500,
        ratios.againstTspc,
      ),
      inSeconds("", "Checking Hono's on 7", each.weft500, each.hono500, ratios.againstHono),
      inSeconds("With serializers", "Checking Hono's on 7", each.declared500, each.hono500, ratios.declared),
      inSeconds("Its rebuild in watch mode", "`tspc` on 5.9", each.rebuild, each.tspc500, ratios.rebuild),
      inSeconds("With 1,000 routes", "500 routes", each.weft1000, each.weft500, ratios.doubled),
    ]),
    inSeconds(
      "`tspc` on 5.9, one file",
      "Checking Hono's on 5.9",
      old.weft500,
      old.hono500,
      build.againstHono,
    ),
    inSeconds("With 1,000 routes", "500 routes", old.weft1000, old.weft500, build.doubled),
    inSeconds("`tspc`, 500 ordinary files", "`tsc`", old.ordinaryTspc, old.ordinaryTsc, build.ordinary),
    ...Object.entries(client).flatMap(([compiler, { seconds: each, ...ratios }]) => [
      inSeconds(`Checking a client on ${compiler}`, "Hono's `hc`", each.weft, each.hono, ratios.againstHono),
      inSeconds("Without `StrictClient`", "Hono's `hc`", each.plain, each.hono, ratios.plainAgainstHono),
    ]),
  ]);
}

function editorTable({ editor, lsp }) {
  const { operators, methods, noPlugin } = editor.milliseconds;
  return comparisons([
    inMs("The plugin on 5.9: diagnostics", "Methods", operators, methods, editor.againstMethods),
    inMs("", "Methods, no plugin", operators, noPlugin, editor.againstNoPlugin),
    ...Object.entries(lsp).flatMap(([layout, kinds]) =>
      Object.entries(kinds).flatMap(([kind, { milliseconds: each, againstPlugin, againstMethods }]) => {
        const all = kind === "diagnostics" ? ` (ours after ${each.verified.toFixed(0)} ms)` : "";
        const title = `\`weft-http lsp\`, ${LAYOUTS[layout]}: ${kind}${all}`;
        return [
          inMs(title, "The plugin on 5.9", each.lsp, each.plugin, againstPlugin),
          inMs("", "Methods on 7", each.lsp, each.methods, againstMethods),
        ];
      }),
    ),
  ]);
}

function bundleTable({ size }) {
  const row = (title, { bytes, gzipped }) => [title, ...[bytes, gzipped].map((n) => (n / 1000).toFixed(1))];
  return table(
    ["Program", "Minified, kB", "Gzipped, kB"],
    [
      row("A hello server, as one file", size),
      row("With splitting: the entry and its static imports", size.entry),
      row("Hono with its Node server", size.honoServer),
      row("`service().fetch` alone", size.fetch),
      row("Hono alone", size.honoFetch),
    ],
  );
}

function sizeLine({ size }) {
  const folders = Object.entries(size.folders).sort(([, a], [, b]) => b - a);
  return `By folder of \`runtime/\`, in kB: ${folders.map(([name, bytes]) => `${name} ${(bytes / 1000).toFixed(1)}`).join(", ")}.`;
}

function machineLine({ machine }) {
  const { dependencies } = JSON.parse(readFileSync(join(BENCH, "package.json"), "utf8"));
  const versions = ["fastify", "hono", "h3", "express"].map((name) => `${NAMES[name]} ${dependencies[name]}`);
  return `Measured on a virtual machine with ${machine.cores} cores (${machine.cpu}), on Node ${machine.node.slice(1)}, with ${versions.join(", ")}. Bun ${dependencies.bun} and Deno ${dependencies.deno} ran Elysia ${dependencies.elysia} and Hono ${dependencies.hono5.split("@")[1]}, which needs a later Node.`;
}

export async function report(results) {
  const parts = {
    machine: machineLine,
    cpu: onEveryRuntime(rivalsTable),
    servers: onEveryRuntime(serversTable),
    startup: startupLine,
    runtime: runtimeTable,
    builds: buildTable,
    editors: editorTable,
    bundles: bundleTable,
    size: sizeLine,
  };
  const page = readFileSync(PAGE, "utf8").replace(
    /<!-- (\w+) -->.*?<!-- end -->/gs,
    (_, name) => `<!-- ${name} -->\n\n${parts[name](results)}\n\n<!-- end -->`,
  );
  writeFileSync(PAGE, await format(page, { ...(await resolveConfig(PAGE)), filepath: PAGE }));
  const groups = SCENARIOS.map(({ name, title }) => ({
    title,
    bars: Object.entries(results.node[name].sustained).map(([server, { ratio }]) => ({
      label: NAMES[server],
      isOurs: server === "weft",
      median: 1 / ratio.median,
      least: 1 / ratio.most,
      most: 1 / ratio.least,
    })),
  }));
  writeFileSync(
    join(BENCH, "../docs/internals/performance.svg"),
    drawChart("CPU time for each request on Node, as a multiple of weft-http's (less is better)", groups),
  );
}
