import { treeOf } from "../combinators/tree-filter.js";
import type { Doc } from "../tree/doc.js";
import type { Filter } from "../combinators/filter.js";
import { checkOptions, usageError } from "../usage/usage-error.js";
import { isListed, methodsOf, routesOf, type Route } from "../tree/routes.js";
import { parameterNames, type PathPart } from "../tree/template.js";
import type { Values } from "../values/values.js";
import { Components } from "./components.js";
import {
  METHODS,
  type OpenApiDocument,
  type OpenApiInfo,
  type Operation,
  type PathItem,
} from "./document.js";
import { mergedDoc } from "./merged-doc.js";
import { addOperationIds } from "./operation-ids.js";
import { docOf, either, OUTLINES, SAFE_OUTLINES, type Outline } from "./outline.js";
import { parametersOf, requestBodyOf } from "./requests.js";
import { responsesOf } from "./responses.js";
import { isCredential, SecuritySchemes } from "./security.js";

const SAFE_METHODS = ["GET", "HEAD", "OPTIONS"];

const INFO_FIELDS = [
  "title",
  "version",
  "summary",
  "description",
  "termsOfService",
  "contact",
  "license",
  "servers",
  "tags",
  "operationIds",
];

/** The routes that OpenAPI counts as one path: they differ at most in their parameters' names and types. */
interface Path {
  readonly template: string;
  readonly names: readonly string[];
  readonly byMethod: Map<string, Route<Outline>[]>;
}

function pathTemplate(parts: readonly PathPart[], names: readonly string[]): string {
  let count = 0;
  const literal = (text: string): string => text.replace(/[^\w.~!$&'()*+,;=:@-]+/g, encodeURIComponent);
  return `/${parts.map((part) => (part.kind === "segment" ? literal(part.text) : `{${names[count++] ?? ""}}`)).join("/")}`;
}

/** A route that accepts any method is listed under the common methods that apply to it. */
function listedMethods(route: Route<Outline>): readonly string[] {
  const needsBody = route.summary.required.includes("body");
  return (
    methodsOf(route) ?? (needsBody ? ["POST", "PUT", "PATCH"] : ["GET", "POST", "PUT", "PATCH", "DELETE"])
  );
}

/** `safeRoutes` are the same routes, as a request with a safe method meets them. */
function groupByPath(routes: readonly Route<Outline>[], safeRoutes: readonly Route<Outline>[]): Path[] {
  const paths = new Map<string, Path>();
  for (const [index, route] of routes.entries()) {
    const shape = pathTemplate(route.parts, []);
    const names = parameterNames(route.parts);
    const path: Path = paths.get(shape) ?? {
      template: pathTemplate(route.parts, names),
      names,
      byMethod: new Map(),
    };
    paths.set(shape, path);
    for (const method of listedMethods(route)) {
      const earlier = path.byMethod.get(method) ?? [];
      // A catch-all handles only unmatched paths, so omit it where an earlier route matches this exact path.
      if (route.closed || !earlier.some(({ closed }) => closed))
        path.byMethod.set(method, [...earlier, SAFE_METHODS.includes(method) ? safeRoutes[index]! : route]);
    }
  }
  return [...paths.values()];
}

/** An operation whose responses are described, but whose request is not yet. */
interface PartialOperation {
  readonly routes: readonly Route<Outline>[];
  readonly names: readonly string[];
  readonly outline: Outline;
  readonly doc: Doc;
  readonly responses: Operation["responses"];
}

function withResponses(
  routes: readonly Route<Outline>[],
  names: readonly string[],
  components: Components,
  method: string,
): PartialOperation {
  const outline = routes.map(({ summary }) => summary).reduce(either);
  const doc = mergedDoc(routes, names);
  return { routes, names, outline, doc, responses: responsesOf(outline, doc, components, method) };
}

function operationOf(
  { routes, names, outline, doc, responses }: PartialOperation,
  components: Components,
  schemes: SecuritySchemes,
): Operation {
  const parameters = parametersOf(
    outline,
    doc,
    routes.map(({ parts }) => parts),
    names,
    components,
  ).filter((parameter) => !isCredential(parameter, outline.security));
  return {
    operationId: doc.operationId,
    summary: doc.summary,
    description: doc.description,
    tags: doc.tags?.length ? doc.tags : undefined,
    deprecated: doc.deprecated || undefined,
    security: schemes.requirementsOf(outline.security),
    parameters: parameters.length > 0 ? parameters : undefined,
    requestBody: requestBodyOf(outline, components),
    responses,
  };
}

/**
 * Describes `filter` in OpenAPI 3.1, from its filters and the types of its handlers. The result is plain
 * JSON data, and is the same for the same code.
 *
 * - A parameter is required unless it is optional or some alternative lacks it.
 * - Alternative bodies give one media type each. A body that is read both raw and typed is listed as typed.
 * - `header("authorization")` is listed as a security scheme, since OpenAPI ignores it as a parameter.
 * - A list with `@separator` gets its delimited style. A discriminated union of named types gets a `discriminator`.
 * - A response omits methods, accessors and private members.
 * - Thrown errors and timeouts do not reach `recover`, so they are not listed with its content.
 * - A literal `content-type` is found in a reply's `headers`, `withHeader`, `replyHeaders` and
 *   `replyHeaders.always`, also through constants and your own functions. `replyHeaders.defaults` is ignored, since a
 *   body already has a type. If the headers cannot be read, text and JSON keep their media types, and bytes and
 *   streams may have any.
 * - A type that cannot be described allows any value, and its description says why.
 * - Of several routes in one operation, the first to set a field wins. It is deprecated only if all of them are.
 * - An invalid security scheme throws. Different schemes with one name get a number.
 *
 * @example openapi(api, { title: "Todos", version: "1.0.0" })
 */
export function openapi(filter: Filter<Values>, info: OpenApiInfo): OpenApiDocument {
  const { servers, tags, operationIds = false, ...rest } = checkOptions("openapi", info, INFO_FIELDS);
  for (const name of ["title", "version"] as const) {
    if (typeof info[name] !== "string") throw usageError("openapi", `a ${name} as a string`, info[name]);
  }
  if (typeof operationIds !== "boolean")
    throw usageError("The option operationIds", "true or false", operationIds);
  checkLicense(info.license);
  const listed = (fold: typeof OUTLINES): Route<Outline>[] =>
    routesOf(treeOf(filter, "openapi"), fold).filter(
      (route) => isListed(route) && !docOf(route.summary).hidden,
    );
  const routes = listed(OUTLINES);
  const safeRoutes = routes.some(({ summary }) => summary.dependsOnMethod) ? listed(SAFE_OUTLINES) : routes;

  const components = new Components();
  const schemes = new SecuritySchemes();
  const operationsById = new Map<string, string>();
  const paths: Record<string, PathItem> = {};
  // Responses come first, so that a type that differs as input keeps its plain name for output.
  const partials = groupByPath(routes, safeRoutes).flatMap(({ template, names, byMethod }) =>
    [...byMethod].map(([method, group]) => ({
      template,
      method,
      partial: withResponses(group, names, components, method),
    })),
  );
  components.startInputs();
  const operations = partials.map(({ partial, ...place }) => ({
    ...place,
    operation: operationOf(partial, components, schemes),
  }));
  if (operationIds) addOperationIds(operations);
  for (const { template, method, operation } of operations) {
    const item = (paths[template] ??= {});
    checkUniqueId(operationsById, operation.operationId, `${method} ${template}`);
    const standard = METHODS.find((name) => name === method.toLowerCase());
    if (standard) item[standard] = operation;
    else (item["x-oai-additionalOperations"] ??= {})[method] = operation;
  }

  const document: OpenApiDocument = {
    openapi: "3.1.0",
    info: rest,
    servers,
    tags,
    paths,
    components: { schemas: components.schemas, securitySchemes: schemes.all },
  };
  // The JSON round trip drops `undefined` values, and ensures that no object is shared with a later call.
  return JSON.parse(JSON.stringify(document)) as OpenApiDocument;
}

function checkLicense(license: OpenApiInfo["license"]): void {
  if (license === undefined) return;
  if (typeof license?.name !== "string") throw usageError("openapi", "a license with a name", license);
  if (license.identifier !== undefined && license.url !== undefined)
    throw new TypeError(
      "The license has both an identifier and a url, and OpenAPI allows only one. Remove either.",
    );
}

function checkUniqueId(operationsById: Map<string, string>, id: string | undefined, operation: string): void {
  if (id === undefined) return;
  const first = operationsById.get(id);
  if (first !== undefined) {
    throw new TypeError(`The operationId "${id}" names both ${first} and ${operation}. Give each its own.`);
  }
  operationsById.set(id, operation);
}
