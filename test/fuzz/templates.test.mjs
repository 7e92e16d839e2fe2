// The grammars know no compiler, so they run here without one, thousands of times a second.
// test/transformer/notation/chain-property.test.mjs takes fewer templates through a real build.
import assert from "node:assert/strict";
import fc from "fast-check";
import { test } from "uvu";
import { int, route } from "weft-http";
import { request } from "weft-http/test";
import { lowerChain } from "../../dist/transformer/notation/chain.js";
import { lowerRoute } from "../../dist/transformer/notation/route.js";
import { damaged, fuzz, outcome, pick, soup } from "./fuzz.mjs";

/** Lowers `text`, in which each "@" stands for a hole, and checks where the result says that it lies. */
function lower(text, lowering) {
  const source = `t\`${text.replaceAll("@", "${h}")}\``;
  const holes = [...source.matchAll(/\$\{h\}/g)].map(({ index: pos }) => {
    return { pos, end: pos + 4, node: { pos: pos + 2, end: pos + 3, value: int } };
  });
  const template = { source, holes, body: { pos: 2, end: source.length - 1 } };
  const tag = { pos: 0, end: 1, value: route };
  const { value, mistake } = lowering(tag, template);
  if (mistake) {
    const { pos, end } = mistake.span;
    assert.ok(pos >= 2 && pos < end && end <= source.length, `${pos} to ${end}`);
    assert.doesNotMatch(mistake.message, /undefined/);
    return undefined;
  }
  assert.deepEqual(value.span, { pos: 0, end: source.length });
  assert.deepEqual(writtenIn(value), [tag, ...holes.map(({ node }) => node)]);
  return value;
}

/** The user's expressions, in order. An editor fails on a node that lies outside its parent. */
function writtenIn(code) {
  if (code.kind === "written") return [code.node];
  const parts = code.kind === "call" ? [code.receiver, ...code.args] : code.body ? [code.body] : [];
  for (const { span } of parts) {
    assert.ok(code.span.pos <= span.pos && span.pos <= span.end && span.end <= code.span.end);
  }
  return parts.flatMap(writtenIn);
}

function evaluate(code) {
  if (code.kind !== "call") return code.kind === "text" ? code.value : code.node.value;
  return evaluate(code.receiver)[code.method](...code.args.map(evaluate));
}

/** A segment of a template, with one of a path that it matches and what it then extracts. */
const segment = fc.oneof(
  soup([pick(..."a.:$\"'-+=&é😀"), "__proto__"], 3)
    .filter((text) => !/^(?::|\.*$)/.test(text))
    .map((text) => ({ text, sent: encodeURIComponent(text), values: [] })),
  pick(
    { text: "{#}", sent: "a%2Fb", values: ["a/b"] },
    { text: "{#:int}", sent: "-7", values: [-7] },
    { text: "{#:boolean}", sent: "false", values: [false] },
    { text: "{#:@}", sent: "8", values: [8] },
    { text: "@", sent: "9", values: [9] },
  ),
);
const ending = pick(
  { text: "", sent: "", values: [] },
  { text: "..", sent: "x/y", values: [] },
  { text: "{*#}", sent: "x/y", values: ["x/y"] },
);
const routes = fc
  .tuple(pick("", "GET ", "PUT  "), fc.array(segment, { maxLength: 20, size: "max" }), ending)
  .map(([method, segments, last]) => {
    const parts = [...segments, last];
    return {
      method: method.trim(),
      text: method + parts.map(({ text }, at) => `/${text.replace("#", `p${at}`)}`).join(""),
      target: parts.map(({ sent }) => `/${sent}`).join(""),
      isPrefix: last.text !== "",
      values: parts.flatMap(({ values }) => values),
    };
  });

test("a route matches the request that it describes, and extracts its values in order", () =>
  fuzz(routes, async ({ method, text, target, isPrefix, values }) => {
    const filter = evaluate(lower(text, lowerRoute)).map((...found) => found);
    const ask = (name, path) => outcome(request().method(name).path(path), filter);
    assert.deepEqual(await ask(method || "GET", target), values);
    assert.deepEqual(await ask("POST", target), method ? { status: 405 } : values);
    if (!isPrefix) assert.deepEqual(await ask(method || "GET", `${target}more`), { status: 404 });
  }));

/** The list of segments in docs/reference/routes.md, as one expression. */
const NAME = String.raw`[\p{ID_Start}_][\p{ID_Continue}\-]*`;
const LITERAL = String.raw`(?!:|\.+(?:/|$))[^/\{\}?#%*\\\s@]+`;
const SEGMENT = String.raw`@|\{${NAME}(?::(?:string|int|number|boolean|bigint|uuid|@))?\}|${LITERAL}`;
const ROUTE = new RegExp(
  String.raw`^(?:(?:GET|PUT) +)?(?:@|(?=/))(?:/(?:${SEGMENT}))*(?:/\.\.|/\{\*${NAME}\})?/?$`,
  "u",
);

test("a route is lowered exactly where it fits the grammar, and otherwise has a mistake inside it", () =>
  fuzz(
    damaged(
      routes.map(({ text }) => text),
      soup([..."/{}:*.@?% \n\\aé"], 2),
    ),
    (text) => {
      const names = text.match(new RegExp(String.raw`(?<=\{\*?)${NAME}`, "gu")) ?? [];
      const fits = ROUTE.test(text) && new Set(names).size === names.length;
      assert.equal(lower(text, lowerRoute) !== undefined, fits);
    },
  ));

const { group } = fc.letrec((tie) => {
  const joined = (...parts) => fc.tuple(...parts).map((all) => all.flat().join(" "));
  const few = (part) => fc.array(part, { maxLength: 2 });
  return {
    operand: fc.oneof({ maxDepth: 2 }, pick("@"), pick("@"), joined(pick("("), tie("group"), pick(")"))),
    step: fc.oneof(
      { maxDepth: 2 },
      pick("-> @", "->m @", "->e @", "->r @", "<- unify ( )", "<- with ( @ , @ )"),
      joined(pick("*", "|"), tie("operand")),
      joined(pick("=> [", "=> [ @ ,"), tie("tight"), pick("]", ", ]")),
    ),
    tight: joined(tie("operand"), few(tie("step"))),
    group: joined(
      tie("tight"),
      few(fc.oneof(joined(pick("&", "+"), tie("tight")), joined(pick(";"), few(tie("step"))))),
    ),
  };
});

const LETTERS = new Map([
  ...["->", "->m", "->e", "->r"].map((arrow) => [arrow, ">"]),
  ...Object.entries({ "<-": "<", "=>": "B", unify: "n", with: "n" }),
]);

/** Recognises a chain in another way than the parser: by shrinking it from the inside, until one hole is left. */
function isChain(text) {
  const words = text.match(/->\w*|<-|=>|\w+|\S/g) ?? [];
  let tokens = words
    .map((word) => LETTERS.get(word) ?? (word.match(/^[@*|&+;(){}[\],]$/) ? word : "!"))
    .join("");
  tokens = tokens.replace(/>@|<n\((?:@,)*@?\)/g, "s");
  const step = "(?:s|[*|][@o])";
  const tight = `[@o]${step}*`;
  const whole = `${tight}(?:[&+]${tight}|;${step}*)*`;
  for (let before; before !== tokens;) {
    before = tokens;
    tokens = tokens
      .replace(new RegExp(`\\(${whole}\\)|\\{${whole}\\}`), "o")
      .replace(new RegExp(`B\\[${tight}(?:,${tight})*,?\\]`), "s");
  }
  return new RegExp(`^${whole}$`).test(tokens);
}

const asChain = (tag, template) =>
  lowerChain({ tag, prefixName: () => "p", findPause: () => undefined }, template);

test("a chain is lowered exactly where it fits the grammar, with each hole once and in order", () =>
  fuzz(fc.oneof(group, damaged(group, soup([..."@*|&+;(){}[],\né", "->", "=>"], 2))), (text) => {
    assert.equal(lower(text, asChain) !== undefined, isChain(text));
  }));

test.run();
