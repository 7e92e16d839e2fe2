// The rules of docs/semantics.md as a plain, slow interpreter of the specs in ./specs.mjs.
// It shares no code with the dispatcher: it lists every way through a filter again at each step.
import { UNPARSED } from "./specs.mjs";

const ALL = ["GET", "HEAD", "POST", "PUT"];
const NOT_FOUND = { status: 404, unmatched: true, absent: true };

const rank = (rejection) => (rejection.unmatched ? 0 : ({ 405: 1, 415: 2 }[rejection.status] ?? 3));

function best(first, second) {
  const [winner, loser] = rank(second) > rank(first) ? [second, first] : [first, second];
  return {
    ...winner,
    allow: winner.allow && [...winner.allow, ...(loser.allow ?? [])],
    absent: winner.absent && (loser.absent || rank(loser) <= 1),
  };
}

function decode(text) {
  try {
    return decodeURIComponent(text);
  } catch {
    return undefined;
  }
}

/** Gives `{ values }`, `{ answer }`, `{ rejection }` or `{ thrown }`. Calls `call` for each user function. */
export function interpret(root, request, call) {
  const raw = request.path.slice(1).split("/");
  const segments = (raw.at(-1) === "" ? raw.slice(0, -1) : raw).map(decode);
  const TAIL = segments.length + 1;
  const parse = (spec, at) => {
    if (segments[at] === undefined) return { broken: true };
    return segments[at] === "" ? UNPARSED : spec.parser.meaning(segments[at]);
  };

  /**
   * Every way through `specs` by path alone. A way has the methods that it takes. `caught` ways end in an
   * answer to a miss, `hidden` ones lie in a fallback behind a matching path, and `misparsed` ones are dead.
   */
  function ways([spec, ...rest], at) {
    if (!spec) return [{ methods: ALL }];
    switch (spec.kind) {
      case "segment":
        return segments[at] === spec.text ? ways(rest, at + 1) : [];
      case "param":
        if (at >= segments.length) return [];
        return parse(spec, at) === UNPARSED ? [{ misparsed: true, methods: [] }] : ways(rest, at + 1);
      case "end":
        return at >= segments.length ? ways(rest, at) : [];
      case "tail":
        return ways(rest, TAIL);
      case "method":
        return ways(rest, at).map((way) => ({
          ...way,
          methods: way.methods.filter(
            (name) => name === spec.name || (name === "HEAD" && spec.name === "GET"),
          ),
        }));
      case "and":
        return ways([...spec.parts, ...rest], at);
      case "or":
        return spec.parts.flatMap((part) => ways([part, ...rest], at));
      case "branch":
        return ways([spec.inner, { kind: "or", parts: spec.parts }, ...rest], at);
      case "fallback": {
        const [first, second] = spec.parts.map((part) => ways([part, ...rest], at));
        const hide = (way) => (way.misparsed ? [] : [{ ...way, hidden: true }]);
        return [...first, ...(first.some(matchesPath) ? second.flatMap(hide) : second)];
      }
      case "recover":
      case "around":
        return [
          ...ways([spec.inner, ...rest], at),
          ...(viable([spec.inner], at) ? [] : [{ caught: true, methods: ALL }]),
        ];
      case "orElse":
        return [...ways([spec.inner, ...rest], at), ...ways(rest, at)];
      case "optional":
        return [...ways([spec.inner, ...rest], at), ...(skippable(spec, at) ? ways(rest, at) : [])];
      default:
        return ways(spec.inner ? [spec.inner, ...rest] : rest, at);
    }
  }

  const matchesPath = (way) => !way.caught && !way.hidden && !way.misparsed;
  const viable = (specs, at) => ways(specs, at).some((way) => way.methods.includes(request.method));
  const skippable = (spec, at) =>
    viable([spec.inner], at) || !ways([spec.inner], at).some((way) => matchesPath(way) || way.misparsed);

  function miss(specs, at) {
    const matching = ways(specs, at).filter(matchesPath);
    return {
      rejection: matching.length ? { status: 405, allow: matching.flatMap((way) => way.methods) } : NOT_FOUND,
    };
  }

  /** Does what a user function's script says, given its arguments. */
  function perform(script, args, pass) {
    call(script.id, args);
    if (script.does === "throw") return { thrown: script.status };
    if (script.does === "reject") return { rejection: { status: script.status, detail: script.id } };
    return pass(`${script.id}(${args})`);
  }

  /** Runs `spec` at the cursor `at`, with `rest` and-ed after it and `prefix` as the values of `branch`. */
  function run(spec, at, rest, prefix) {
    if (!viable([spec, ...rest], at)) return miss([spec, ...rest], at);
    const inner = () => run(spec.inner, at, rest, prefix);
    const skip = (values, forgiven) =>
      viable(rest, at) ? { values, at } : { rejection: best(forgiven, miss(rest, at).rejection) };

    switch (spec.kind) {
      case "segment":
        return { values: [], at: at + 1 };
      case "end":
      case "method":
        return { values: [], at };
      case "param": {
        const value = parse(spec, at);
        if (value.broken) return { rejection: { status: 400 } };
        return value.thrown ? value : { values: [value], at: at + 1 };
      }
      case "tail":
      case "peek": {
        const text = decode(raw.slice(at).join("/"));
        if (text === undefined) return { rejection: { status: 400 } };
        return { values: [text], at: spec.kind === "tail" ? TAIL : at };
      }
      case "header": {
        const text = request.headers[spec.name];
        if (text === undefined || text === "x")
          return { rejection: { status: 400, absent: text === undefined } };
        return { values: [Number(text)], at };
      }
      case "guard":
        return perform(spec.script, [], () => ({ values: [], at }));
      case "wrapper":
        return inner();
      case "replay":
        return { values: prefix, at };
      case "and": {
        let state = { values: [], at };
        for (const [index, part] of spec.parts.entries()) {
          const result = run(part, state.at, [...spec.parts.slice(index + 1), ...rest], prefix);
          if (!result.values) return result;
          state = { values: [...state.values, ...result.values], at: result.at };
        }
        return state;
      }
      case "or":
      case "fallback": {
        let rejection = NOT_FOUND;
        for (const part of spec.parts) {
          if (spec.kind === "fallback" && !rejection.unmatched) break;
          const result = run(part, at, rest, prefix);
          if (!result.rejection) return result;
          rejection = best(rejection, result.rejection);
        }
        return { rejection };
      }
      case "branch": {
        const arms = { kind: "or", parts: spec.parts };
        const result = run(spec.inner, at, [arms, ...rest], prefix);
        return result.values ? run(arms, result.at, rest, result.values) : result;
      }
      case "map": {
        const result = inner();
        return result.values
          ? perform(spec.script, result.values, (value) => ({ values: [value], at: result.at }))
          : result;
      }
      case "recover":
      case "orElse": {
        const result = inner();
        if (!result.rejection) return result;
        const args = [result.rejection.status];
        if (spec.script.does === "relay") return perform(spec.script, args, () => result);
        return perform(spec.script, args, (value) =>
          spec.kind === "recover" ? { answer: value } : skip([value], result.rejection),
        );
      }
      case "optional": {
        if (!skippable(spec, at)) return inner();
        const result = viable([spec.inner, ...rest], at) ? inner() : { rejection: NOT_FOUND };
        return result.rejection?.absent ? skip([undefined], result.rejection) : result;
      }
      case "matched":
      case "around": {
        const isRoute = (way) => matchesPath(way) && way.methods.includes(request.method);
        if (spec.kind === "matched" && !ways([spec.inner], at).some(isRoute)) return inner();
        if (spec.script.does !== "relay") return perform(spec.script, [], (answer) => ({ answer }));
        call(spec.script.id, []);
        const result = inner();
        // The wrapper extracts the reply, which the specs turn back into its text.
        return result.values ? { values: [String(result.values.at(-1) ?? "")], at: result.at } : result;
      }
    }
  }

  return run(root, 0, [], []);
}
