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
const verdict = (target, isMet) => `${target}: ${isMet ? "met" : "**missed**"}`;
const table = (head, rows) =>
  [head, head.map(() => "---"), ...rows].map((row) => `| ${row.join(" | ")} |`).join("\n");

function cpuTable({ http }) {
  const rows = SCENARIOS.map(({ name, title, target }) => {
    const own = Number(http[name].weft.ratio.median.toFixed(2));
    const goal =
      target === "fastify"
        ? verdict("below Fastify", http[name].weft.ratio.median < http[name].fastify.ratio.median)
        : verdict(target, own <= target);
    return [
      title,
      `${http[name].node.microseconds.toFixed(1)} µs`,
      ...PEERS.map((peer) => spread(http[name][peer].ratio)),
      goal,
    ];
  });
  return table(["Scenario", ...SERVERS.map((name) => NAMES[name]), "Target"], rows);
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

function otherTable({
  http,
  startup,
  dispatch,
  validation,
  serialization = {},
  build,
  client = {},
  editor,
  lsp = {},
  size,
}) {
  const ratio = (title, value, target, figures) => [
    title,
    figures,
    spread(value),
    verdict(target, value.median <= target),
  ];
  const pair = (own, other, unit, digits = 0) =>
    `${own.toFixed(digits)} and ${other.toFixed(digits)} ${unit}`;
  const bundle = (title, { bytes, gzipped }, target) => [
    title,
    `${(bytes / 1000).toFixed(1)} kB, ${(gzipped / 1000).toFixed(1)} gzipped`,
    "",
    target ? verdict(`${target} kB`, bytes <= target * 1000) : "",
  ];
  const scaling = (title, { ratio: value, nanoseconds }) =>
    ratio(title, value, 1.5, pair(nanoseconds[10000], nanoseconds[10], "ns"));
  const extra = Math.max(
    ...SCENARIOS.map(({ name }) => http[name].weft.mebibytes - http[name].node.mebibytes),
  );
  const { seconds } = build;
  return table(
    ["Measure", "Figures", "Ratio", "Target"],
    [
      scaling("Dispatch: 10,000 routes against 10", dispatch.flat),
      scaling("The same under a prefix and a guard", dispatch.guarded),
      ratio(
        "Validation against Ajv",
        validation.ratio,
        1,
        pair(validation.nanoseconds.weft, validation.nanoseconds.ajv, "ns"),
      ),
      ...Object.entries(serialization).flatMap(([name, { nanoseconds: each, ...against }]) => [
        ratio(
          `Serializing \`${name}\` against JSON.stringify`,
          against.againstStringify,
          1,
          pair(each.weft, each.stringify, "ns"),
        ),
        ratio(
          "The same against fast-json-stringify",
          against.againstFastJsonStringify,
          1,
          pair(each.weft, each.fastJsonStringify, "ns"),
        ),
      ]),
      ratio(
        "Start-up against node:http",
        startup.weft.ratio,
        2,
        pair(startup.weft.milliseconds, startup.node.milliseconds, "ms"),
      ),
      [
        "Memory above node:http, worst scenario",
        `${extra.toFixed(1)} MiB`,
        "",
        verdict("10 MiB", extra <= 10),
      ],
      ratio(
        "Building 500 routes against checking Hono's",
        build.againstHono,
        0.5,
        pair(seconds.weft500, seconds.hono500, "s", 1),
      ),
      ratio(
        "Building 1,000 routes against 500",
        build.doubled,
        2.2,
        pair(seconds.weft1000, seconds.weft500, "s", 1),
      ),
      ratio(
        "500 ordinary files, `tspc` against `tsc`",
        build.ordinary,
        1.15,
        pair(seconds.ordinaryTspc, seconds.ordinaryTsc, "s", 1),
      ),
      ...Object.entries(client).flatMap(([compiler, { seconds: each, againstHono, plainAgainstHono }]) => [
        ratio(
          `Checking a client of 500 routes against Hono's \`hc\`, ${compiler}`,
          againstHono,
          0.2,
          pair(each.weft, each.hono, "s", 2),
        ),
        ratio("The same without `StrictClient`", plainAgainstHono, 0.2, pair(each.plain, each.hono, "s", 2)),
      ]),
      ratio(
        "Editor diagnostics, operators against methods",
        editor.againstMethods,
        1.5,
        pair(editor.milliseconds.operators, editor.milliseconds.methods, "ms"),
      ),
      ratio(
        "The same, against methods with no plugin",
        editor.againstNoPlugin,
        1.5,
        pair(editor.milliseconds.operators, editor.milliseconds.noPlugin, "ms"),
      ),
      ...Object.entries(lsp).flatMap(([layout, kinds]) =>
        Object.entries(kinds).flatMap(([kind, { milliseconds, againstPlugin, againstMethods }]) => {
          const files = layout === "single" ? "one file" : "101 files";
          const verified =
            kind === "diagnostics" ? `; ${milliseconds.verified.toFixed(0)} with the second check` : "";
          return [
            ratio(
              `Language server ${kind}, 500 routes in ${files}, against the plugin on TypeScript 5.9`,
              againstPlugin,
              1,
              pair(milliseconds.lsp, milliseconds.plugin, "ms") + verified,
            ),
            ratio(
              "The same, against TypeScript 7 with methods",
              againstMethods,
              2,
              pair(milliseconds.lsp, milliseconds.methods, "ms"),
            ),
          ];
        }),
      ),
      bundle("Minified hello server, as one file", size, 58),
      bundle("The same with splitting: the entry and its static imports", size.entry, 53),
      bundle("Hono with its Node server", size.honoServer),
      bundle("`service().fetch` alone", size.fetch),
      bundle("Hono alone", size.honoFetch),
      [
        "Compiler, WebSocket, multipart, file or OpenAPI modules in the hello server",
        size.heavy.length,
        "",
        verdict("none", size.heavy.length === 0),
      ],
    ],
  );
}

function buildLine({ build: { seconds } }) {
  return `Building a single route takes ${seconds.weft1.toFixed(1)} s, of the ${(seconds.hono500 / 2).toFixed(1)} s that the target allows.`;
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
    other: otherTable,
    build: buildLine,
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
