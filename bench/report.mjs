// Writes the results into docs/internals/performance.md, between its markers, and draws the chart.
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { format, resolveConfig } from "prettier";
import { drawChart } from "./lib/chart.mjs";
import { BENCH, PLAIN_SERVERS, SERVERS } from "./lib/server.mjs";
import { SCENARIOS } from "./scenarios.mjs";

const PAGE = join(BENCH, "../docs/internals/performance.md");
const NAMES = {
  node: "node:http",
  tuned: "node:http, tuned",
  weft: "weft-http",
  fastify: "Fastify",
  hono: "Hono",
  h3: "h3",
  express: "Express",
};
const PEERS = SERVERS.filter((name) => name !== "node");

const spread = ({ median, least, most }) => `${median.toFixed(2)} (${least.toFixed(2)}–${most.toFixed(2)})`;
const table = (head, rows) =>
  [head, head.map(() => "---"), ...rows].map((row) => `| ${row.join(" | ")} |`).join("\n");

function cpuTable({ http }) {
  const rows = SCENARIOS.map(({ name, title }) => [
    title,
    `${http[name].node.microseconds.toFixed(1)} µs`,
    ...PEERS.map((peer) => spread(http[name][peer].ratio)),
  ]);
  return table(["Scenario", ...SERVERS.map((name) => NAMES[name])], rows);
}

function serverTable({ http, p99, startup }) {
  const row = (title, cell) => [title, ...PLAIN_SERVERS.map(cell)];
  return table(
    ["", ...PLAIN_SERVERS.map((name) => NAMES[name])],
    [
      ...SCENARIOS.map(({ name, title }) =>
        row(`p99, ms: ${title}`, (server) => p99[name][server].toFixed(1)),
      ),
      row("Start-up with 1,000 routes, ms", (server) => startup[server].milliseconds.toFixed(0)),
      row("Memory after load, hello, MiB", (server) => http.hello[server].mebibytes.toFixed(0)),
      row("Memory after load, 1,000 routes, MiB", (server) => http.routes[server].mebibytes.toFixed(0)),
    ],
  );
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
  return `Measured on a virtual machine with ${machine.cores} cores (${machine.cpu}), on Node ${machine.node.slice(1)}, with ${versions.join(", ")}.`;
}

export async function report(results) {
  const parts = {
    machine: machineLine,
    cpu: cpuTable,
    servers: serverTable,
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
    bars: PEERS.map((peer) => ({
      label: NAMES[peer],
      isOurs: peer === "weft",
      ...results.http[name][peer].ratio,
    })),
  }));
  writeFileSync(
    join(BENCH, "../docs/internals/performance.svg"),
    drawChart("CPU time for each request, as a multiple of node:http (less is better)", groups),
  );
}
