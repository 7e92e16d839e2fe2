// Generates the conditions under which a value is invalid, and the message for each.
import { alternativesOf, type Constraint, type Literal, type Model } from "../../schema/model";
import { literal, member, quote } from "../literal";
import type { ValidatorScope } from "./scope";

export interface Test {
  /** An expression that is true for an invalid value. */
  readonly fails: string;
  readonly fault: string;
}

const MAX_LISTED = 12;

const NOUNS = {
  unknown: "any value",
  never: "no value",
  boolean: "true or false",
  date: "an RFC 3339 date and time such as 2030-01-31T09:30:00Z",
  file: "a file",
  string: "a string",
  number: "a number",
  integer: "an integer",
  bigint: "an integer as a string of up to 1000 digits",
  array: "an array",
  object: "an object",
};

const ZONED_DATE = "a date and time such as 2030-01-31T09:30";

/** For the formats that are easily confused with each other. */
const FORMAT_HINTS = new Map([
  ["date-time", ", with seconds and a time zone, such as 2030-01-31T09:30:00Z"],
  ["date-time-local", ", with no time zone, such as 2030-01-31T09:30"],
  ["time", ", with seconds and a time zone, such as 09:30:00Z"],
  ["time-local", ", with no time zone, such as 09:30"],
]);

/** Describes what a model accepts, as in "a string or null". */
export function describeExpected(model: Model): string {
  const nouns = alternativesOf(model).flatMap((each) => {
    if (each.kind === "literal") return each.values.map((value) => JSON.stringify(value));
    if (each.kind === "date" && each.timeZone !== undefined) return [ZONED_DATE];
    return each.kind === "union" || each.kind === "ref" ? [] : [NOUNS[each.kind]];
  });
  const all = [...new Set(nouns)];
  const shown =
    all.length > MAX_LISTED
      ? [...all.slice(0, MAX_LISTED - 2), `one of ${all.length - MAX_LISTED + 2} others`]
      : all;
  return [shown.slice(0, -1).join(", "), shown.at(-1)].filter(Boolean).join(" or ");
}

export function expected(scope: ValidatorScope, model: Model, value: string): string {
  const isTag = alternativesOf(model).every(({ kind }) => kind === "literal" || kind === "never");
  return `${scope.use("expected")}(${quote(describeExpected(model))}, ${value}${isTag ? ", true" : ""})`;
}

/** Generates a test that `value` is one of `values` or, if `isWanted` is false, none of them. */
export function among(
  scope: ValidatorScope,
  values: readonly Literal[],
  value: string,
  isWanted: boolean,
): string {
  if (values.length > 8) {
    return `${isWanted ? "" : "!"}${scope.constant("values", `${scope.use("setOf")}(${literal(values)})`)}.has(${value})`;
  }
  return values
    .map((each) => `${value} ${isWanted ? "===" : "!=="} ${literal(each)}`)
    .join(isWanted ? " || " : " && ");
}

export function matches(scope: ValidatorScope, pattern: string, value: string): string {
  return `${scope.constant("pattern", `${scope.use("regExp")}(${quote(pattern)})`)}.test(${value})`;
}

/**
 * Returns the tests for a model whose values pass unchanged, or undefined if they are copied or converted.
 */
export function scalarTests(
  scope: ValidatorScope,
  model: Model,
  value: string,
  described = model,
): Test[] | undefined {
  const typed = (fails: string): Test[] => [
    { fails, fault: expected(scope, described, value) },
    ...("constraints" in model ? constraintTests(scope, model.constraints, value) : []),
  ];
  switch (model.kind) {
    case "unknown":
      return [];
    case "never":
      return typed("true");
    case "literal":
      return typed(among(scope, model.values, value, false));
    case "boolean":
    case "string":
      return typed(`typeof ${value} !== "${model.kind}"`);
    case "number":
      return typed(`!${scope.use("isNumber")}(${value})`);
    case "integer":
      return typed(`!${scope.use("isInteger")}(${value})`);
    case "file":
      return typed(`!${scope.use("isFile")}(${value})`);
    default:
      return undefined;
  }
}

export function constraintTests(
  scope: ValidatorScope,
  constraints: readonly Constraint[],
  value: string,
): Test[] {
  return constraints.flatMap((constraint) => {
    const test = condition(scope, constraint, value);
    if (!test) return [];
    const [fails, wanted] = test;
    const facts = [`expected ${wanted}`, constraint.keyword, constraint.value].map((each) => literal(each));
    return [{ fails, fault: `${scope.use("fault")}(${facts.join(", ")}, ${value})` }];
  });
}

/** Returns undefined for a tag that checks nothing. */
function condition(
  scope: ValidatorScope,
  { keyword, value: limit }: Constraint,
  value: string,
): [fails: string, wanted: string] | undefined {
  const count = (noun: string): string => `${limit} ${noun}${limit === 1 ? "" : "s"}`;
  switch (keyword) {
    case "minimum":
      return [`${value} < ${limit}`, `at least ${limit}`];
    case "maximum":
      return [`${value} > ${limit}`, `at most ${limit}`];
    case "exclusiveMinimum":
      return [`${value} <= ${limit}`, `more than ${limit}`];
    case "exclusiveMaximum":
      return [`${value} >= ${limit}`, `less than ${limit}`];
    case "multipleOf":
      return [`!${scope.use("isMultiple")}(${value}, ${limit})`, `a multiple of ${limit}`];
    case "minLength":
      return [`${scope.use("isShorter")}(${value}, ${limit})`, `at least ${count("character")}`];
    case "maxLength":
      return [`${scope.use("isLonger")}(${value}, ${limit})`, `at most ${count("character")}`];
    case "minItems":
      return [`${value}.length < ${limit}`, `at least ${count("item")}`];
    case "maxItems":
      return [`${value}.length > ${limit}`, `at most ${count("item")}`];
    case "pattern":
      return [`!${matches(scope, limit, value)}`, `text that matches ${limit}`];
    case "format": {
      if (limit === "password") return undefined;
      const check = member(scope.use(limit.endsWith("-local") ? "localFormats" : "formats"), limit);
      return [`!${check}(${value})`, `text in the format ${limit}${FORMAT_HINTS.get(limit) ?? ""}`];
    }
    case "separator":
    case "timeZone":
      return undefined;
  }
}
