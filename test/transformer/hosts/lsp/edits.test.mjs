// No edit may write generated text into a user's file. Each sample is the same program, laid out at random.
import { test } from "uvu";
import * as assert from "uvu/assert";
import { Project } from "../../../support/project.mjs";
import { API, GUARDS, OPTIONS } from "../editor/sample.mjs";
import { FORMAT, LspEditor } from "./client.mjs";

const FILE = "src/api.ts";
const SAMPLES = 5;
const PLACES = 6;
const NAMES = /\b(?:route|chain|admin|agent|api|hello|read|maths|num|who|int|log|bits|holder)\b/g;
/** What lowering writes, and the sample does not. */
const GENERATED = /\.(?:and|or|operand|branch|part|param|tail|path|method|end|with)\(|\bprefix/;

const MORE = `export const holder = { api };
holder.api &= agent as Filter<[]>;
export function both() { return admin & agent }
export class Routes { all = [hello | read, chain\`\${agent} => [\${admin} ->m \${() => missing}]\`]; }
export default (admin | agent).map((who) => [who, header("x"), body]);
`;

// With `isolatedDeclarations`, the compiler offers fixes that copy and wrap expressions.
const compilerOptions = { ...OPTIONS, isolatedDeclarations: true };
const project = new Project(
  {
    "src/guards.ts": GUARDS,
    [FILE]: API,
    "src/options.ts": "export const prefix = 1, options = { prefix: 1 };",
  },
  { backend: "ts7", compilerOptions },
);
const editor = new LspEditor(project, { useAliasesForRenames: true, autoImports: true });
test.after(() => editor.close());

let seed = 17;
const below = (limit) => (seed = (seed * 48271) % 2147483647) % limit;
const pick = (items) => items[below(items.length)];

function sample() {
  const gap = () => pick(["", " ", " ", "   ", " /* é😀 */ ", "\n  "]);
  const text = (API + MORE).replace(/ (\|=|&=|[&|]) /g, (_, operator) => gap() + operator + gap());
  return text.replaceAll("\n", pick(["\n", "\r\n"]));
}

const withoutSpace = (text) => text.replace(/\s/g, "");
const notation = (text) => text.match(/[&|]=?|`|->m|<-/g).join(" ");
const counts = { renames: 0, actions: 0, completions: 0 };

function check(edits, label) {
  const result = editor.edited(FILE, edits ?? []);
  assert.not.match(result, GENERATED, label);
  return result;
}

for (let number = 1; number <= SAMPLES; number++) {
  test(`sample ${number}`, async () => {
    const text = sample();
    await editor.set(FILE, text);

    const formatted = check(await editor.ask("formatting", FILE, { options: FORMAT }), "format");
    assert.is(withoutSpace(formatted), withoutSpace(text));
    assert.is.not(formatted, text);

    const names = [...text.matchAll(NAMES)];
    for (let count = 0; count < PLACES; count++) {
      const { 0: name, index } = pick(names);
      const edits = (await editor.renameEdits(FILE, index + below(name.length), "renamed"))?.[FILE];
      if (edits) {
        counts.renames++;
        for (const { range } of edits) assert.is(editor.slice(FILE, range), name);
        const undone = check(edits, `rename at ${index}`).replace(
          /\w+(?: as|:) renamed|renamed(?:(?: as|:) api(?= }))?/g,
          name,
        );
        assert.is(undone.replaceAll(`${name}: Filter`, ""), text.replaceAll(`${name}: Filter`, ""));
      }
    }

    for (const { index } of [...text.matchAll(/(?<=(?:who|holder|\))\.)/g)]) {
      for (const { label, textEdit, additionalTextEdits = [] } of (await editor.at("completion", FILE, index))
        ?.items ?? []) {
        if (!textEdit) continue;
        counts.completions++;
        // The user may well choose `and`, so the item's own name is left out of the check.
        const edit = {
          range: textEdit.range ?? textEdit.replace,
          newText: textEdit.newText.replace(label, "chosen"),
        };
        assert.match(editor.slice(FILE, edit.range), /^\.?\w*$/);
        assert.is(notation(check([edit, ...additionalTextEdits], `completion at ${index}`)), notation(text));
      }
    }

    const diagnostics = await editor.diagnostics(FILE);
    const requests = [
      ...diagnostics.map((each) => [each.range, { diagnostics: [each] }]),
      ...["source.organizeImports", "source.fixAll"].map((kind) => [
        editor.range(FILE),
        { only: [kind], diagnostics },
      ]),
    ];
    for (const [range, context] of requests) {
      for (const edits of await editor.actions(FILE, range, context)) {
        counts.actions++;
        // An annotation may add a union, but no fix removes or reorders a notation.
        const templates = (each) => each.match(/`|->m|<-|[&|]=|&/g).join(" ");
        assert.is(templates(check(edits[FILE], JSON.stringify(context))), templates(text));
      }
    }
  });
}

test("imports a completed name, below a rewritten line", async () => {
  const head =
    'import { agent } from "./guards.js";\nexport const two = agent & agent; import { any } from "weft-http";\n';
  await editor.set(FILE, `${head}export const a = any() & agent & cooki`);
  const { items } = await editor.at("completion", FILE, "cooki^");
  const item = await editor.request(
    "completionItem/resolve",
    items.find(({ label }) => label === "cookie"),
  );
  assert.ok(editor.edited(FILE, item.additionalTextEdits).startsWith(head.replace("any", "any, cookie")));
});

test("offers the user's own `prefix`, and not the one that `chain` generates", async () => {
  await editor.set(FILE, API.replace("num * 2", "prefi"));
  assert.not((await editor.completions(FILE, "prefi^}")).includes("prefix"));
  await editor.set(FILE, `${API}import { options } from "./options.js";\noptions.prefi`);
  assert.ok((await editor.completions(FILE, "options.prefi^")).includes("prefix"));

  await editor.set(FILE, `${API}prefi`);
  const { items } = await editor.at("completion", FILE, "prefi^");
  const item = await editor.request(
    "completionItem/resolve",
    items.find(({ label }) => label === "prefix"),
  );
  assert.match(editor.edited(FILE, item.additionalTextEdits), 'import { prefix } from "./options.js"');
});

test("the samples were given edits of every kind", () => {
  for (const [kind, count] of Object.entries(counts)) assert.ok(count >= SAMPLES, `${count} ${kind}`);
  assert.equal(editor.failures(), []);
});

test.run();
