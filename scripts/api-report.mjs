// Describes all that a release promises, from the built declarations. `npm run api` writes it down.
// The text holds no comments and no file names, so only a change that a user could notice changes it.
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { join, posix } from "node:path";

// An `import` would have Node scan the whole compiler for the names that it exports.
const ts = createRequire(import.meta.url)("typescript");

const ROOT = join(import.meta.dirname, "..");

export const REPORT = join(ROOT, "test/api/report.txt");

/** What no entry point exports, and yet emitted JavaScript or a user's tsconfig.json relies on. */
const CONTRACTS = [
  {
    title: "emitted validators",
    file: "dist/runtime/validation/contract.d.ts",
    names: ["Emitted", "helpers"],
  },
  { title: "emitted handler facts", file: "dist/runtime/tree/metadata.d.ts", names: ["Facts"] },
  { title: "emitted decorators", file: "dist/runtime/decorators/contract.d.ts", names: ["Filters", "Plan"] },
  {
    title: "the plugin's entry in tsconfig.json",
    file: "dist/transformer/codegen/injected-arguments.d.ts",
    names: ["Options"],
  },
];

const printer = ts.createPrinter({ removeComments: true, newLine: ts.NewLineKind.LineFeed });

function entryPoints({ name, exports }) {
  return Object.entries(exports)
    .map(([subpath, target]) => ({ title: posix.join(name, subpath), file: target.default ?? target }))
    .filter(({ file }) => file.endsWith(".js"))
    .map(({ title, file }) => ({ title, file: file.replace(/\.js$/, ".d.ts") }));
}

/** The statement at the top of its file that holds `node`. */
function statementOf(node) {
  return ts.findAncestor(node, ({ parent }) => parent !== undefined && ts.isSourceFile(parent));
}

function keepTuplesOnOneLine(node) {
  if (ts.isTupleTypeNode(node)) ts.setEmitFlags(node, ts.EmitFlags.SingleLine);
  ts.forEachChild(node, keepTuplesOnOneLine);
}

function print(statement) {
  keepTuplesOnOneLine(statement);
  return printer
    .printNode(ts.EmitHint.Unspecified, statement, statement.getSourceFile())
    .replace(/^(?:export )?(?:declare )?/, "")
    .replace(/import\("\.[^"]*"\)\./g, "")
    .replace(/^ *(?:#private|private (?!constructor).*);\n/gm, "");
}

function byName(a, b) {
  return Number(a.name > b.name) - Number(a.name < b.name);
}

class Reader {
  /** Each declaration is printed once: where it is exported, or else where it is first needed. */
  #printed = new Set();

  constructor(root, files) {
    const options = { module: ts.ModuleKind.Node16, noLib: true, types: [] };
    // The types of other packages appear by name only, so they need not be read.
    const fileExists = (file) => !file.includes("/node_modules/") && existsSync(file);
    const host = { ...ts.createCompilerHost(options), fileExists };
    this.root = root;
    this.program = ts.createProgram(
      files.map((file) => join(root, file)),
      options,
      host,
    );
    this.checker = this.program.getTypeChecker();
  }

  /** A module's exports as `{ name, symbol, isValue }`, or only those among `names`. */
  exportsOf({ file, names }) {
    const source = this.program.getSourceFile(join(this.root, file));
    if (!source) throw new Error(`${file} is missing. Run "npm run build".`);
    const module = this.checker.getSymbolAtLocation(source);
    const whole = module.exports.get(ts.InternalSymbolName.ExportEquals);
    const found = (whole ? [whole] : this.checker.getExportsOfModule(module))
      .filter(({ name }) => names?.includes(name) ?? true)
      .map((alias) => {
        const symbol = this.#resolve(alias);
        const isTypeOnly = alias.declarations.some(ts.isTypeOnlyImportOrExportDeclaration);
        this.#printed.add(symbol);
        return {
          name: alias.name,
          symbol,
          isValue: !isTypeOnly && (symbol.flags & ts.SymbolFlags.Value) !== 0,
        };
      });
    return found.sort(byName);
  }

  /** The declarations of `exported`, and then those of all that they refer to. */
  describe(exported) {
    const needed = [];
    const visit = (node) => {
      const symbol = ts.isIdentifier(node) ? this.#declaredBy(node) : undefined;
      if (symbol && !this.#printed.has(symbol)) {
        this.#printed.add(symbol);
        needed.push(symbol);
        this.#statementsOf(symbol).forEach(visit);
      }
      ts.forEachChild(node, visit);
    };
    for (const { symbol } of exported) this.#statementsOf(symbol).forEach(visit);

    const block = (heading, symbol) => [`// ${heading}`, ...this.#statementsOf(symbol).map(print)].join("\n");
    return [
      ...exported.map(({ name, symbol, isValue }) => block(`${isValue ? "value" : "type"} ${name}`, symbol)),
      ...needed.sort(byName).map((symbol) => block(`not exported: ${symbol.name}`, symbol)),
    ];
  }

  #resolve(symbol) {
    return symbol.flags & ts.SymbolFlags.Alias ? this.checker.getAliasedSymbol(symbol) : symbol;
  }

  #statementsOf(symbol) {
    return [...new Set(symbol.declarations.map(statementOf))];
  }

  /** What a name refers to, where that is declared at the top of one of this package's files. */
  #declaredBy(name) {
    const found = this.checker.getSymbolAtLocation(name);
    const symbol = found && this.#resolve(found);
    const [declaration] = symbol?.declarations ?? [];
    if (!declaration) return undefined;
    const statement = ts.isVariableDeclaration(declaration) ? declaration.parent.parent : declaration;
    return statement === statementOf(declaration) ? symbol : undefined;
  }
}

/** The report for the built package in `root`. */
export function apiReport(root = ROOT, contracts = CONTRACTS) {
  const manifest = JSON.parse(readFileSync(join(root, "package.json"), "utf8"));
  const parts = [...entryPoints(manifest), ...contracts];
  const reader = new Reader(
    root,
    parts.map(({ file }) => file),
  );
  const exported = parts.map((part) => reader.exportsOf(part));
  const blocks = [
    `// The public API of ${manifest.name}. "npm run api" writes this file, and a test compares it.`,
    ...Object.keys(manifest.bin ?? {}).map((name) => `// command ${name}`),
    ...parts.flatMap(({ title }, index) => [`// ======== ${title}`, ...reader.describe(exported[index])]),
  ];
  return `${blocks.join("\n\n")}\n`;
}

if (process.argv[1] === import.meta.filename) writeFileSync(REPORT, apiReport());
