// What all the requests of one server or service share.
import { limitsOf, type LimitOptions, type Limits } from "../../request/limits.js";
import { checkFunction } from "../../usage/usage-error.js";
import type { Tree } from "../../tree/tree.js";
import { createResponder, type ErrorHandler, type Responder } from "../../dispatch/responder.js";
import { clientFinder, type FindClient, type ProxyOptions } from "./proxy.js";
import { Shutdown } from "./shutdown.js";

export interface ServiceOptions {
  /** Hears of each error that gave a 500 or broke a stream or a WebSocket. By default they go to standard error. */
  readonly onError?: ErrorHandler;
  /** The proxies that may tell the client's address. By default none may. */
  readonly proxy?: ProxyOptions;
  /** What one request may ask of the server: sizes, counts, and how long its body may stall. */
  readonly limits?: LimitOptions;
}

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
