// Typed values that belong to one request.
import { NEVER_REJECTS } from "../tree/metadata.js";
import { extractor, filterOf, treeOf } from "../combinators/tree-filter.js";
import { shared, twoCopies } from "../copies/identity.js";
import type { Exchange, Step } from "../tree/exchange.js";
import { whenReady } from "../async/thenable.js";
import type { Filter } from "../combinators/filter.js";
import { usageError } from "../usage/usage-error.js";
import type { Extracts } from "../values/values.js";

/** A key for a per-request value of type `T`. Make one with `ext.key`. */
export interface ExtKey<in out T> {
  readonly name: string;
  /**
   * Attaches a value from outside a filter: to Node's `req` or a fetch `Request` before `service` receives
   * it, or to the request passed to `wrap.around`.
   */
  readonly set: (request: object, value: T) => void;
}

const attachments = shared("extKeys", new WeakMap<object, WeakMap<object, unknown>>());

/** Marks a key's `set` function, so that a cloned key is not mistaken for a legacy key. */
const SETTER = Symbol.for("weft-http.extSetter");

function attachedTo(key: object, where: string): WeakMap<object, unknown> {
  const attached = attachments.get(key);
  if (attached) return attached;
  // A legacy key stores its values privately, so other package copies cannot read them.
  const { name, set } = Object(key) as Partial<ExtKey<unknown>>;
  if (
    typeof name === "string" &&
    typeof set === "function" &&
    !(SETTER in set) &&
    /=>.*\.set\(/s.test(String(set))
  ) {
    throw twoCopies(`${where} cannot read the key "${name}", which an earlier weft-http made.`);
  }
  throw usageError(where, "a key from ext.key", key);
}

function finder(key: object, where: string, otherwise: () => undefined): (exchange: Exchange) => unknown {
  const attached = attachedTo(key, where);
  return ({ request, scope }) => {
    if (scope.extensions?.has(key)) return scope.extensions.get(key);
    const owner = [request, request.native].find((each) => attached.has(each));
    return owner ? attached.get(owner) : otherwise();
  };
}

/** Values that an earlier filter, a wrapper or an outer server attaches to a request. */
export const ext = {
  /**
   * Makes a key. `name` is only for error messages: keys with the same name are distinct.
   *
   * @example const currentUser = ext.key<User>("user");
   */
  key<T>(name: string): ExtKey<T> {
    const attached = new WeakMap<object, unknown>();
    const key: ExtKey<T> = { name, set: (request, value) => void attached.set(request, value) };
    Object.defineProperty(key.set, SETTER, { value: true });
    attachments.set(key, attached);
    return key;
  },

  /**
   * Runs `filter`, and stores its value under `key` for later filters in the same alternative. Extracts
   * nothing, and rejects if `filter` does.
   *
   * @example ext.set(currentUser, auth.bearer(findUser)) & api
   */
  set<T>(key: ExtKey<T>, filter: Extracts<[NoInfer<T>]>): Filter<[]> {
    attachedTo(key, "ext.set");
    const enclose =
      (inner: Step): Step =>
      (exchange) => {
        const base = exchange.values.length;
        return whenReady(inner(exchange), (outcome) => {
          if (outcome) return outcome;
          const extensions = new Map(exchange.scope.extensions).set(key, exchange.values.splice(base).at(-1));
          exchange.scope = { ...exchange.scope, extensions };
          return undefined;
        });
      };
    return filterOf({
      kind: "layer",
      inner: treeOf(filter, "ext.set"),
      layer: { enclose, arity: 0, metadata: NEVER_REJECTS },
    });
  },

  /**
   * Extracts the value under `key`. A missing value is a programming error: it throws, which gives 500.
   *
   * @example (route`GET /me` & ext.get(currentUser)).map((user) => user.name)
   */
  get<T>(key: ExtKey<T>): Filter<[T]> {
    return extractor(
      finder(key, "ext.get", () => {
        throw new Error(`The request has no value for the key "${key.name}". Put ext.set before ext.get.`);
      }),
      NEVER_REJECTS,
    );
  },

  /**
   * Extracts the value under `key`, or `undefined`. Never rejects.
   *
   * @example ext.optional(currentUser)
   */
  optional<T>(key: ExtKey<T>): Filter<[T | undefined]> {
    return extractor(
      finder(key, "ext.optional", () => undefined),
      NEVER_REJECTS,
    );
  },
};
