// Runs a filter: classify the path, find or make the plan for that class and method, run the plan.
import type { Exchange, Outcome, Step } from "../tree/exchange.js";
import { explainOverflow } from "../usage/stack-overflow.js";
import { UNMATCHED } from "../errors/ranking.js";
import type { Incoming } from "../request/request.js";
import type { Tree } from "../tree/tree.js";
import { Lookahead } from "./lookahead.js";
import { PathIndex, type PathClass } from "./path-index.js";
import { placesOf, type Places } from "./node-uses.js";
import { planRequest } from "./planner.js";

/** Methods that no filter names all fare alike, and share the plan under this key. */
const OTHER_METHODS = "";

function preflightMethod(request: Incoming): string | undefined {
  return request.field("origin") === undefined ? undefined : request.field("access-control-request-method");
}

/** Apart from `planFor`, where a closure would cost every request an allocation. */
function makePlan(places: Places, lookahead: Lookahead): Step {
  return explainOverflow(() => planRequest(places, lookahead));
}

export function compile(tree: Tree): Step {
  const places = placesOf(tree);
  const index = explainOverflow(() => new PathIndex(places));
  const keyOf = (method: string): string => (places.methods.has(method) ? method : OTHER_METHODS);

  function planFor(pathClass: PathClass, exchange: Exchange): Step {
    const { method } = exchange.request;
    const asked = places.preflighted && method === "OPTIONS" ? preflightMethod(exchange.request) : undefined;
    const key = asked === undefined ? keyOf(method) : `OPTIONS ${keyOf(asked)}`;
    let plan = pathClass.plans.get(key);
    if (!plan) {
      plan = makePlan(places, new Lookahead(places, pathClass, exchange, method, asked));
      pathClass.plans.set(key, plan);
    }
    return plan;
  }

  async function runLater(pending: Promise<PathClass>, exchange: Exchange): Promise<Outcome> {
    return planFor(await pending, exchange)(exchange);
  }

  return (exchange) => {
    // The target of `OPTIONS *` is no path.
    if (!exchange.request.path.startsWith("/")) return UNMATCHED;
    const pathClass = index.classify(exchange);
    return pathClass instanceof Promise
      ? runLater(pathClass, exchange)
      : planFor(pathClass, exchange)(exchange);
  };
}
