// Groups paths into classes that every path filter in the tree treats the same, with one map look-up per segment.
// It is an automaton over segments, whose states are created when a request first needs them.
import type { Exchange, Step } from "../tree/exchange.js";
import { isThenable } from "../async/thenable.js";
import { Unparsed, type TextParser } from "../values/parser.js";
import { BROKEN_ESCAPE, decodeSegment, segmentsEnd } from "../formats/path.js";
import { catchesMisses, observes, type NodeUse, type NodeUses } from "./node-uses.js";

/** A class of paths, which is also the automaton's state after their segments. */
export interface PathClass {
  readonly parent: PathClass | undefined;
  /** The nodes that expect another segment, by the literal or the parser that they need. */
  readonly literals: Map<string, Fork>;
  readonly params: { readonly parser: TextParser; readonly uses: NodeUse[] }[];
  /** Set if one literal is all that can follow. It is compared in place, with no substring and no hash. */
  readonly sole: readonly [text: string, fork: Fork] | undefined;
  /** The transition for a segment that matches none of the literals. */
  readonly other: Fork;
  /** Alternatives whose path has matched, and nodes that must also run on a miss. Only these need planning. */
  readonly reached: NodeUse[];
  /** Set if no route matches this far, so that further segments change nothing. */
  readonly dead: boolean;
  /** The dispatcher's plans for this class, by method. */
  readonly plans: Map<string, Step>;
}

/** A branch in the transition to the next class: first by literal, then by whether each parser succeeds. */
interface Fork {
  /** The nodes that have accepted the segment so far. */
  readonly accepted: NodeUse[];
  parsed?: Fork;
  unparsed?: Fork;
  next?: PathClass;
}

/** An error that a parser threw. It counts as a match, and is thrown again if the route runs. */
export class ParserFailure {
  constructor(readonly error: unknown) {}
}

const EMPTY_SEGMENT = new Unparsed(undefined);

export class PathIndex {
  readonly #top: NodeUse;
  /** Overlapping parameters and literals multiply the classes, so the index is reset when it has this many. */
  readonly #capacity: number;
  #size = 0;
  #start: PathClass;

  constructor({ root, count }: NodeUses) {
    this.#top = root;
    this.#capacity = 10_000 + 2 * count;
    this.#start = advance(undefined, [root], []);
  }

  /** Finds the class of the request's path, and stores the parsers' results in `exchange.parsed`. */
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
      const { sole } = state;
      if (sole && !hasEscapes && end - start === sole[0].length && path.startsWith(sole[0], start)) {
        state = sole[1].next ??= this.#grow(state, sole[1].accepted);
        start = end + 1;
        continue;
      }
      const raw = path.slice(start, end);
      const text = hasEscapes ? decodeSegment(raw) : raw;
      // A look-up hashes the text, even in an empty map.
      const mayBeLiteral = text !== undefined && state.literals.size > 0;
      let fork = (mayBeLiteral ? state.literals.get(text) : undefined) ?? state.other;

      for (const { parser, uses } of state.params) {
        if (slot === parsed.length) {
          const value = parse(parser, text);
          if (isThenable(value)) return this.#resume(exchange, value);
          parsed.push(value);
        }
        if (parsed[slot++] instanceof Unparsed) fork = fork.unparsed ??= { accepted: fork.accepted };
        else fork = fork.parsed ??= { accepted: fork.accepted.concat(uses) };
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

  #grow(parent: PathClass, accepted: readonly NodeUse[]): PathClass {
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
 * Walks the tree from the `entering` and `exiting` nodes to those that need another segment. All other filters are
 * assumed to pass: the planner makes the exact decision, and needs only that no candidate is missed.
 */
function advance(parent: PathClass | undefined, entering: NodeUse[], exiting: NodeUse[]): PathClass {
  const dead = entering.length === 0 && exiting.length === 0;
  const literals = new Map<string, Fork>();
  const params = new Map<TextParser, NodeUse[]>();
  const reached: NodeUse[] = [];
  const left = new Set<NodeUse>();

  function enter(use: NodeUse): void {
    const { tree, children } = use;
    if (tree.kind === "segment") {
      const fork = literals.get(tree.text);
      if (fork) fork.accepted.push(use);
      else literals.set(tree.text, { accepted: [use] });
    } else if (tree.kind === "param") {
      const uses = params.get(tree.parser);
      if (uses) uses.push(use);
      else params.set(tree.parser, [use]);
    } else if (use.neutral || (children.length === 0 && tree.kind !== "or")) {
      exiting.push(use);
    } else if (tree.kind === "and") {
      entering.push(children[0]!);
    } else {
      for (const child of children) entering.push(child);
      const skippable = tree.kind === "orElse" || tree.kind === "optional";
      if (skippable) exiting.push(use);
      if (skippable || catchesMisses(use) || observes(use)) reached.push(use);
    }
  }

  function leave(use: NodeUse): void {
    const { parent } = use;
    if (!parent || left.has(use)) return;
    left.add(use);
    if (parent.tree.kind === "or") reached.push(use);
    const sibling = parent.tree.kind === "and" ? parent.children[use.index + 1] : undefined;
    if (sibling) entering.push(sibling);
    else exiting.push(parent);
  }

  while (entering.length > 0 || exiting.length > 0) {
    if (entering.length > 0) enter(entering.pop()!);
    else leave(exiting.pop()!);
  }
  const waiting = Array.from(params, ([parser, uses]) => ({ parser, uses }));
  const sole = literals.size === 1 && params.size === 0 ? [...literals][0] : undefined;
  return {
    parent,
    literals,
    sole,
    params: waiting,
    other: { accepted: [] },
    reached,
    dead,
    plans: new Map(),
  };
}
