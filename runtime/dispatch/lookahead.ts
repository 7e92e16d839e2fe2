// Decides from the path and the method alone, running no filter, whether a place is worth running.
import type { Exchange } from "../tree/exchange.js";
import { Unparsed, type TextParser } from "../values/parser.js";
import { splitPath } from "../formats/path.js";
import { CLEAR, either, MISPARSED, NO_PATH, restrict, serves, through, type Outlook } from "./match-result.js";
import type { PathClass } from "./path-index.js";
import { catchesMisses, followerOf, sourceOf, type Place, type Places } from "./node-uses.js";

/** The cursor after `path.tail()`. Any other cursor is the number of segments matched. */
export const PATH_END = -1;

/** Made from one request, and true of every request with the same method and class of path. */
export class Lookahead {
  readonly #places: Places;
  readonly #method: string;
  readonly #segments: readonly (string | undefined)[];
  readonly #parsed: readonly unknown[];
  /** For each segment, where in `exchange.parsed` each parser's result is. */
  readonly #slots: Map<TextParser, number>[] = [];
  readonly #candidates = new Map<Place, Place[]>();
  readonly #known = new Map<Place, Map<number, Outlook>>();
  /** For a CORS preflight, the outlook of the request that it asks about. */
  readonly #asked: Lookahead | undefined;

  constructor(places: Places, pathClass: PathClass, exchange: Exchange, method: string, asked?: string) {
    const { request, parsed } = exchange;
    this.#places = places;
    this.#method = method;
    this.#asked = asked === undefined ? undefined : new Lookahead(places, pathClass, exchange, asked);
    this.#segments = splitPath(request.path);
    this.#parsed = parsed;

    const states: PathClass[] = [];
    for (let state: PathClass | undefined = pathClass; state; state = state.parent) states.unshift(state);
    let slot = 0;
    for (const { params } of states) this.#slots.push(new Map(params.map(({ parser }) => [parser, slot++])));
    this.#findCandidates(states.flatMap((state) => state.reached));
  }

  #findCandidates(reached: readonly Place[]): void {
    const seen = new Set<Place>();
    for (let place of reached) {
      for (; place.parent && !seen.has(place); place = place.parent) {
        seen.add(place);
        if (place.parent.tree.kind !== "or") continue;
        const siblings = this.#candidates.get(place.parent);
        if (siblings) siblings.push(place);
        else this.#candidates.set(place.parent, [place]);
      }
    }
    for (const alternatives of this.#candidates.values()) alternatives.sort((a, b) => a.id - b.id);
  }

  /** The alternatives of an `or` that need a look. The path of every other one is known not to match. */
  alternativesOf(or: Place): readonly Place[] {
    // `optional` must know why each alternative failed, and the index does not look inside neutral places.
    return or.optional || or.neutral ? or.children : (this.#candidates.get(or) ?? []);
  }

  slotOf(parser: TextParser, cursor: number): number {
    return this.#slots[cursor]!.get(parser)!;
  }

  /** The outlook from `place`, up to the end of `within`. */
  from(place: Place, cursor: number, within: Place = this.#places.root): Outlook {
    let known = this.#known.get(within);
    if (!known) {
      known = new Map();
      this.#known.set(within, known);
    }
    const key = cursor * this.#places.count + place.id;
    let outlook = known.get(key);
    if (!outlook) {
      outlook = this.#look(place, cursor, within);
      known.set(key, outlook);
    }
    return outlook;
  }

  /** The outlook once `place` has passed. */
  after(place: Place, cursor: number, within: Place = this.#places.root): Outlook {
    const follower = followerOf(place, within);
    return follower ? this.from(follower, cursor, within) : CLEAR;
  }

  /** Whether `optional` may go on without its filter: not where the path gave it a wrong segment or method. */
  maySkip(optional: Place, cursor: number): boolean {
    const own = this.from(optional.children[0]!, cursor, optional);
    return own.viable || (own.methods === undefined && !own.misparsed);
  }

  /**
   * Whether `place` is a wrapper that answers this request as a preflight. Where some route has the method
   * that is asked about, only its own wrappers do: a policy for GET must not vouch for a POST beside it.
   */
  answersPreflight(place: Place, cursor: number): boolean {
    const asked = this.#asked;
    if (!asked || place.tree.kind !== "layer" || !place.tree.layer.preflight) return false;
    const outlook = asked.from(place, cursor);
    const isServed = serves(asked.from(this.#places.root, 0), asked.#method);
    return isServed ? serves(outlook, asked.#method) : outlook.methods !== undefined;
  }

  #look(place: Place, cursor: number, within: Place): Outlook {
    const { tree, children } = place;
    const exhausted = cursor === PATH_END || cursor === this.#segments.length;
    const inner = (): Outlook => this.from(children[0]!, cursor, within);
    if (place.neutral) return this.after(place, cursor, within);

    switch (tree.kind) {
      case "segment":
        return this.#segments[cursor] === tree.text
          ? through(tree, this.after(place, cursor + 1, within))
          : NO_PATH;
      case "param":
        if (exhausted) return NO_PATH;
        if (this.#parsed[this.slotOf(tree.parser, cursor)] instanceof Unparsed) return MISPARSED;
        return through(tree, this.after(place, cursor + 1, within));
      case "end":
        return exhausted ? this.after(place, cursor, within) : NO_PATH;
      case "tail":
        return through(tree, this.after(place, PATH_END, within));
      case "method":
        return restrict(this.after(place, cursor, within), tree.names, this.#method);
      case "or":
        return this.alternativesOf(place)
          .map((alternative) => this.from(alternative, cursor, within))
          .reduce(either, NO_PATH);
      case "fallback": {
        const first = inner();
        const both = either(first, this.from(children[1]!, cursor, within));
        return first.methods === undefined ? both : { ...first, viable: both.viable };
      }
      case "map":
        return this.from(sourceOf(place), cursor, within);
      case "orElse":
        return either(inner(), this.after(place, cursor, within));
      case "optional":
        return this.maySkip(place, cursor) ? either(inner(), this.after(place, cursor, within)) : inner();
      default: {
        const caught = catchesMisses(place) && !this.from(children[0]!, cursor, place).viable;
        let outlook = caught ? { ...inner(), viable: true } : inner();
        if (this.answersPreflight(place, cursor))
          outlook = { ...CLEAR, route: this.#asked!.from(place, cursor).route };
        const observer = tree.kind === "layer" && tree.layer.enter ? tree.layer : undefined;
        return observer ? { ...outlook, observers: [observer, ...outlook.observers] } : outlook;
      }
    }
  }
}
