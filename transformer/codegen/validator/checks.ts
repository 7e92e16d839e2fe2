// Generates the check functions for a model. Each takes `input` and returns a validated copy or `Faults`.
import {
  alternativesOf,
  defaultOf,
  resolve,
  discriminantOf,
  type ArrayModel,
  type BigIntModel,
  type Model,
  type Property,
  type ObjectModel,
} from "../../schema/model";
import { enclose, isName, key, literal, member, quote } from "../literal";
import type { ValidatorScope } from "./scope";
import { tableBody, titleOf } from "./tables";
import { among, constraintTests, expected, matches, scalarTests, type Test } from "./conditions";

/** Generates the check function for `model` and returns its name. `fallbackTitle` names an anonymous type. */
export function checkOf(scope: ValidatorScope, model: Model, fallbackTitle: string): string {
  const known = resolve(model);
  return scope.function(known, fallbackTitle, (title) => {
    // An anonymous part serves many types, so it is not named after this one.
    const table = scope.isLarge && tableBody(scope, known, (part) => checkOf(scope, part, titleOf(part)));
    if (table) return table;
    if (known.kind === "object") return objectBody(scope, known, title);
    if (known.kind === "array") return arrayBody(scope, known, title);
    if (known.kind === "union") return unionBody(scope, known, title);
    if (known.kind === "bigint") return bigintBody(scope, known);
    const tests = scalarTests(scope, known, "input");
    if (!tests) return [`return ${toDate(scope, known)} ?? ${expected(scope, known, "input")};`];
    return [...tests.map(({ fails, fault }) => `if (${fails}) return ${fault};`), "return input;"];
  });
}

function toDate(scope: ValidatorScope, model: Model): string {
  if (model.kind !== "date" || model.timeZone === undefined) return `${scope.use("toDate")}(input, true)`;
  return `${scope.use("toDateIn")}(input, ${quote(model.timeZone)})`;
}

/** Beside a string, a date takes only RFC 3339 text, so that other text stays a string. */
function memberCheck(scope: ValidatorScope, model: Model, siblings: readonly Model[], title: string): string {
  const isStrict = model.kind === "date" && !model.timeZone && siblings.some(({ kind }) => kind === "string");
  if (!isStrict) return checkOf(scope, model, title);
  return scope.function({ ...model }, title, () => [
    `return ${scope.use("toDate")}(input) ?? ${expected(scope, model, "input")};`,
  ]);
}

function bigintBody(scope: ValidatorScope, model: BigIntModel): string[] {
  return [
    `const output = ${scope.use("toBigInt")}(input);`,
    `if (output === undefined) return ${expected(scope, model, "input")};`,
    ...constraintTests(scope, model.constraints, "output").map(
      ({ fails, fault }) => `if (${fails}) return ${fault};`,
    ),
    "return output;",
  ];
}

function when(condition: string | undefined, lines: string[]): string[] {
  return condition === undefined || lines.length === 0 ? lines : [`if (${condition}) {`, ...lines, "}"];
}

function firstOf(tests: readonly Test[], report: (fault: string) => string): string[] {
  return tests.map(({ fails, fault }, index) => {
    const then = tests.length > 1 ? `{\n${report(fault)}\n}` : report(fault);
    return `${index > 0 ? "else " : ""}if (${fails}) ${then}`;
  });
}

/**
 * Generates code that checks the variable `value`, which holds `input[at]`. If `copies` is true, the code
 * assigns the validated copy to that variable.
 */
function checkPart(
  scope: ValidatorScope,
  model: Model,
  value: string,
  at: string,
  fallbackTitle: string,
): { lines: string[]; copies: boolean } {
  const report = (fault: string): string => `faults = ${scope.use("add")}(faults, ${at}, ${fault});`;
  // A scalar, alone or with literals as in `string | null`, is checked inline.
  const options = alternativesOf(model);
  const values = options.flatMap((each) => (each.kind === "literal" ? each.values : []));
  const [other, ...more] = options.filter(({ kind }) => kind !== "literal");
  const tests =
    more.length === 0 ? scalarTests(scope, other ?? { kind: "literal", values }, value, model) : undefined;
  if (tests) {
    const guard = other && values.length > 0 ? among(scope, values, value, false) : undefined;
    return { lines: when(guard, firstOf(tests, report)), copies: false };
  }
  const call = `${checkOf(scope, model, fallbackTitle)}(${value}${scope.isRecursive ? ", depth + 1" : ""})`;
  return {
    lines: [`${value} = ${call};`, `if (${value} instanceof ${scope.use("Faults")}) ${report(value)}`],
    copies: true,
  };
}

function containerPrologue(scope: ValidatorScope, model: Model, test: "isObject" | "isArray"): string[] {
  const tooDeep = (): string =>
    `if (depth > ${scope.use("maxDepth")}) return ${scope.use("fault")}("is nested too deeply");`;
  return [
    `if (!${scope.use(test)}(input)) return ${expected(scope, model, "input")};`,
    ...(scope.isRecursive ? [tooDeep()] : []),
    "let faults;",
  ];
}

/** The copy of an invalid value tells an enclosing union how much of the input this member accounts for. */
const CONTAINER_EPILOGUE = ["if (faults) faults.copy = output;", "return faults ?? output;"];

/**
 * Generates a property read. Names that every object inherits, such as `constructor`, must be own properties.
 */
function read(scope: ValidatorScope, name: string): string {
  return name in Object.prototype ? `${scope.use("own")}(input, ${quote(name)})` : member("input", name);
}

function objectBody(scope: ValidatorScope, model: ObjectModel, title: string): string[] {
  const lines = containerPrologue(scope, model, "isObject");
  const always: string[] = [];
  const sometimes: string[] = [];
  model.properties.forEach((property: Property, index) => {
    const { name } = property;
    const value = `$${isName(name) ? name : index}`;
    const defaultValue = defaultOf(property);
    const mayBeAbsent = property.optional && defaultValue === undefined;
    const part = checkPart(scope, property.model, value, quote(name), `${title}_${name}`);
    lines.push(
      `${part.copies || defaultValue !== undefined ? "let" : "const"} ${value} = ${read(scope, name)};`,
    );
    if (defaultValue !== undefined)
      lines.push(`if (${value} === undefined) ${value} = ${literal(defaultValue)};`);
    lines.push(...when(mayBeAbsent ? `${value} !== undefined` : undefined, part.lines));

    const store =
      name === "__proto__"
        ? `${scope.use("put")}(output, ${quote(name)}, ${value})`
        : `${member("output", name)} = ${value}`;
    if (mayBeAbsent) sometimes.push(`if (${value} !== undefined) ${store};`);
    else always.push(`${key(name)}: ${value}`);
  });

  return [
    ...lines,
    `const output = ${enclose("{", always, "}")};`,
    ...sometimes,
    ...(model.indexes.length > 0 ? indexLoop(scope, model, title) : []),
    ...CONTAINER_EPILOGUE,
  ];
}

function indexLoop(scope: ValidatorScope, { properties, indexes }: ObjectModel, title: string): string[] {
  const declared = properties.map(({ name }) => name);
  const branches = indexes.flatMap(({ pattern, keys, model }, index) => {
    const keyTests = constraintTests(scope, keys.constraints, "key");
    const body = [
      ...firstOf(keyTests, (fault) => `faults = ${scope.use("add")}(faults, key, ${fault});`),
      ...checkPart(scope, model, "value", "key", `${title}_value`).lines,
      `${scope.use("put")}(output, key, value);`,
    ];
    const head = [
      index > 0 && "else",
      pattern !== undefined && `if (${matches(scope, pattern, "key")})`,
    ].filter(Boolean);
    return head.length > 0 ? [`${head.join(" ")} {`, ...body, "}"] : body;
  });
  return [
    `for (const key of ${scope.use("keysOf")}(input)) {`,
    "let value = input[key];",
    `if (${["value === undefined", ...(declared.length > 0 ? [among(scope, declared, "key", true)] : [])].join(" || ")}) continue;`,
    ...branches,
    "if (faults?.isFull) break;",
    "}",
  ];
}

function arrayBody(scope: ValidatorScope, model: ArrayModel, title: string): string[] {
  const item = (each: Model, value: string, at: string): string[] => {
    const { lines, copies } = checkPart(scope, each, value, at, `${title}_item`);
    return [
      `${copies ? "let" : "const"} ${value} = input[${at}];`,
      ...lines,
      ...(copies ? [`output[${at}] = ${value};`] : []),
    ];
  };
  const lines = [
    ...containerPrologue(scope, model, "isArray"),
    ...firstOf(constraintTests(scope, model.constraints, "input"), (fault) => `faults = ${fault};`),
    "const output = input.slice();",
    ...model.leading.flatMap((each, index) =>
      when(`input.length > ${index}`, item(each, "item", String(index))),
    ),
  ];
  if (model.rest && model.rest.kind !== "unknown") {
    const loop = `for (let index = ${model.leading.length}; index < input.length; index++) {`;
    lines.push(loop, ...item(model.rest, "item", "index"), "if (faults?.isFull) break;", "}");
  }
  return [...lines, ...CONTAINER_EPILOGUE];
}

/**
 * Dispatches on the kind of value, then on a discriminant. `choose` decides between the members that remain.
 */
function unionBody(scope: ValidatorScope, model: Model, title: string): string[] {
  const options = alternativesOf(model);
  const depth = scope.isRecursive ? ", depth" : "";
  const call = (option: Model): string =>
    `return ${checkOf(scope, option, `${title}_member`)}(input${depth});`;
  const values = options.flatMap((each) => (each.kind === "literal" ? each.values : []));
  const lines = values.length > 0 ? [`if (${among(scope, values, "input", true)}) return input;`] : [];

  const groups: [Model["kind"][], () => string][] = [
    [["boolean"], () => 'typeof input === "boolean"'],
    [["number", "integer", "bigint"], () => 'typeof input === "number"'],
    [["string", "date", "bigint"], () => 'typeof input === "string"'],
    [["bigint"], () => 'typeof input === "bigint"'],
    [["file"], () => `${scope.use("isFile")}(input)`],
    [["array"], () => `${scope.use("isArray")}(input)`],
    [["object"], () => `${scope.use("isObject")}(input)`],
  ];
  for (const [kinds, test] of groups) {
    const alike = options.filter(({ kind }) => kinds.includes(kind));
    const discriminant = discriminantOf(alike);
    if (discriminant) {
      const cases = alike.map((each, index) =>
        [...(discriminant.values[index] ?? []).map((value) => `case ${literal(value)}:`), call(each)].join(
          " ",
        ),
      );
      const fault = expected(
        scope,
        { kind: "literal", values: discriminant.values.flat() },
        read(scope, discriminant.name),
      );
      const otherwise = `default: return ${scope.use("add")}(undefined, ${quote(discriminant.name)}, ${fault});`;
      lines.push(...when(test(), [`switch (${read(scope, discriminant.name)}) {`, ...cases, otherwise, "}"]));
    } else if (alike.length > 1) {
      const members = scope.constant(
        "members",
        `[${alike.map((each) => memberCheck(scope, each, alike, `${title}_member`)).join(", ")}]`,
      );
      lines.push(`if (${test()}) return ${scope.use("choose")}(input, ${members}${depth || ", 0"});`);
    } else if (alike[0]) {
      lines.push(`if (${test()}) ${call(alike[0])}`);
    }
  }
  const takesDate = options.some(({ kind }) => kind === "date");
  return [
    ...lines,
    `return ${takesDate ? `${scope.use("toDate")}(input) ?? ` : ""}${expected(scope, model, "input")};`,
  ];
}
