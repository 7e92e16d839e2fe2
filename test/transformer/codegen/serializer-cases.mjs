// Seeded random types. A sample is a pair: a value with undeclared properties, and the same value without them.

const NAMES = ["a", "b", "id", "two words", 'quo"te', "é", "line\nbreak", "value", "keys"];
const TEXTS = ["", "plain", '"', "\\", "\n\0\x1f\x7f", "é\u2028", "😀", "\ud800", "x\udc00", "\uffff"];
const NUMBERS = [0, -0, 1, -1.5, 1e21, 1e-7, NaN, Infinity, -Infinity, 2 ** 53];

export function randomCases(count, seed = 14) {
  const below = (limit) =>
    Math.floor(((seed = (Math.imul(seed, 1664525) + 1013904223) >>> 0) / 2 ** 32) * limit);
  const pick = (list) => list[below(list.length)];
  const times = (length, make) => Array.from({ length }, (_, index) => make(index));
  const same = (type, make) => ({ type, sample: () => ((value) => [value, value])(make()) });
  const text = () => "p".repeat(pick([0, 0, 30])) + pick(TEXTS);
  const unzip = (pairs) => [pairs.map(([full]) => full), pairs.map(([, declared]) => declared)];
  const objectsOf = (entries) =>
    [0, 1].map((side) => Object.fromEntries(entries.map(([name, pair]) => [name, pair[side]])));

  const SCALARS = [
    same("string", text),
    same("number", () => pick(NUMBERS)),
    same("boolean", () => below(2) === 0),
    same('"x" | 2 | null', () => pick(["x", 2, null])),
    same("Date", () => new Date(pick([0, 1e12, NaN]))),
    same("unknown", () =>
      pick([text(), null, [undefined, { a: new Date(0), f() {} }], { toJSON: (key) => key }]),
    ),
    { type: "bigint", sample: () => ((value) => [value, `${value}`])(pick([0n, -5n, 2n ** 80n])) },
  ];

  /** `own` is a required property that no other member of a union has. */
  function object(depth, own) {
    const fields = NAMES.filter(() => below(4) === 0).map((name) => ({
      name,
      optional: below(3) === 0,
      ...any(depth),
    }));
    if (own) fields.splice(below(fields.length + 1), 0, own);
    const written = fields.map(
      ({ name, optional, type }) => `${JSON.stringify(name)}${optional ? "?" : ""}: ${type}`,
    );
    return {
      type: `{ ${written.join("; ")} }`,
      sample() {
        const present = fields.filter(({ optional }) => !optional || below(2) === 0);
        const [full, declared] = objectsOf(present.map(({ name, sample }) => [name, sample()]));
        return [{ secret: "s", ...full, hidden: { a: 1 } }, declared];
      },
    };
  }

  const union = (members) => ({
    type: members.map(({ type }) => `(${type})`).join(" | "),
    sample: () => pick(members).sample(),
  });
  const list = (item) => ({ type: `(${item.type})[]`, sample: () => unzip(times(below(5), item.sample)) });
  const tuple = (items) => ({
    type: `[${items.map(({ type }) => type).join(", ")}]`,
    sample: () => unzip(items.map(({ sample }) => sample())),
  });
  const record = (item) => ({
    type: `Record<string, ${item.type}>`,
    sample: () => objectsOf(times(below(3), () => [pick([...NAMES, "__proto__", "7"]), item.sample()])),
  });

  function compound(depth) {
    const tag = (index) => ({ name: "kind", ...same(`${index}`, () => index) });
    const mark = (index) => ({ name: `only${index}`, ...SCALARS[0] });
    return pick([
      () => object(depth),
      () => object(-1),
      () => list(any(depth)),
      () => list(object(-1)),
      () => list(union([object(depth), same("undefined", () => undefined)])),
      () => tuple(times(below(4), () => any(depth))),
      () => record(any(depth)),
      () => union(times(3, (index) => object(depth, tag(index)))),
      () => union(times(2, (index) => object(depth, mark(index)))),
      () => union([object(depth, mark(0)), list(any(depth)), SCALARS[0], SCALARS[3]]),
    ])();
  }

  function any(depth) {
    if (depth < 0) return pick(SCALARS.slice(0, 4));
    return depth === 0 || below(2) === 0 ? pick(SCALARS) : compound(depth - 1);
  }

  return times(count, () => compound(2));
}
