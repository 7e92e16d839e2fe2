// Compiles the tree into one step for a path class and a method. Path and method filters produce no step, and a
// part that cannot match is replaced by its rejection.
import type { Step } from "../tree/exchange.js";
import { methodNotAllowed, UNMATCHED } from "../errors/ranking.js";
import type { Rejection } from "../errors/rejection.js";
import type { Layer } from "../tree/tree.js";
import { remainderOf } from "../formats/path.js";
import * as choice from "./choice-steps.js";
import { PATH_END, type Lookahead } from "./lookahead.js";
import { either, type MatchResult } from "./match-result.js";
import type { NodeUse, NodeUses } from "./node-uses.js";
import * as steps from "./value-steps.js";

interface Plan {
  /** To be run in order. */
  readonly steps: readonly Step[];
  /** The possible cursors after it passes. If there are several, it stores the actual one in `exchange.cursor`. */
  readonly ends: readonly number[];
}

export function planRequest({ root, observed }: NodeUses, lookahead: Lookahead): Step {
  return stepOf(new Planner(lookahead, observed).planWay(root, 0));
}

class Planner {
  readonly #lookahead: Lookahead;
  readonly #observed: boolean;

  constructor(lookahead: Lookahead, observed: boolean) {
    this.#lookahead = lookahead;
    this.#observed = observed;
  }

  /** Plans one alternative, starting at `cursor`. */
  planWay(use: NodeUse, cursor: number): Plan {
    return this.#named(this.#plan(use, cursor), this.#lookahead.from(use, cursor), cursor);
  }

  /** Sets the route template first, so that it is known even if a guard rejects before the end of the path. */
  #named(plan: Plan, { route }: MatchResult, cursor: number): Plan {
    if (!this.#observed || cursor === PATH_END) return plan;
    return { ...plan, steps: [choice.setRoute(cursor, route), ...plan.steps] };
  }

  #plan(use: NodeUse, cursor: number): Plan {
    const match = this.#lookahead.from(use, cursor);
    return match.viable ? this.#planViable(use, cursor) : miss(match);
  }

  #planViable(use: NodeUse, cursor: number): Plan {
    const { tree } = use;
    const single = (step: Step, end = cursor): Plan => ({ steps: [step], ends: [end] });
    const around = (enclose: (inner: Step) => Step): Plan => {
      const inner = this.#planChild(use, use.children[0]!, cursor);
      return { steps: [enclose(stepOf(inner))], ends: inner.ends };
    };

    switch (tree.kind) {
      case "and":
        return this.#planAnd(use, cursor);
      case "or":
        return this.#planOr(use, cursor);
      case "segment":
        return { steps: [], ends: [cursor + 1] };
      case "end":
      case "method":
        return { steps: [], ends: [cursor] };
      case "param":
        return single(steps.param(this.#lookahead.slotOf(tree.parser, cursor)), cursor + 1);
      case "tail":
      case "peek": {
        const step = steps.leaf(1, ({ request }) =>
          cursor === PATH_END ? "" : remainderOf(request.path, cursor),
        );
        return single(step, tree.kind === "tail" ? PATH_END : cursor);
      }
      case "leaf":
        return single(steps.leaf(tree.arity, tree.read));
      case "replay":
        return single(steps.replay(tree.capture));
      case "map":
        return this.#planMaps(use, cursor);
      case "untuple":
        return around(steps.untuple);
      case "capture":
        return around((inner) => steps.capture(inner, tree));
      case "recover":
        return around((inner) => choice.recover(inner, tree.handler));
      case "layer": {
        const { layer } = tree;
        if (this.#lookahead.answersPreflight(use, cursor)) {
          return entering([layer], { steps: [layer.preflight!], ends: [] });
        }
        return entering(
          [layer],
          around((inner) =>
            // A `recover`, `wrap.around` or `cors` inside makes the layer viable even where no route matches.
            layer.matchedOnly && !this.#lookahead.hasRoute(use, cursor)
              ? inner
              : (layer.enclose?.(inner) ?? inner),
          ),
        );
      }
      case "fallback":
        return converge(
          use.children.map((child) => this.planWay(child, cursor)),
          ([first, second]) => choice.fallback(first!, second!),
        );
      case "orElse":
        return converge(
          [this.planWay(use.children[0]!, cursor), this.#planSkip(use, cursor)],
          ([inner, skip]) => choice.orElse(inner!, tree.handler, skip!),
        );
      case "optional":
        return this.#planOptional(use, cursor, tree.arity);
    }
  }

  /** Everything inside a neutral node is as viable as the node itself, so a long chain skips the lookahead. */
  #planChild(parent: NodeUse, child: NodeUse, cursor: number): Plan {
    return parent.neutral ? this.#planViable(child, cursor) : this.#plan(child, cursor);
  }

  /** A chain of `map` and `andThen` becomes consecutive steps, so that a long one does not overflow the stack. */
  #planMaps(last: NodeUse, cursor: number): Plan {
    const handlers: ((...values: unknown[]) => unknown)[] = [];
    let source = last;
    for (; source.tree.kind === "map"; source = source.children[0]!) handlers.push(source.tree.handler);
    const inner = this.#planChild(source.parent!, source, cursor);
    const first = steps.map(stepOf(inner), handlers.pop()!);
    return { steps: [first, ...handlers.reverse().map(steps.mapLast)], ends: inner.ends };
  }

  #planAnd(use: NodeUse, cursor: number): Plan {
    const planned: Step[] = [];
    let ends: readonly number[] = [cursor];
    for (const child of use.children) {
      const starts = ends;
      // Every cursor that gets here is viable, and a neutral filter does not change that.
      const plans = starts.map((start) =>
        child.neutral ? this.#planViable(child, start) : this.#plan(child, start),
      );
      const next = plans.length === 1 ? plans[0]! : converge(plans, (ways) => choice.byCursor(starts, ways));
      for (const step of next.steps) planned.push(step);
      ends = next.ends;
      if (ends.length === 0) break;
    }
    return { steps: planned, ends };
  }

  #planOr(use: NodeUse, cursor: number): Plan {
    const viable: NodeUse[] = [];
    let missed: MatchResult | undefined;
    for (const alternative of this.#lookahead.alternativesOf(use)) {
      const match = this.#lookahead.from(alternative, cursor);
      if (match.viable) viable.push(alternative);
      else missed = missed ? either(missed, match) : match;
    }
    // A miss runs nothing and ranks below any other rejection, so all misses are merged into one last step.
    const last = missed && (missed.methods !== undefined || missed.observers.length > 0) ? missed : undefined;
    if (viable.length === 1 && !last) return this.#planViable(viable[0]!, cursor);
    const plans = viable.map((alternative) => this.planWay(alternative, cursor));
    if (last) plans.push(this.#named(miss(last), last, cursor));
    return converge(plans, choice.firstOf);
  }

  /** Plans continuing from `cursor` as if `use` had matched no segment. */
  #planSkip(use: NodeUse, cursor: number): Plan {
    const match = this.#lookahead.after(use, cursor);
    return match.viable ? this.#named({ steps: [], ends: [cursor] }, match, cursor) : miss(match);
  }

  #planOptional(use: NodeUse, cursor: number, arity: number): Plan {
    const inner = use.children[0]!;
    if (!this.#lookahead.maySkip(use, cursor)) return this.#plan(inner, cursor);
    const present = this.#lookahead.from(inner, cursor).viable
      ? this.#plan(inner, cursor)
      : refuse(UNMATCHED);
    return converge([present, this.#planSkip(use, cursor)], ([step, skip]) =>
      choice.optional(step!, arity, skip!),
    );
  }
}

function stepOf(plan: Plan): Step {
  return steps.sequence(plan.steps);
}

function refuse(rejection: Rejection): Plan {
  return { steps: [() => rejection], ends: [] };
}

function miss({ methods, observers }: MatchResult): Plan {
  return entering(observers, refuse(Array.isArray(methods) ? methodNotAllowed(methods) : UNMATCHED));
}

function entering(layers: readonly Layer[], plan: Plan): Plan {
  const entries = layers.flatMap(({ enter }): Step[] => (enter ? [(exchange) => void enter(exchange)] : []));
  return { ...plan, steps: [...entries, ...plan.steps] };
}

/** Joins alternatives. If they can end at different cursors, each one records its own. */
function converge(plans: readonly Plan[], join: (ways: Step[]) => Step): Plan {
  const ends = [...new Set(plans.flatMap((plan) => plan.ends))];
  const ways = plans.map((plan) => {
    const silent = ends.length > 1 && plan.ends.length === 1;
    return steps.sequence(silent ? [...plan.steps, choice.setCursor(plan.ends[0]!)] : plan.steps);
  });
  return { steps: [join(ways)], ends };
}
