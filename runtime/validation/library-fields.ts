// Gives the fields of a query or a form to a schema from a library. Text is not converted: that is the schema's job.
import type { StandardJSONSchemaV1, StandardSchemaV1 } from "@standard-schema/spec";
import { whenReady } from "../async/thenable.js";
import type { Schema } from "../values/schema.js";
import { BracketError, fieldsToPlain, nest, type Fields } from "./brackets.js";
import { put } from "./contract.js";
import { isFile } from "./faults.js";
import { Shape } from "./shape.js";
import { isCheckboxPair, parseCheckbox } from "./text.js";

type Issue = StandardSchemaV1.Issue;
type Result = StandardSchemaV1.Result<unknown>;

/**
 * Wraps `schema` so that it reads bracket keys, one value for a list, blank optional fields and checkbox pairs. A
 * schema may already handle those itself, so a value is changed only after the schema has refused it.
 */
export function forLibraryFields(schema: Schema): Schema {
  const props = schema["~standard"];
  let described: { readonly shape: Shape | undefined } | undefined;
  const shapeOf = (): Shape | undefined => (described ??= { shape: describe(props) }).shape;

  /** With a JSON Schema, brackets are read up front, since an optional field would not be refused for them. */
  const isDeclared = (name: string, key: string): boolean => {
    const shape = shapeOf();
    if (!shape || shape.declares(key)) return false;
    const property = shape.property(name);
    return (shape.declares(name) ? property?.isContainer : property?.isNested) === true;
  };

  const validate = (sent: unknown): unknown => {
    const fields = sent as Fields;
    if (!Object.keys(fields).some((key) => key.includes("[")) || shapeOf()) return read(fields, isDeclared);
    return whenReady(namesReadBy(props, fields), (names) =>
      read(fields, (name, key) => names.has(name) && !names.has(key)),
    );
  };

  const read = (sent: Fields, nests: (name: string, key: string) => boolean): unknown =>
    withBrackets(sent, nests, shapeOf, (fields) =>
      whenReady(props.validate(fields), (first) => {
        const { issues } = first;
        if (!issues) return first;
        const refused = new Set(issues.map((issue) => pathOf(issue)[0]));
        const isRefused = (name: string): boolean =>
          !shapeOf() && refused.has(name) && !Object.hasOwn(fields, name);
        return withBrackets(fields, isRefused, shapeOf, (nested) =>
          nested === fields
            ? retry(props, fields, first, shapeOf())
            : whenReady(props.validate(nested), (second) => retry(props, nested, second, undefined)),
        );
      }),
    );
  return { "~standard": Object.create(props, { validate: { value: validate } }) as typeof props };
}

/**
 * Finds the fields that a schema without a JSON Schema declares, by running it on a proxy. A key that it reads only
 * after listing the keys, as a record does, is not declared.
 */
function namesReadBy(props: StandardSchemaV1.Props, fields: Fields): Set<unknown> | Promise<Set<unknown>> {
  const names = new Set<unknown>();
  let isListed = false;
  const note = (key: string | symbol): void => {
    if (!isListed || !Object.hasOwn(fields, key)) names.add(key);
  };
  const proxy = new Proxy(
    { ...fields },
    {
      get(target, key) {
        note(key);
        return Reflect.get(target, key) as unknown;
      },
      has(target, key) {
        note(key);
        return Reflect.has(target, key);
      },
      ownKeys(target) {
        isListed = true;
        return Reflect.ownKeys(target);
      },
    },
  );
  return whenReady(props.validate(proxy), () => names);
}

function describe(props: StandardSchemaV1.Props): Shape | undefined {
  const { jsonSchema, vendor } = props as Partial<StandardJSONSchemaV1.Props>;
  // By default, zod fails on a whole object if one field, such as a date, has no JSON Schema.
  const libraryOptions = vendor === "zod" ? { unrepresentable: "any" } : undefined;
  try {
    return jsonSchema && Shape.of(jsonSchema.input({ target: "draft-2020-12", libraryOptions }));
  } catch {
    // The schema still validates. It is treated like one that offers no JSON Schema.
    return undefined;
  }
}

function withBrackets(
  fields: Fields,
  nests: (name: string, key: string) => boolean,
  shapeOf: () => Shape | undefined,
  then: (fields: Fields) => unknown,
): unknown {
  let nested: Fields;
  try {
    nested = nest(fields, nests);
    if (nested !== fields) nested = fieldsToPlain(nested, shapeOf());
  } catch (error) {
    if (error instanceof BracketError) return { issues: [{ message: error.message, path: [error.field] }] };
    throw error;
  }
  return then(nested);
}

/** Validates once more, if any refused value has another reading. */
function retry(
  props: StandardSchemaV1.Props,
  fields: Fields,
  first: Result,
  shape: Shape | undefined,
): unknown {
  if (!first.issues) return first;
  const changed = new Map<string, Issue[]>();
  for (const issue of first.issues) {
    const place = placeOf(issue);
    if (changed.has(place)) changed.get(place)!.push(issue);
    else if (reread(fields, issue, shape)) changed.set(place, [issue]);
  }
  if (changed.size === 0) return first;
  return whenReady(props.validate(fields), (second) => {
    const { issues } = second;
    if (!issues) return second;
    // Where the other reading is refused too, report what was wrong with the value as it was sent.
    const original = (issue: Issue): Issue[] =>
      wantsList(changed.get(placeOf(issue))?.[0]) ? [issue] : (changed.get(placeOf(issue)) ?? [issue]);
    return { issues: [...new Set(issues.flatMap(original))] };
  });
}

/** Replaces the value that `issue` is about by its other reading. Returns false if it has none. */
function reread(fields: Fields, issue: Issue, root: Shape | undefined): boolean {
  const path = pathOf(issue);
  let [parent, value, shape]: [Fields, unknown, Shape | undefined] = [fields, fields, root];
  for (const key of path) {
    if (typeof value !== "object" || value === null || !Object.hasOwn(value, key)) return false;
    shape = Array.isArray(value) ? shape?.item(Number(key)) : shape?.property(key);
    parent = value as Fields;
    value = parent[key];
  }
  const key = path.at(-1);
  if (key === undefined) return false;
  const takesList = shape?.types.has("array") === true || wantsList(issue);
  if (Array.isArray(value)) {
    if (takesList || !isCheckboxPair(value)) return false;
    put(
      parent,
      key,
      value.find((text: string) => parseCheckbox(text)),
    );
  } else if (takesList && (typeof value === "string" || isFile(value)))
    put(parent, key, value === "" ? [] : [value]);
  else if (value === "" && !Array.isArray(parent)) delete parent[key];
  else return false;
  return true;
}

/** Standard Schema has no error codes, but zod, valibot and arktype all say what they `expected`. */
function wantsList(issue: Issue | undefined): boolean {
  const { expected } = (issue ?? {}) as { expected?: unknown };
  return typeof expected === "string" && /\b(?:array|tuple)\b/i.test(expected);
}

function pathOf({ path = [] }: Issue): string[] {
  return Array.from(path, (segment) => String(typeof segment === "object" ? segment.key : segment));
}

function placeOf(issue: Issue): string {
  return JSON.stringify(pathOf(issue));
}
