// Runs a filter: classify the path, find or make the plan for that class and method, run the plan.
import type { Exchange, Outcome, Step } from "../tree/exchange.js";
import { explainOverflow } from "../usage/stack-overflow.js";
import { UNMATCHED } from "../errors/ranking.js";
import type { Incoming } from "../request/request.js";
import type { Tree } from "../tree/tree.js";
import { Lookahead } from "./lookahead.js";
import { PathIndex, type PathClass } from "./path-index.js";
import { nodeUsesOf, type NodeUses } from "./node-uses.js";
import { planRequest } from "./planner.js";

/** All methods that no filter names behave the same, so they share the plan under this key. */
const OTHER_METHODS = "";

function preflightMethod(request: Incoming): string | undefined {
  return request.headerValue("origin") === undefined
    ? undefined
    : request.headerValue("access-control-request-method");
}

/** Separate from `planFor`, where the closure would cost every request an allocation. */
function makePlan(uses: NodeUses, lookahead: Lookahead): Step {
  return explainOverflow(() => planRequest(uses, lookahead));
}

export function compile(tree: Tree): Step {
  const uses = nodeUsesOf(tree);
  const index = explainOverflow(() => new PathIndex(uses));
  const keyOf = (method: string): string => (uses.methods.has(method) ? method : OTHER_METHODS);

  function planFor(pathClass: PathClass, exchange: Exchange): Step {
    const { method } = exchange.request;
    const asked = uses.preflighted && method === "OPTIONS" ? preflightMethod(exchange.request) : undefined;
    const key = asked === undefined ? keyOf(method) : `OPTIONS ${keyOf(asked)}`;
    let plan = pathClass.plans.get(key);
    if (!plan) {
      plan = makePlan(uses, new Lookahead(uses, pathClass, exchange, method, asked));
      pathClass.plans.set(key, plan);
    }
    return plan;
  }

  async function runLater(pending: Promise<PathClass>, exchange: Exchange): Promise<Outcome> {
    return planFor(await pending, exchange)(exchange);
  }

  return (exchange) => {
    // The target of `OPTIONS *` is not a path.
    if (!exchange.request.path.startsWith("/")) return UNMATCHED;
    const pathClass = index.classify(exchange);
    return pathClass instanceof Promise
      ? runLater(pathClass, exchange)
      : planFor(pathClass, exchange)(exchange);
  };
}
