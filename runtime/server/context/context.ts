// What all the requests of one server or service share.
import { limitsOf, type Limits } from "../../request/limits.js";
import { checkFunction } from "../../usage/usage-error.js";
import type { Tree } from "../../tree/tree.js";
import { createResponder, type Responder } from "../../dispatch/responder.js";
import { clientFinder, type FindClient } from "./proxy.js";
import type { ServiceOptions } from "../service.js";
import { Shutdown } from "./shutdown.js";

export interface Context {
  readonly limits: Limits;
  readonly responder: Responder;
  readonly findClient: FindClient;
  readonly shutdown: Shutdown;
}

export function createContext(tree: Tree, options: ServiceOptions): Context {
  const { onError, proxy } = options;
  if (onError !== undefined) checkFunction("The option onError", onError);
  const limits = limitsOf(options.limits);
  return {
    limits,
    responder: createResponder(tree, limits, onError),
    findClient: clientFinder(proxy),
    shutdown: new Shutdown(),
  };
}
