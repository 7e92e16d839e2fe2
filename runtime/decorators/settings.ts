// The decorators that apply to all routes of a class, or of one of its members.
import { treeOf } from "../combinators/tree-filter.js";
import { checkDoc, type Doc as Documentation } from "../tree/doc.js";
import type { Extracts } from "../values/values.js";
import { body } from "../filters/body.js";
import { cors, type CorsOptions } from "../wrappers/cors.js";
import { decorator } from "./decorator.js";

const KINDS = ["class", "method", "field", "getter", "accessor"] as const;

/**
 * A decorator for a router class, a route or a mounted member, whose instances are `Self`.
 *
 * @example export const AdminOnly: Decorator = Guard(header.exact("x-role", "admin"));
 */
export type Decorator<Self = unknown> = (
  target: unknown,
  context:
    | {
        readonly kind: "class";
        readonly addInitializer: (initializer: (this: { prototype: Self }) => void) => void;
      }
    | {
        readonly kind: "method" | "field" | "getter" | "accessor";
        readonly static: false;
        readonly addInitializer: (initializer: (this: Self) => void) => void;
      },
) => void;

/**
 * Requires a filter to pass before any parameter is read. Guards run from the top down, a class's first.
 * For a filter that needs the instance, give a function, which `routes` calls once.
 *
 * @example `@Guard(header.exact("x-role", "admin"))` or `@Guard((self: Admin) => self.signedIn)`
 */
export function Guard<Self = unknown>(filter: Extracts | ((self: Self) => Extracts)): Decorator<Self> {
  if (typeof filter !== "function") treeOf(filter, "@Guard");
  const guard = (instance: object): unknown =>
    typeof filter === "function" ? filter(instance as Self) : filter;
  return decorator("@Guard", KINDS, { guard });
}

/**
 * Applies `cors(options)` outside every guard, so a preflight needs no credentials and a page can read a guard's
 * rejection. The `@Cors` nearest to a route overrides any other.
 *
 * @example `@Cors({ origins: ["https://app.example.com"] })`
 */
export function Cors(options?: CorsOptions): Decorator {
  return decorator("@Cors", KINDS, { cors: cors(options) });
}

/**
 * Sets the maximum body size in bytes, 1 MiB by default. A larger body is rejected with 413; if the method does not
 * read the body, only `Content-Length` is checked. The `@BodySize` nearest to a route overrides any other, even for
 * an outer guard that reads the body.
 *
 * @example `@BodySize(16 * 1024)`
 */
export function BodySize(bytes: number): Decorator {
  return decorator("@BodySize", KINDS, { limit: body.limit(bytes) });
}

/**
 * Adds to the OpenAPI description of the routes, as `.doc()` does. An `operationId` names one operation, so a method
 * with several paths cannot have one.
 *
 * @example `@Doc({ operationId: "readUser", responses: { 404: "There is no such user." } })`
 */
export function Doc(doc: Documentation): Decorator {
  return decorator("@Doc", KINDS, { doc: checkDoc(doc) });
}
