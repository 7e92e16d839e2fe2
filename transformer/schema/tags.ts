// Parses the doc tags that constrain a value, such as `@minimum`, and applies them to models.
import type { Tag } from "./comments";
import type { Bound, Constraint, Model } from "./model";

const NUMBER_TAGS = ["minimum", "maximum", "exclusiveMinimum", "exclusiveMaximum", "multipleOf"];
const STRING_TAGS = ["minLength", "maxLength", "pattern", "format"];
const ARRAY_BOUNDS = ["minItems", "maxItems"];
/** These say how text is read. They are common words in comments, so only the exact spelling counts. */
const READING_TAGS = ["separator", "timeZone"];
const SUPPORTED = [...NUMBER_TAGS, ...STRING_TAGS, ...ARRAY_BOUNDS, ...READING_TAGS];

/** The separators that OpenAPI can describe. */
const SEPARATORS = new Map([
  [",", ","],
  ["|", "|"],
  ["space", " "],
]);

/** These are errors: their author expects a check, so ignoring them would leave input unvalidated. */
const UNSUPPORTED = ["uniqueItems", "minProperties", "maxProperties"];

/** Other tools' constraint tags, with the replacement to suggest. Recognised only at the start of a line. */
const OTHER_TOOLS_TAGS = new Map([
  ["min", "@minimum, @minLength or @minItems"],
  ["max", "@maximum, @maxLength or @maxItems"],
  ["length", "@minLength and @maxLength"],
  ["regex", "@pattern"],
  ["int", "the type Int"],
  ["integer", "the type Int"],
]);

export const CONSTRAINT_TAGS = [...SUPPORTED, ...UNSUPPORTED];

/** The runtime checks each of these except `password`, which only tells a form to hide the text. */
const FORMATS = [
  "date",
  "date-time",
  "date-time-local",
  "email",
  "hostname",
  "ipv4",
  "ipv6",
  "password",
  "time",
  "time-local",
  "uri",
  "uuid",
];

export function isConstraintTag({ name }: Tag): boolean {
  const known = CONSTRAINT_TAGS.find((each) => each.toLowerCase() === name.toLowerCase());
  if (known === undefined) return OTHER_TOOLS_TAGS.has(name);
  return known === name || !READING_TAGS.includes(known);
}

/** Returns the constraint, or an error message. */
export function parseConstraint({ name, text: whole }: Tag): Constraint | string {
  const text = whole.split("\n", 1).join().trim();
  if (OTHER_TOOLS_TAGS.has(name)) return `@${name} is not a tag. Write ${OTHER_TOOLS_TAGS.get(name)}.`;
  if (!SUPPORTED.includes(name)) {
    const meant = SUPPORTED.find((known) => known.toLowerCase() === name.toLowerCase());
    return meant
      ? `@${name} is not a tag. Write @${meant}.`
      : `@${name} is not supported. Remove it and check that in the handler, or pass a schema from a library.`;
  }
  if (name === "format") {
    if (FORMATS.includes(text)) return { keyword: name, value: text };
    return `@format '${text}' is unknown. Use one of ${FORMATS.join(", ")}; or use @pattern.`;
  }
  if (name === "separator") {
    const value = SEPARATORS.get(text);
    return value
      ? { keyword: name, value }
      : `@separator has '${text}'. Write a comma, a | or the word space.`;
  }
  if (name === "timeZone") {
    if (isTimeZone(text)) return { keyword: name, value: text };
    return `@timeZone '${text}' is unknown. Write an IANA name, as in @timeZone Europe/Paris or @timeZone UTC.`;
  }
  if (name === "pattern") {
    const problem = patternProblem(text);
    return problem ?? { keyword: name, value: text };
  }
  const value = /^-?\d+(?:\.\d+)?(?:e[+-]?\d+)?$/i.test(text) ? Number(text) : NaN;
  if (name === "multipleOf") {
    if (value > 0 && Number.isFinite(value)) return { keyword: name, value };
    return `@multipleOf takes a number above 0, but has '${text}'. Write it as in @multipleOf 0.01.`;
  }
  const isCount = !NUMBER_TAGS.includes(name);
  if (isCount ? Number.isSafeInteger(value) && value >= 0 : Number.isFinite(value)) {
    return { keyword: name as Bound, value };
  }
  return `@${name} takes ${isCount ? "a whole number" : "a number"}, but has '${text}'. Write it as in @${name} 1.`;
}

/** Offsets such as +01:00 are refused, because not every supported runtime accepts them as zones. */
function isTimeZone(name: string): boolean {
  try {
    new Intl.DateTimeFormat("en-US", { timeZone: name });
    return /^[a-z]/i.test(name);
  } catch {
    return false;
  }
}

function patternProblem(text: string): string | undefined {
  const advice =
    "Write a regular expression with no quotes, and no slashes or flags, as in @pattern ^[a-z]+$.";
  if (text === "" || /^([/"'`])(?:\^.*|.*\$)\1[a-z]*$/.test(text)) return `@pattern has '${text}'. ${advice}`;
  try {
    new RegExp(text, "u");
    return undefined;
  } catch (error) {
    return `@pattern does not parse (${(error as SyntaxError).message}). ${advice}`;
  }
}

/** The kind of value that a constraint applies to. */
export function constrainedKind({ keyword }: Constraint): "number" | "string" | "array" | "Date" {
  if (keyword === "timeZone") return "Date";
  if (NUMBER_TAGS.includes(keyword)) return "number";
  return STRING_TAGS.includes(keyword) ? "string" : "array";
}

const RANGES = [
  [
    ["minimum", "exclusiveMinimum"],
    ["maximum", "exclusiveMaximum"],
  ],
  [["minLength"], ["maxLength"]],
  [["minItems"], ["maxItems"]],
];

/** Returns an error message if no value can satisfy the model's lower and upper bounds. */
export function contradictionIn(model: Model): string | undefined {
  const constraints = "constraints" in model ? model.constraints : [];
  for (const [lower, upper] of RANGES) {
    for (const low of constraints.filter(({ keyword }) => lower?.includes(keyword))) {
      for (const high of constraints.filter(({ keyword }) => upper?.includes(keyword))) {
        const isStrict = [low, high].some(({ keyword }) => keyword.startsWith("exclusive"));
        if (isStrict ? low.value < high.value : low.value <= high.value) continue;
        return `no value has both @${low.keyword} ${low.value} and @${high.keyword} ${high.value}. Change one of them.`;
      }
    }
  }
  return undefined;
}

/** Adds a constraint to a model. Returns undefined if it does not apply to that kind of model. */
export function constrain(model: Model, constraint: Constraint): Model | undefined {
  if (model.kind === "date") {
    if (constraint.keyword === "timeZone") return { ...model, timeZone: model.timeZone ?? constraint.value };
    return constraint.keyword === "format" && constraint.value === "date-time" ? model : undefined;
  }
  const kind = model.kind === "integer" || model.kind === "bigint" ? "number" : model.kind;
  if (!("constraints" in model) || kind !== constrainedKind(constraint)) return undefined;

  const { keyword, value } = constraint;
  if (keyword === "separator" && model.constraints.some((each) => each.keyword === keyword)) return model;
  const isAsStrict = (one: Constraint, other: Constraint): boolean =>
    one.keyword === other.keyword &&
    (typeof value === "string" || keyword === "multipleOf"
      ? one.value === other.value
      : /min/i.test(keyword)
        ? one.value >= other.value
        : one.value <= other.value);
  if (model.constraints.some((each) => isAsStrict(each, constraint))) return model;
  const constraints = [...model.constraints.filter((each) => !isAsStrict(constraint, each)), constraint];
  // Lengths are checked before patterns, so that no pattern runs on text that is too long.
  constraints.sort((a, b) => SUPPORTED.indexOf(a.keyword) - SUPPORTED.indexOf(b.keyword));
  return { ...model, constraints };
}
