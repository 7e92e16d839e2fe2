// Parses the values of `@default` and `@example` tags, and checks them against a model.
import { BIGINT_INPUT, isRequired, type Constraint, type Model } from "./model";

/** Returns both interpretations of a tag's text: as JSON or a single-quoted string, and as plain text. */
export function parseSample(text: string): { json?: unknown; text: string } {
  const bare = /^```\w*\n([^]*)```$/.exec(text)?.[1] ?? /^`(.*)`$/.exec(text)?.[1] ?? text;
  try {
    return { json: JSON.parse(bare) as unknown, text: bare };
  } catch {
    const quoted = /^'(.*)'$/.exec(bare)?.[1];
    return { json: quoted, text: bare };
  }
}

/** Whether a JSON value is valid for the model. Formats are not checked here; the validator does that. */
export function matchesModel(model: Model, value: unknown): boolean {
  switch (model.kind) {
    case "unknown":
      return true;
    case "never":
    case "file":
      return false;
    case "boolean":
      return typeof value === "boolean";
    case "date":
      if (typeof value !== "string" || Number.isNaN(Date.parse(value))) return false;
      return (model.timeZone === undefined ? /^\d{4}-.*T/i : /^\d{4}-\d\d-\d\d/).test(value);
    case "literal":
      return model.values.some((each) => each === value);
    case "string":
      return (
        typeof value === "string" &&
        model.constraints.every((each) => satisfiesConstraint(each, [...value].length, value))
      );
    case "number":
    case "integer": {
      const isNumber = model.kind === "integer" ? Number.isSafeInteger(value) : Number.isFinite(value);
      return isNumber && model.constraints.every((each) => satisfiesConstraint(each, value as number));
    }
    case "bigint": {
      const isWhole =
        typeof value === "string" ? new RegExp(BIGINT_INPUT).test(value) : Number.isSafeInteger(value);
      return isWhole && model.constraints.every((each) => satisfiesConstraint(each, Number(value)));
    }
    case "array":
      return (
        Array.isArray(value) &&
        model.constraints.every((each) => satisfiesConstraint(each, value.length)) &&
        value.every((item, index) =>
          matchesModel(model.leading[index] ?? model.rest ?? { kind: "never" }, item),
        )
      );
    case "object": {
      if (typeof value !== "object" || value === null || Array.isArray(value)) return false;
      const fitsAt = ([key, item]: [string, unknown]): boolean => {
        const place =
          model.properties.find(({ name }) => name === key) ??
          model.indexes.find(({ pattern }) => new RegExp(pattern ?? "", "u").test(key));
        return !place || matchesModel(place.model, item);
      };
      const isWhole = model.properties.every((each) => !isRequired(each) || Object.hasOwn(value, each.name));
      return isWhole && Object.entries(value).every(fitsAt);
    }
    case "union":
      return model.members.some((member) => matchesModel(member, value));
    case "ref":
      return matchesModel(model.definition.model, value);
  }
}

function satisfiesConstraint({ keyword, value }: Constraint, size: number, text = ""): boolean {
  if (typeof value === "string") return keyword !== "pattern" || new RegExp(value, "u").test(text);
  // The validator, which also checks defaults, does this exactly.
  if (keyword === "multipleOf") return Math.abs(size / value - Math.round(size / value)) < 1e-6;
  if (keyword === "exclusiveMinimum") return size > value;
  if (keyword === "exclusiveMaximum") return size < value;
  return keyword.startsWith("min") ? size >= value : size <= value;
}
