import type { IncomingMessage, ServerResponse } from "node:http";
import { discard } from "../reply/chunks.js";
import { guard, treeOf } from "../combinators/tree-filter.js";
import type { Filter } from "../combinators/filter.js";
import { checkOptions, usageError } from "../usage/usage-error.js";
import { UNMATCHED } from "../errors/ranking.js";
import type { Reply } from "../reply/reply.js";
import type { Values } from "../values/values.js";
import { warnOfUnreachableRoutes } from "../dispatch/unreachable-routes.js";
import { createContext, type ServiceOptions } from "./context/context.js";
import { clientFinder } from "./context/proxy.js";
import { send } from "./write/respond.js";
import { directoryMissTest } from "./directory-miss.js";
import { FetchRequest, isRuntimeArgument } from "./fetch/fetch-request.js";
import { MountedRequest } from "./http1/mounted-request.js";
import { respondTo } from "./fetch/respond.js";

/** A filter as request handlers for another server. Each handler works without `this`. */
export interface Service {
  /**
   * A handler for `node:http`, Express or Connect. If `next` is given, it is called where no path matches,
   * and where only a `dir` does and the method is neither GET nor HEAD.
   *
   * The outer server decides which requests are malformed. A 414 is sent before routing, so `next` is not called. A
   * `dir` mounted at `/app` redirects `/app` to `/app/`. Under adapters such as serverless-http, numeric headers
   * read as text, and a missing `Content-Length` as `Transfer-Encoding: chunked`.
   *
   * @example app.use("/api", service(api).node);
   */
  readonly node: (req: IncomingMessage, res: ServerResponse, next?: () => void) => void;
  /**
   * A handler for web requests. Errors are answered as `serve` answers them.
   *
   * Aborting the request's signal or cancelling the response's body counts as a disconnect.
   *
   * @example const response = await service(api).fetch(new Request("http://localhost/todos"));
   */
  readonly fetch: (request: Request) => Promise<Response>;
}

/**
 * Makes handlers from `filter`, for a server that something else runs. WebSockets need `serve`.
 *
 * Reading a body gives 400 if `Content-Length` announces one but the outer server supplies none.
 *
 * @example const { node, fetch } = service(hello | todos);
 */
export function service(filter: Filter<Values>, options: ServiceOptions = {}): Service {
  checkOptions("service", options, ["proxy", "onError", "limits"]);
  const noteUnmatched = guard(({ request }) => {
    if (request instanceof MountedRequest) request.unmatched = true;
    return UNMATCHED;
  });
  warnOfUnreachableRoutes(treeOf(filter, "service"));
  const parts = [treeOf(filter, "service"), treeOf(noteUnmatched, "service")] as const;
  const findClient = options.proxy === undefined ? undefined : clientFinder(options.proxy);
  const context = createContext({ kind: "fallback", parts }, options, findClient);
  const { responder } = context;
  const isDirectoryMiss = directoryMissTest(parts[0], context.limits);

  async function sendUnlessDirectoryMiss(
    reply: Reply,
    request: MountedRequest,
    next: () => void,
  ): Promise<void> {
    let isMiss = false;
    try {
      isMiss = await isDirectoryMiss(request);
    } catch (error) {
      responder.report(error, request);
    }
    if (!isMiss) return send(reply, request, responder);
    discard(reply.body);
    next();
  }

  return {
    node(req, res, next) {
      if ("stream" in req && req.httpVersionMajor === 2) {
        throw usageError(
          "service().node",
          "a request of node:http (for HTTP/2, use serve with http2: true)",
          req,
        );
      }
      const request = new MountedRequest(req, res, context);
      void responder.respondWith(request, (reply) => {
        if (next && request.unmatched) next();
        else if (next && reply.status === 405) void sendUnlessDirectoryMiss(reply, request, next);
        else send(reply, request, responder);
      });
    },
    async fetch(native, second?: unknown) {
      if (typeof native?.url !== "string") throw usageError("service().fetch", "a Request", native);
      return respondTo(new FetchRequest(native, context, isRuntimeArgument(second)), responder);
    },
  };
}
