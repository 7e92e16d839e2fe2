import type { Filter, Wrapper } from "../combinators/filter.js";
import { wrapperOf } from "../combinators/layer.js";
import { extractor } from "../combinators/tree-filter.js";
import { headerName } from "../message/headers.js";
import { unparsedRequest } from "../request/unparsed-request.js";
import type { Exchange } from "../tree/exchange.js";
import { NEVER_REJECTS } from "../tree/metadata.js";
import { checkFunction, checkOptions, usageError } from "../usage/usage-error.js";

export interface RequestIdOptions {
  /** The header that carries the id. `x-request-id` by default. */
  readonly header?: string;
  /** Whether to use the id in the request's own header, if it is well-formed. Set it behind a proxy that sends one. */
  readonly trustIncoming?: boolean;
  /**
   * Makes an id. A random UUID by default. If it throws or the id is invalid, `onError` is called and a UUID is
   * used.
   */
  readonly generate?: () => string;
}

/** Allows UUIDs, base64 and the ids of load balancers, and nothing that needs quoting in a log line. */
const WELL_FORMED = /^[\w.:;=+/@|-]{1,128}$/;

const randomId = (): string => crypto.randomUUID();

/**
 * Gives each request an id. It is sent as a header of every reply, error replies included, and is `request.id`
 * for `log`, `onError`, `formatErrors` and wrappers. Never rejects.
 *
 * The default error report includes the id.
 *
 * @example api.with(log()).with(requestId())
 */
export function requestId(options: RequestIdOptions = {}): Wrapper {
  const {
    header = "x-request-id",
    trustIncoming = false,
    generate = randomId,
  } = checkOptions("requestId", options, ["header", "trustIncoming", "generate"]);
  const name = headerName(header, "requestId");
  checkFunction("The option generate of requestId", generate);
  if (typeof trustIncoming !== "boolean")
    throw usageError("requestId", "trustIncoming as true or false", trustIncoming);

  function idFor({ request, report }: Exchange): string {
    const incoming = trustIncoming ? request.headerValue(name) : undefined;
    if (incoming !== undefined && WELL_FORMED.test(incoming)) return incoming;
    try {
      const id = generate();
      if (typeof id === "string" && WELL_FORMED.test(id)) return id;
      throw usageError("requestId", "generate to give 1 to 128 letters, digits or any of _.:;=+/@|-", id);
    } catch (error) {
      report(error, request);
      return randomId();
    }
  }

  return wrapperOf({
    enter(exchange) {
      const { request } = exchange;
      const id = (request.id ??= idFor(exchange));
      (request.lastObservers ??= []).push((reply) => reply.withHeader(name, id));
    },
    unparsedRequest,
    adds: { headers: { [name]: "The id of the request." } },
  });
}

/**
 * Extracts the id that `requestId()` gave the request. Never rejects. Outside that wrapper it throws, which
 * gives a 500.
 *
 * @example (route`POST /jobs` & requestId.value()).map((id) => queue.add({ requestId: id }))
 */
requestId.value = function value(): Filter<[string]> {
  return extractor(({ request }) => {
    if (request.id !== undefined) return request.id;
    throw new TypeError("requestId.value() found no id. Apply .with(requestId()) to a filter around it.");
  }, NEVER_REJECTS);
};
