// Decides from the path and the method alone, without running any filter, whether a node can match a request.
// A `NodeUse` is one position of a filter in the tree, since the same filter may occur many times.
import type { Exchange } from "../tree/exchange.js";
import { Unparsed, type TextParser } from "../values/parser.js";
import { splitPath } from "../formats/path.js";
import {
  CLEAR,
  either,
  MISPARSED,
  NO_PATH,
  restrict,
  serves,
  through,
  type MatchResult,
} from "./match-result.js";
import type { PathClass } from "./path-index.js";
import { catchesMisses, followerOf, sourceOf, type NodeUse, type NodeUses } from "./node-uses.js";

/** The cursor after `path.tail()`. Any other cursor is the number of segments matched. */
export const PATH_END = -1;

/** Built from one request. Its results hold for every request with the same method and path class. */
export class Lookahead {
  readonly #uses: NodeUses;
  readonly #method: string;
  readonly #segments: readonly (string | undefined)[];
  readonly #parsed: readonly unknown[];
  /** For each segment, the index of each parser's result in `exchange.parsed`. */
  readonly #slots: Map<TextParser, number>[] = [];
  readonly #candidates = new Map<NodeUse, NodeUse[]>();
  readonly #known = new Map<NodeUse, Map<number, MatchResult>>();
  /** For a CORS preflight, the lookahead of the request that it asks about. */
  readonly #asked: Lookahead | undefined;

  constructor(uses: NodeUses, pathClass: PathClass, exchange: Exchange, method: string, asked?: string) {
    const { request, parsed } = exchange;
    this.#uses = uses;
    this.#method = method;
    this.#asked = asked === undefined ? undefined : new Lookahead(uses, pathClass, exchange, asked);
    this.#segments = splitPath(request.path);
    this.#parsed = parsed;

    const states: PathClass[] = [];
    for (let state: PathClass | undefined = pathClass; state; state = state.parent) states.unshift(state);
    let slot = 0;
    for (const { params } of states) this.#slots.push(new Map(params.map(({ parser }) => [parser, slot++])));
    this.#findCandidates(states.flatMap((state) => state.reached));
  }

  #findCandidates(reached: readonly NodeUse[]): void {
    const seen = new Set<NodeUse>();
    for (let use of reached) {
      for (; use.parent && !seen.has(use); use = use.parent) {
        seen.add(use);
        if (use.parent.tree.kind !== "or") continue;
        const siblings = this.#candidates.get(use.parent);
        if (siblings) siblings.push(use);
        else this.#candidates.set(use.parent, [use]);
      }
    }
    for (const alternatives of this.#candidates.values()) alternatives.sort((a, b) => a.id - b.id);
  }

  /** The alternatives of an `or` that may match. The path of every other one is known not to. */
  alternativesOf(or: NodeUse): readonly NodeUse[] {
    // `optional` must know why each alternative failed, and the path index does not look inside
    // neutral nodes, which have no effect on routing.
    return or.optional || or.neutral ? or.children : (this.#candidates.get(or) ?? []);
  }

  slotOf(parser: TextParser, cursor: number): number {
    return this.#slots[cursor]!.get(parser)!;
  }

  /** The result of matching from `use` to the end of `within`. */
  from(use: NodeUse, cursor: number, within: NodeUse = this.#uses.root): MatchResult {
    let known = this.#known.get(within);
    if (!known) {
      known = new Map();
      this.#known.set(within, known);
    }
    const key = cursor * this.#uses.count + use.id;
    let match = known.get(key);
    if (!match) {
      match = this.#look(use, cursor, within);
      known.set(key, match);
    }
    return match;
  }

  /** The result of matching what follows `use`, to the end of `within`. */
  after(use: NodeUse, cursor: number, within: NodeUse = this.#uses.root): MatchResult {
    const follower = followerOf(use, within);
    return follower ? this.from(follower, cursor, within) : CLEAR;
  }

  /** Whether some route inside `use` matches the path and the method. */
  hasRoute(use: NodeUse, cursor: number): boolean {
    // The filters after `use` count too, because they can change which side of a `fallback` in it is taken.
    return [use, this.#uses.root].some((within) => serves(this.from(use, cursor, within), this.#method));
  }

  /**
   * Whether `optional` may skip its filter. It may not if the filter fails on an unparsable segment or on the
   * method.
   */
  maySkip(optional: NodeUse, cursor: number): boolean {
    const own = this.from(optional.children[0]!, cursor, optional);
    return own.viable || (own.methods === undefined && !own.misparsed);
  }

  /**
   * Whether `use` is a wrapper that answers this request as a preflight. If some route has the requested method,
   * only that route's wrappers answer: a policy for GET must not allow a POST on the same path.
   */
  answersPreflight(use: NodeUse, cursor: number): boolean {
    const asked = this.#asked;
    if (!asked || use.tree.kind !== "layer" || !use.tree.layer.preflight) return false;
    const match = asked.from(use, cursor);
    const isServed = serves(asked.from(this.#uses.root, 0), asked.#method);
    return isServed ? serves(match, asked.#method) : match.methods !== undefined;
  }

  #look(use: NodeUse, cursor: number, within: NodeUse): MatchResult {
    const { tree, children } = use;
    const exhausted = cursor === PATH_END || cursor === this.#segments.length;
    const inner = (): MatchResult => this.from(children[0]!, cursor, within);
    if (use.neutral) return this.after(use, cursor, within);

    switch (tree.kind) {
      case "segment":
        return this.#segments[cursor] === tree.text
          ? through(tree, this.after(use, cursor + 1, within))
          : NO_PATH;
      case "param":
        if (exhausted) return NO_PATH;
        if (this.#parsed[this.slotOf(tree.parser, cursor)] instanceof Unparsed) return MISPARSED;
        return through(tree, this.after(use, cursor + 1, within));
      case "end":
        return exhausted ? this.after(use, cursor, within) : NO_PATH;
      case "tail":
        return through(tree, this.after(use, PATH_END, within));
      case "method":
        return restrict(this.after(use, cursor, within), tree.names, this.#method);
      case "or":
        return this.alternativesOf(use)
          .map((alternative) => this.from(alternative, cursor, within))
          .reduce(either, NO_PATH);
      case "fallback": {
        const first = inner();
        const both = either(first, this.from(children[1]!, cursor, within));
        return first.methods === undefined ? both : { ...first, viable: both.viable };
      }
      case "map":
        return this.from(sourceOf(use), cursor, within);
      case "orElse":
        return either(inner(), this.after(use, cursor, within));
      case "optional":
        return this.maySkip(use, cursor) ? either(inner(), this.after(use, cursor, within)) : inner();
      default: {
        const caught = catchesMisses(use) && !this.from(children[0]!, cursor, use).viable;
        let match = caught ? { ...inner(), viable: true } : inner();
        if (this.answersPreflight(use, cursor))
          match = { ...CLEAR, methods: match.methods, route: this.#asked!.from(use, cursor).route };
        const observer = tree.kind === "layer" && tree.layer.enter ? tree.layer : undefined;
        return observer ? { ...match, observers: [observer, ...match.observers] } : match;
      }
    }
  }
}
