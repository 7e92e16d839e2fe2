// Turns the tree into the one step that serves a class of paths and a method.
// Path and method filters leave nothing to run, and a part that cannot match becomes its rejection.
import type { Step } from "../tree/exchange.js";
import { methodNotAllowed, UNMATCHED } from "../errors/ranking.js";
import type { Rejection } from "../errors/rejection.js";
import type { Layer } from "../tree/tree.js";
import { remainderOf } from "../formats/path.js";
import * as choice from "./choice-steps.js";
import { PATH_END, type Lookahead } from "./lookahead.js";
import { either, type Outlook } from "./match-result.js";
import type { Place, Places } from "./node-uses.js";
import * as steps from "./value-steps.js";

interface Plan {
  /** To be run in order. */
  readonly steps: readonly Step[];
  /** The cursors that it may pass with. Where there are several, it leaves the one in `exchange.cursor`. */
  readonly ends: readonly number[];
}

export function planRequest({ root, observed }: Places, lookahead: Lookahead): Step {
  return stepOf(new Planner(lookahead, observed).planWay(root, 0));
}

class Planner {
  constructor(
    private readonly lookahead: Lookahead,
    private readonly observed: boolean,
  ) {}

  /** Plans one of several ways on from `cursor`. */
  planWay(place: Place, cursor: number): Plan {
    return this.named(this.plan(place, cursor), this.lookahead.from(place, cursor), cursor);
  }

  /** Makes a way begin by naming its route, so that a guard's rejection before the path's end has it too. */
  private named(plan: Plan, { route }: Outlook, cursor: number): Plan {
    if (!this.observed || cursor === PATH_END) return plan;
    return { ...plan, steps: [choice.setRoute(cursor, route), ...plan.steps] };
  }

  private plan(place: Place, cursor: number): Plan {
    const outlook = this.lookahead.from(place, cursor);
    return outlook.viable ? this.planViable(place, cursor) : miss(outlook);
  }

  private planViable(place: Place, cursor: number): Plan {
    const { tree } = place;
    const single = (step: Step, end = cursor): Plan => ({ steps: [step], ends: [end] });
    const around = (enclose: (inner: Step) => Step): Plan => {
      const inner = this.planChild(place, place.children[0]!, cursor);
      return { steps: [enclose(stepOf(inner))], ends: inner.ends };
    };

    switch (tree.kind) {
      case "and":
        return this.planAnd(place, cursor);
      case "or":
        return this.planOr(place, cursor);
      case "segment":
        return { steps: [], ends: [cursor + 1] };
      case "end":
      case "method":
        return { steps: [], ends: [cursor] };
      case "param":
        return single(steps.param(this.lookahead.slotOf(tree.parser, cursor)), cursor + 1);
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
        return this.planMaps(place, cursor);
      case "untuple":
        return around(steps.untuple);
      case "capture":
        return around((inner) => steps.capture(inner, tree));
      case "recover":
        return around((inner) => choice.recover(inner, tree.handler));
      case "layer":
        if (this.lookahead.answersPreflight(place, cursor)) {
          return entering([tree.layer], { steps: [tree.layer.preflight!], ends: [] });
        }
        return entering(
          [tree.layer],
          around((inner) => tree.layer.enclose?.(inner) ?? inner),
        );
      case "fallback":
        return converge(
          place.children.map((child) => this.planWay(child, cursor)),
          ([first, second]) => choice.fallback(first!, second!),
        );
      case "orElse":
        return converge(
          [this.planWay(place.children[0]!, cursor), this.planSkip(place, cursor)],
          ([inner, skip]) => choice.orElse(inner!, tree.handler, skip!),
        );
      case "optional":
        return this.planOptional(place, cursor, tree.arity);
    }
  }

  /** Inside a neutral place all is as viable as the place itself, and a long chain need not ask each time. */
  private planChild(parent: Place, child: Place, cursor: number): Plan {
    return parent.neutral ? this.planViable(child, cursor) : this.plan(child, cursor);
  }

  /** A run of `map` and `andThen` becomes steps in a row, so that its length takes no stack. */
  private planMaps(last: Place, cursor: number): Plan {
    const handlers: ((...values: unknown[]) => unknown)[] = [];
    let source = last;
    for (; source.tree.kind === "map"; source = source.children[0]!) handlers.push(source.tree.handler);
    const inner = this.planChild(source.parent!, source, cursor);
    const first = steps.map(stepOf(inner), handlers.pop()!);
    return { steps: [first, ...handlers.reverse().map(steps.mapLast)], ends: inner.ends };
  }

  private planAnd(place: Place, cursor: number): Plan {
    const planned: Step[] = [];
    let ends: readonly number[] = [cursor];
    for (const child of place.children) {
      const starts = ends;
      // Only viable cursors ever pass, and a neutral filter changes nothing about that.
      const plans = starts.map((start) =>
        child.neutral ? this.planViable(child, start) : this.plan(child, start),
      );
      const next = plans.length === 1 ? plans[0]! : converge(plans, (ways) => choice.byCursor(starts, ways));
      for (const step of next.steps) planned.push(step);
      ends = next.ends;
      if (ends.length === 0) break;
    }
    return { steps: planned, ends };
  }

  private planOr(place: Place, cursor: number): Plan {
    const viable: Place[] = [];
    let missed: Outlook | undefined;
    for (const alternative of this.lookahead.alternativesOf(place)) {
      const outlook = this.lookahead.from(alternative, cursor);
      if (outlook.viable) viable.push(alternative);
      else missed = missed ? either(missed, outlook) : outlook;
    }
    // A miss runs nothing and loses to any other rejection, so all of them can wait until the end.
    const last = missed && (missed.methods !== undefined || missed.observers.length > 0) ? missed : undefined;
    if (viable.length === 1 && !last) return this.planViable(viable[0]!, cursor);
    const plans = viable.map((alternative) => this.planWay(alternative, cursor));
    if (last) plans.push(this.named(miss(last), last, cursor));
    return converge(plans, choice.firstOf);
  }

  /** Going on from `cursor` as if `place` had matched no segment. */
  private planSkip(place: Place, cursor: number): Plan {
    const outlook = this.lookahead.after(place, cursor);
    return outlook.viable ? this.named({ steps: [], ends: [cursor] }, outlook, cursor) : miss(outlook);
  }

  private planOptional(place: Place, cursor: number, arity: number): Plan {
    const inner = place.children[0]!;
    if (!this.lookahead.maySkip(place, cursor)) return this.plan(inner, cursor);
    const present = this.lookahead.from(inner, cursor).viable ? this.plan(inner, cursor) : refuse(UNMATCHED);
    return converge([present, this.planSkip(place, cursor)], ([step, skip]) =>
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

function miss({ methods, observers }: Outlook): Plan {
  return entering(observers, refuse(Array.isArray(methods) ? methodNotAllowed(methods) : UNMATCHED));
}

function entering(layers: readonly Layer[], plan: Plan): Plan {
  const entries = layers.flatMap(({ enter }): Step[] => (enter ? [(exchange) => void enter(exchange)] : []));
  return { ...plan, steps: [...entries, ...plan.steps] };
}

/** Joins ways of which one passes. Where they may end at different cursors, each says where it did. */
function converge(plans: readonly Plan[], join: (ways: Step[]) => Step): Plan {
  const ends = [...new Set(plans.flatMap((plan) => plan.ends))];
  const ways = plans.map((plan) => {
    const silent = ends.length > 1 && plan.ends.length === 1;
    return steps.sequence(silent ? [...plan.steps, choice.setCursor(plan.ends[0]!)] : plan.steps);
  });
  return { steps: [join(ways)], ends };
}
