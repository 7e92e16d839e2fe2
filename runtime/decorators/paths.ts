// The decorators that take a path. The compiler plugin parses it, and passes the further arguments.
import { show } from "../usage/usage-error.js";
import { RECORDS_DECORATED } from "../tree/routers.js";
import { planOf, type Filters } from "./contract.js";
import { decorator } from "./decorator.js";

interface PathDecorator<Role, Kind> {
  (path?: string): (target: unknown, context: { readonly kind: Kind }) => void;
  /** A type-only marker by which the compiler plugin recognises the decorator. */
  readonly "~weft/decorator"?: Role;
}

type PathFactory = (path?: string, emitted?: unknown, filters?: Filters) => ReturnType<typeof decorator>;

let evaluated = 0;

function withPath(name: string, kinds: readonly DecoratorContext["kind"][], method?: string): PathFactory {
  const decorate: PathFactory = (path = "/", emitted, filters) => {
    const where = `@${name}(${show(path)})`;
    const placement = { method, plan: planOf(where, emitted), filters, order: evaluated++ };
    return decorator(where, kinds, { placement });
  };
  return Object.defineProperty(decorate, RECORDS_DECORATED, { value: true });
}

/**
 * Makes a method the route for GET and HEAD. Needs the compiler plugin.
 *
 * @example `@Get("/users/{id}") read(id: Int) { return this.users.get(id) ?? reject(); }`
 */
export const Get: PathDecorator<"GET", "method"> = withPath("Get", ["method"], "GET");

/**
 * Makes a method the route for POST. Needs the compiler plugin.
 *
 * @example `@Post("/users") add(user: Json<NewUser>) { return this.users.add(user); }`
 */
export const Post: PathDecorator<"POST", "method"> = withPath("Post", ["method"], "POST");

/**
 * Makes a method the route for PUT. Needs the compiler plugin.
 *
 * @example `@Put("/users/{id}") replace(id: Int, user: Json<User>) { this.users.set(id, user); }`
 */
export const Put: PathDecorator<"PUT", "method"> = withPath("Put", ["method"], "PUT");

/**
 * Makes a method the route for PATCH. Needs the compiler plugin.
 *
 * @example `@Patch("/users/{id}") edit(id: Int, edits: Json<Partial<User>>) { this.users.edit(id, edits); }`
 */
export const Patch: PathDecorator<"PATCH", "method"> = withPath("Patch", ["method"], "PATCH");

/**
 * Makes a method the route for DELETE. Needs the compiler plugin.
 *
 * @example `@Delete("/users/{id}") remove(id: Int) { this.users.delete(id); }`
 */
export const Delete: PathDecorator<"DELETE", "method"> = withPath("Delete", ["method"], "DELETE");

/**
 * Makes a method the route for HEAD, if it comes before any `@Get` of that path. Needs the compiler plugin.
 *
 * @example `@Head("/users/{id}") exists(id: Int) { return this.users.has(id) ? reply() : reject(); }`
 */
export const Head: PathDecorator<"HEAD", "method"> = withPath("Head", ["method"], "HEAD");

/**
 * Makes a method the route for OPTIONS. Needs the compiler plugin.
 *
 * @example `@Options("/users") allowed() { return reply().withHeader("allow", "GET, POST"); }`
 */
export const Options: PathDecorator<"OPTIONS", "method"> = withPath("Options", ["method"], "OPTIONS");

/**
 * Puts a prefix before all routes of a class. Its methods may take the prefix's parameters by name. A class may have
 * only one. `@tag` and `@deprecated` in the class's doc comment apply to its routes. Needs the compiler plugin.
 *
 * @example `@Router("/orgs/{org}") class Org { @Get("/name") name(org: Int) { return names.get(org); } }`
 */
export const Router: PathDecorator<"router", "class"> = withPath("Router", ["class"]);

/**
 * Nests the router or the filter that a field or a getter holds, under a further prefix if one is given.
 * `routes` reads the value once. If the value needs a constructor parameter, use a getter, since fields are
 * initialised first. `@tag` and `@deprecated` in the member's doc comment apply to its routes. Needs the compiler
 * plugin.
 *
 * @example `@Mount("/teams") get teams() { return new Teams(this.db); }`
 */
export const Mount: PathDecorator<"mount", "field" | "getter" | "accessor"> = withPath("Mount", [
  "field",
  "getter",
  "accessor",
]);
