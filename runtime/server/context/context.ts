// What all the requests of one server or service share.
import { limitsOf, type LimitOptions, type Limits } from "../../request/limits.js";
import { checkFunction } from "../../usage/usage-error.js";
import type { Tree } from "../../tree/tree.js";
import { createResponder, type ErrorHandler, type Responder } from "../../dispatch/responder.js";
import type { FindClient, ProxyOptions } from "./proxy.js";
import { Shutdown } from "./shutdown.js";

export interface ServiceOptions {
  /**
   * Called with each error that caused a 500 or broke a stream or a WebSocket. By default they go to standard
   * error.
   *
   * It gets the thrown value, which need not be an `Error`. It is not called for a disconnect, or for a failure in
   * a stream's clean-up. If it throws, both errors are printed.
   */
  readonly onError?: ErrorHandler;
  /** The proxies that are trusted to report the client's address. By default none is. */
  readonly proxy?: ProxyOptions;
  /** Limits on one request: sizes, counts, and how long its body may stall. */
  readonly limits?: LimitOptions;
}

export interface Context {
  readonly limits: Limits;
  readonly responder: Responder;
  readonly findClient: FindClient;
  readonly shutdown: Shutdown;
}

/** `findClient` is built from the option `proxy`. Without it, the client is the peer of the connection. */
export function createContext(
  tree: Tree,
  options: Omit<ServiceOptions, "proxy">,
  findClient: FindClient = (peer) => peer,
): Context {
  const { onError } = options;
  if (onError !== undefined) checkFunction("The option onError", onError);
  const limits = limitsOf(options.limits);
  return {
    limits,
    responder: createResponder(tree, limits, onError),
    findClient,
    shutdown: new Shutdown(),
  };
}
