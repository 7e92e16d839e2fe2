// Random filters, as plain specs that the interpreter reads and `build` turns into real filters.
import fc from "fast-check";
import * as weft from "weft-http";

export const UNPARSED = Symbol("unparsed");

const digits = (text) => (/^\d+$/.test(text) ? Number(text) : undefined);
const onlyB = (text) => (text === "b" ? "B" : undefined);
const throwsOnB = (text) => {
  if (text === "b") throw new weft.HttpError(418);
  return text;
};

const PARSERS = [
  { real: String, meaning: (text) => text },
  { real: weft.int, meaning: (text) => digits(text) ?? UNPARSED },
  { real: async (text) => onlyB(text), meaning: (text) => onlyB(text) ?? UNPARSED },
  { real: throwsOnB, meaning: (text) => (text === "b" ? { thrown: 418 } : text) },
];

/** What the `log` wrappers of the current request were told. */
export const logged = [];

/** None of these may change the answer, or which functions run. */
const WRAPPERS = {
  log: weft.log((entry) => logged.push(entry)),
  cors: weft.cors(),
  timeout: weft.timeout(60_000),
  headers: weft.replyHeaders({ "x-wrapped": "yes" }),
};

const weighted = (...entries) => entries.map(([weight, arbitrary]) => ({ weight, arbitrary }));
const node = (kind, fields = {}) =>
  fc.record({ kind: fc.constant(kind), ...fields }, { noNullPrototype: true });

/** What a user function does. "relay" hands on what it was given. */
const script = (...does) =>
  fc.record({
    does: fc.constantFrom(...does),
    status: fc.constantFrom(400, 401, 404, 415),
    async: fc.boolean(),
  });
const handler = script("pass", "pass", "pass", "pass", "pass", "reject", "reject", "throw");
const catcher = script("pass", "pass", "relay", "relay", "relay", "reject", "throw");

const segment = node("segment", { text: fc.constantFrom("a", "b", "1") });
const param = node("param", { parser: fc.constantFrom(...PARSERS) });
const method = node("method", { name: fc.constantFrom("GET", "GET", "POST", "HEAD") });
const header = node("header", { name: fc.constantFrom("x-a", "x-b") });
const guard = node("guard", { script: handler });
const leaf = fc.oneof(
  ...weighted([6, segment], [3, param], [3, node("end")], [3, method], [2, header], [4, guard]),
  ...weighted([1, node("tail")], [1, node("peek")], [1, node("replay")]),
);

export const specs = fc.letrec((tie) => {
  const inner = tie("spec");
  const parts = (minLength, maxLength) => fc.array(inner, { minLength, maxLength });
  // Only these have one value whichever way they go, which lets the interpreter ignore arity.
  const single = fc.oneof(param, header, node("map", { inner, script: handler }));
  return {
    spec: fc.oneof(
      { maxDepth: 4, depthSize: "large" },
      ...weighted(
        [6, leaf],
        [8, node("and", { parts: parts(0, 4) })],
        [6, node("or", { parts: parts(0, 3) })],
      ),
      ...weighted(
        [3, node("map", { inner, script: handler })],
        [1, node("fallback", { parts: parts(2, 2) })],
      ),
      ...weighted(
        [1, node("recover", { inner, script: catcher })],
        [1, node("orElse", { inner, script: catcher })],
      ),
      ...weighted([1, node("around", { inner, script: catcher })], [1, node("optional", { inner: single })]),
      ...weighted([2, node("matched", { inner, script: catcher })]),
      ...weighted([3, node("wrapper", { inner, name: fc.constantFrom(...Object.keys(WRAPPERS)) })]),
      ...weighted([1, node("branch", { inner, parts: parts(1, 3) })]),
    ),
  };
}).spec;

export const requests = fc.record({
  method: fc.constantFrom("GET", "GET", "POST", "HEAD", "PUT"),
  path: fc
    .array(fc.constantFrom("a", "a", "a", "b", "b", "1", "1", "%61", "z", "", "5%"), { maxLength: 3 })
    .map((segments) => `/${segments.join("/")}`),
  headers: fc.dictionary(fc.constantFrom("x-a", "x-b"), fc.constantFrom("7", "7", "x")),
});

/** Gives each user function an id of its own. */
export function numbered(root) {
  let count = 0;
  const visit = (spec) => ({
    ...spec,
    ...(spec.script && { script: { ...spec.script, id: `f${count++}` } }),
    ...(spec.inner && { inner: visit(spec.inner) }),
    ...(spec.parts && { parts: spec.parts.map(visit) }),
  });
  return visit(root);
}

/** The real filter for `spec`. Its user functions report to `call`. */
export function build(spec, call, prefix = weft.any()) {
  const inner = spec.inner && build(spec.inner, call, prefix);
  const parts = () => spec.parts.map((part) => build(part, call, prefix));
  const perform = (args, pass, relay) => {
    const { id, does, status } = spec.script;
    const act = () => {
      call(id, args);
      if (does === "throw") throw new weft.HttpError(status);
      if (does === "reject") return weft.reject(status, id);
      return does === "relay" ? relay() : pass(`${id}(${args})`);
    };
    return spec.script.async ? Promise.resolve().then(act) : act();
  };
  const same = (value) => value;

  switch (spec.kind) {
    case "segment":
      return weft.path(spec.text);
    case "param":
      return weft.path.param(spec.parser.real);
    case "end":
    case "tail":
    case "peek":
      return weft.path[spec.kind]();
    case "method":
      return weft.method.is(spec.name);
    case "header":
      return weft.header(spec.name, weft.int);
    case "guard":
      return weft
        .any()
        .andThen(() => perform([], () => undefined))
        .untupleOne();
    case "replay":
      return prefix;
    case "and":
      return parts().reduce((left, right) => left.and(right), weft.any());
    case "or":
      return weft.or(...parts());
    case "fallback":
      return parts().reduce((first, second) => first.fallback(second));
    case "branch":
      return inner.branch(...spec.parts.map((part) => (replayed) => build(part, call, replayed)));
    case "map":
      return inner[spec.script.does === "reject" ? "andThen" : "map"]((...values) => perform(values, same));
    case "recover":
      return inner.recover((rejection) => perform([rejection.status], same, () => rejection));
    case "orElse":
      return inner.orElse((rejection) =>
        perform(
          [rejection.status],
          (value) => [value],
          () => rejection,
        ),
      );
    case "wrapper":
      return inner.with(WRAPPERS[spec.name]);
    case "optional":
      return inner.optional();
    case "around":
    case "matched":
      return inner
        .with(weft.wrap[spec.kind]((_, next) => perform([], same, next)))
        .map((reply) => reply.body ?? "");
  }
}
