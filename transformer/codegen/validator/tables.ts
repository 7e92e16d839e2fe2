// The compact form of checks, for a very large type. An object or an array is a call of one generic function, which
// is slower than a check of its own but a tenth of the size.
import { defaultOf, type Model } from "../../schema/model";
import { quote } from "../literal";
import type { ValidatorScope } from "./scope";

/** Returns the body of the check function, or undefined if `model` needs the ordinary form. */
export function tableBody(
  scope: ValidatorScope,
  model: Model,
  checkOf: (part: Model) => string,
): string[] | undefined {
  const depth = scope.isRecursive ? "depth" : "0";
  if (model.kind === "array" && model.rest && model.leading.length + model.constraints.length === 0)
    return [`return ${checkItems(scope)}(input, ${depth}, ${checkOf(model.rest)});`];

  if (model.kind !== "object" || model.indexes.length > 0) return undefined;
  if (model.properties.some((each) => each.name in Object.prototype || defaultOf(each) !== undefined))
    return undefined;
  const entries = model.properties.map(
    ({ name, model: part, optional }) => `${quote(name)},${Number(optional)},${checkOf(part)}`,
  );
  const table = scope.constant("fields", `[${entries.join()}]`);
  return [`return ${checkFields(scope)}(input, ${depth}, ${table});`];
}

/** Names the check of an anonymous type. */
export function titleOf(model: Model): string {
  if (model.kind === "array" && model.rest) return `${titleOf(model.rest)}List`;
  return model.kind === "ref"
    ? model.definition.name
    : model.kind.charAt(0).toUpperCase() + model.kind.slice(1);
}

/** The table has three entries for each property: its name, whether it is optional, and its check. */
function checkFields(scope: ValidatorScope): string {
  return container(scope, "checkFields", "fields", "isObject", [
    "const output = {};",
    "for (let index = 0; index < fields.length; index += 3) {",
    "const name = fields[index];",
    "if (fields[index + 1] && input[name] === undefined) continue;",
    "const value = (output[name] = fields[index + 2](input[name], depth + 1));",
    `if (value instanceof ${scope.use("Faults")}) faults = ${scope.use("add")}(faults, name, value);`,
    "}",
  ]);
}

function checkItems(scope: ValidatorScope): string {
  return container(scope, "checkItems", "check", "isArray", [
    "const output = input.slice();",
    "for (let index = 0; index < input.length && !faults?.isFull; index++) {",
    "const item = (output[index] = check(input[index], depth + 1));",
    `if (item instanceof ${scope.use("Faults")}) faults = ${scope.use("add")}(faults, index, item);`,
    "}",
  ]);
}

function container(
  scope: ValidatorScope,
  stem: string,
  parameter: string,
  test: "isObject" | "isArray",
  lines: readonly string[],
): string {
  const noun = test === "isObject" ? "an object" : "an array";
  const source = [
    `(input, depth, ${parameter}) => {`,
    `if (!${scope.use(test)}(input)) return ${scope.use("expected")}("${noun}", input);`,
    `if (depth > ${scope.use("maxDepth")}) return ${scope.use("fault")}("is nested too deeply");`,
    "let faults;",
    ...lines,
    "if (faults) faults.copy = output;",
    "return faults ?? output;",
    "}",
  ];
  return scope.constant(stem, source.join("\n"));
}
