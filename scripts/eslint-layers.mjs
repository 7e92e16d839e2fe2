// An ESLint rule that keeps imports between folders pointing one way. The table is in eslint.config.mjs.
import { dirname, join, relative, resolve, sep } from "node:path";

const ROOT = join(import.meta.dirname, "..");

const fromRoot = (file) => relative(ROOT, file).replaceAll(sep, "/").replace(/\.js$/, ".ts");

/** `entry` is a file, a folder (`a/`, its own files only) or a folder with all below it (`a/**`). */
function covers(entry, file) {
  if (entry.endsWith("/**")) return file.startsWith(entry.slice(0, -"**".length));
  return entry === file || entry === `${dirname(file)}/`;
}

function isTypeOnly(node) {
  return node.type === "TSImportType" || node.importKind === "type" || node.exportKind === "type";
}

/**
 * Options:
 * - `root`: the source folder, to which all other paths are relative.
 * - `layers`: rows of entries, lowest first. A file may import from its own entry and from earlier rows.
 * - `packages`: for a restricted package, the entries that may import it (`from`), and whether for `typesOnly`.
 */
export const layers = {
  meta: {
    type: "problem",
    schema: [{ type: "object", required: ["root", "layers"] }],
    messages: {
      unlisted: "{{file}} is in no layer of {{root}}/. Add its folder to the table in eslint.config.mjs.",
      outside: "{{root}}/ may not import {{file}}, which is outside it.",
      order: "{{own}} may not import {{other}}, which is not in a lower layer. See eslint.config.mjs.",
      restricted: '"{{name}}" may not be imported here. See eslint.config.mjs.',
      typesOnly: '"{{name}}" may be imported only with `import type`.',
    },
  },
  create(context) {
    const [{ root, layers: rows, packages = {} }] = context.options;
    const entries = rows.flatMap((row, rank) => row.map((entry) => ({ entry, rank })));
    const layerOf = (file) => entries.find(({ entry }) => covers(`${root}/${entry}`, file));
    const importer = fromRoot(context.filename);
    const own = layerOf(importer);
    const report = (node, messageId, data) => context.report({ node, messageId, data: { root, ...data } });
    if (!own) return { Program: (node) => report(node, "unlisted", { file: importer }) };

    function checkFile(node, file) {
      const other = layerOf(file);
      if (!other) report(node, file.startsWith(`${root}/`) ? "unlisted" : "outside", { file });
      else if (other !== own && other.rank >= own.rank) {
        report(node, "order", { own: own.entry, other: other.entry });
      }
    }

    function checkPackage(node, specifier) {
      const name = Object.keys(packages).find((each) => `${specifier}/`.startsWith(`${each}/`));
      if (name === undefined) return;
      const { from, typesOnly } = packages[name];
      if (!from.some((entry) => covers(`${root}/${entry}`, importer))) report(node, "restricted", { name });
      else if (typesOnly && !isTypeOnly(node)) report(node, "typesOnly", { name });
    }

    function check(node, source = node.source) {
      const specifier = source?.value;
      if (typeof specifier !== "string") return;
      if (specifier.startsWith(".")) checkFile(node, fromRoot(resolve(dirname(context.filename), specifier)));
      else checkPackage(node, specifier);
    }

    return {
      "ImportDeclaration, ImportExpression, TSImportType": (node) => check(node),
      "ExportAllDeclaration, ExportNamedDeclaration": (node) => check(node),
      TSImportEqualsDeclaration: (node) => check(node, node.moduleReference.expression),
      "CallExpression[callee.name='require']": (node) => check(node, node.arguments[0]),
    };
  },
};
