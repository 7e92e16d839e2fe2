// Sorts paths into classes that no path filter in the tree can tell apart, at one map look-up for each segment.
// It is an automaton over segments. Its states are made when a request first needs them.
import type { Exchange, Step } from "../tree/exchange.js";
import { isThenable } from "../async/thenable.js";
import { Unparsed, type TextParser } from "../values/parser.js";
import { BROKEN_ESCAPE, decodeSegment, segmentsEnd } from "../formats/path.js";
import { catchesMisses, observes, type Place, type Places } from "./node-uses.js";

/** A class of paths, which is also the state after their segments. */
export interface PathClass {
  readonly parent: PathClass | undefined;
  /** The places that wait for the next segment, by the literal or the parser that they want. */
  readonly literals: Map<string, Fork>;
  readonly params: { readonly parser: TextParser; readonly places: Place[] }[];
  /** Where a segment goes that is none of the literals. */
  readonly other: Fork;
  /** Alternatives whose path has matched, and places that must see a miss. No others need planning. */
  readonly reached: Place[];
  /** Set where nothing in the tree got this far, so that further segments change nothing. */
  readonly dead: boolean;
  /** The dispatcher's plans for this class, by method. */
  readonly plans: Map<string, Step>;
}

/** A choice on the way to the next class: first by literal, then by each parser's verdict. */
interface Fork {
  /** The places that have accepted the segment so far. */
  readonly accepted: Place[];
  parsed?: Fork;
  unparsed?: Fork;
  next?: PathClass;
}

/** A parser's throw. It counts as a match, and is thrown again if the route gets to run. */
export class ParserFailure {
  constructor(readonly error: unknown) {}
}

const EMPTY_SEGMENT = new Unparsed(undefined);

export class PathIndex {
  readonly #top: Place;
  /** Overlapping parameters and literals multiply the classes, so beyond this many the index starts afresh. */
  readonly #capacity: number;
  #size = 0;
  #start: PathClass;

  constructor({ root, count }: Places) {
    this.#top = root;
    this.#capacity = 10_000 + 2 * count;
    this.#start = advance(undefined, [root], []);
  }

  /** Finds the class of the request's path, and leaves what the parsers made of it in `exchange.parsed`. */
  classify(exchange: Exchange): PathClass | Promise<PathClass> {
    const { parsed, request } = exchange;
    const { path } = request;
    const last = segmentsEnd(path);
    const hasEscapes = path.includes("%");
    let state = this.#start;
    let slot = 0;

    for (let start = 1; start <= last && !state.dead;) {
      const slash = path.indexOf("/", start);
      const end = slash < 0 ? last : slash;
      const raw = path.slice(start, end);
      const text = hasEscapes ? decodeSegment(raw) : raw;
      // A look-up hashes the text, even in an empty map.
      const mayBeLiteral = text !== undefined && state.literals.size > 0;
      let fork = (mayBeLiteral ? state.literals.get(text) : undefined) ?? state.other;

      for (const { parser, places } of state.params) {
        if (slot === parsed.length) {
          const value = parse(parser, text);
          if (isThenable(value)) return this.#resume(exchange, value);
          parsed.push(value);
        }
        if (parsed[slot++] instanceof Unparsed) fork = fork.unparsed ??= { accepted: fork.accepted };
        else fork = fork.parsed ??= { accepted: fork.accepted.concat(places) };
      }
      state = fork.next ??= this.#grow(state, fork.accepted);
      start = end + 1;
    }
    return state;
  }

  /** Starts again after an async parser. The results so far are kept, so no parser runs twice. */
  async #resume(exchange: Exchange, pending: PromiseLike<unknown>): Promise<PathClass> {
    exchange.parsed.push(await Promise.resolve(pending).catch((error: unknown) => new ParserFailure(error)));
    return this.classify(exchange);
  }

  #grow(parent: PathClass, accepted: readonly Place[]): PathClass {
    if (++this.#size > this.#capacity) {
      this.#size = 0;
      this.#start = advance(undefined, [this.#top], []);
    }
    return advance(parent, [], [...accepted]);
  }
}

function parse(parser: TextParser, text: string | undefined): unknown {
  if (text === undefined) return BROKEN_ESCAPE;
  if (text === "") return EMPTY_SEGMENT;
  try {
    return parser.parse(text);
  } catch (error) {
    return new ParserFailure(error);
  }
}

/**
 * Follows the tree from the places being entered and left up to those that want another segment.
 * Every other filter is taken to pass: the planner decides exactly, and needs only that none is missed.
 */
function advance(parent: PathClass | undefined, entering: Place[], leaving: Place[]): PathClass {
  const dead = entering.length === 0 && leaving.length === 0;
  const literals = new Map<string, Fork>();
  const params = new Map<TextParser, Place[]>();
  const reached: Place[] = [];
  const left = new Set<Place>();

  function enter(place: Place): void {
    const { tree, children } = place;
    if (tree.kind === "segment") {
      const fork = literals.get(tree.text);
      if (fork) fork.accepted.push(place);
      else literals.set(tree.text, { accepted: [place] });
    } else if (tree.kind === "param") {
      const places = params.get(tree.parser);
      if (places) places.push(place);
      else params.set(tree.parser, [place]);
    } else if (place.neutral || (children.length === 0 && tree.kind !== "or")) {
      leaving.push(place);
    } else if (tree.kind === "and") {
      entering.push(children[0]!);
    } else {
      for (const child of children) entering.push(child);
      const skippable = tree.kind === "orElse" || tree.kind === "optional";
      if (skippable) leaving.push(place);
      if (skippable || catchesMisses(place) || observes(place)) reached.push(place);
    }
  }

  function leave(place: Place): void {
    const { parent } = place;
    if (!parent || left.has(place)) return;
    left.add(place);
    if (parent.tree.kind === "or") reached.push(place);
    const sibling = parent.tree.kind === "and" ? parent.children[place.index + 1] : undefined;
    if (sibling) entering.push(sibling);
    else leaving.push(parent);
  }

  while (entering.length > 0 || leaving.length > 0) {
    if (entering.length > 0) enter(entering.pop()!);
    else leave(leaving.pop()!);
  }
  const waiting = Array.from(params, ([parser, places]) => ({ parser, places }));
  return { parent, literals, params: waiting, other: { accepted: [] }, reached, dead, plans: new Map() };
}
