// Moves the named types that several of a file's generated functions need into functions of their own.
// Sharing stops at the file: the runners and incremental builds emit one file at a time, and a published library's
// output must stand alone.
import type { JsonSchema } from "../schema/json-schema";
import { resolve, type Model } from "../schema/model";
import { equivalenceClasses, hasCycle, reachableFrom } from "../schema/model-graph";
import { compactLiteral, enclose, key, literal, Source } from "./literal";
import { checkOf } from "./validator/checks";
import { ValidatorScope } from "./validator/scope";

/** Above this many characters of JSON in a file, each schema is printed on one line. */
const MAX_INDENTED = 100_000;

/** A validator's check, as the source of an expression, with the contract version that it needs. */
export interface SharedCheck {
  readonly source: string;
  readonly version: number;
}

/** The named types in a generated function. */
export interface TypeParts {
  readonly $defs: Readonly<Record<string, JsonSchema>> | undefined;
  /** What the function validates, if it is a validator. */
  readonly input?: Model;
  /** Prints the function's body. Without `check`, a validator declares its own. */
  print($defs: Source | undefined, check?: SharedCheck): string;
}

/** Declares a function and returns its name. `body` is given that name. */
type Declare = (stem: string, parameter: string | undefined, body: (name: string) => string) => string;

/** Returns the body of each of `users`. */
export function shareTypes(users: readonly TypeParts[], declare: Declare): string[] {
  const definitions = shareDefinitions(users, declare);
  const checks = shareChecks(
    users.flatMap(({ input }) => input ?? []),
    declare,
  );
  return users.map((user, index) => user.print(definitions[index], user.input && checks.get(user.input)));
}

/**
 * Returns the source of each user's `$defs`. Schemas with the same users go into one function. Equal text is enough
 * to share a schema, since each user resolves its references in its own `$defs`.
 */
function shareDefinitions(users: readonly TypeParts[], declare: Declare): (Source | undefined)[] {
  const schemas = new Map<string, { name: string; schema: JsonSchema; owners: number[] }>();
  users.forEach(({ $defs = {} }, index) => {
    for (const [name, schema] of Object.entries($defs)) {
      const text = JSON.stringify([name, schema]);
      if (!schemas.has(text)) schemas.set(text, { name, schema, owners: [] });
      schemas.get(text)!.owners.push(index);
    }
  });
  const size = [...schemas.keys()].reduce((sum, text) => sum + text.length, 0);
  const print = size > MAX_INDENTED ? compactLiteral : literal;
  const groups = new Map<string, { entries: string[]; owners: number[] }>();
  for (const { name, schema, owners } of schemas.values()) {
    const id = owners.join();
    if (!groups.has(id)) groups.set(id, { entries: [], owners });
    groups.get(id)!.entries.push(`${key(name)}: ${print(schema)}`);
  }

  const lists = users.map((): string[][] => []);
  for (const { entries, owners } of groups.values()) {
    const name =
      owners.length > 1 && declare("weftTypes", undefined, () => `return ${enclose("{", entries, "}")};`);
    for (const owner of owners) lists[owner]!.push(name ? [`...${name}()`] : entries);
  }
  return lists.map((list) => (list.length > 0 ? new Source(enclose("{", list.flat(), "}")) : undefined));
}

/** Validators that have a named object or array type in common get their checks from one function. */
function shareChecks(inputs: readonly Model[], declare: Declare): Map<Model, SharedCheck> {
  const checks = new Map<Model, SharedCheck>();
  if (!haveCommonName(inputs)) return checks;
  // Only the checks of a recursive type count depth, so the two kinds cannot call each other.
  const recursive = inputs.filter(hasCycle);
  for (const alike of [recursive, inputs.filter((input) => !recursive.includes(input))]) {
    const roots = withCommonTypes(alike);
    if (roots.length === 0) continue;
    const scope = new ValidatorScope(...roots);
    const names = roots.map((root) => checkOf(scope, root, "Input"));
    const distinct = enclose("{", [...new Set(names)], "}");
    // The result is kept on the function, because a variable at the end of the file would not be set in time.
    const name = declare("weftChecks", "weft", (self) =>
      [
        `if (${self}.weft === weft) return ${self}.checks;`,
        ...scope.declarations(),
        `${self}.weft = weft;`,
        `return ${self}.checks = ${distinct};`,
      ].join("\n"),
    );
    roots.forEach((root, index) =>
      checks.set(root, { source: `${name}(weft).${names[index]}`, version: scope.version }),
    );
  }
  return checks;
}

/** Types with different names are never shared, and comparing names is much cheaper than comparing types. */
function haveCommonName(roots: readonly Model[]): boolean {
  const owners = new Map<string, number>();
  return roots.some((root, index) => {
    for (const model of reachableFrom([root])) {
      if (model.kind !== "ref") continue;
      if ((owners.get(model.definition.name) ?? index) !== index) return true;
      owners.set(model.definition.name, index);
    }
    return false;
  });
}

function withCommonTypes(roots: readonly Model[]): Model[] {
  const classes = equivalenceClasses(roots);
  const named = roots.map((root) => {
    const targets = [...reachableFrom([root])].filter(({ kind }) => kind === "ref").map(resolve);
    const containers = targets.filter(
      ({ kind }) => kind === "object" || kind === "array" || kind === "union",
    );
    return [...new Set(containers.map((model) => classes.get(model)))];
  });
  const uses = new Map<number | undefined, number>();
  for (const each of named.flat()) uses.set(each, (uses.get(each) ?? 0) + 1);
  return roots.filter((_, index) => named[index]!.some((each) => uses.get(each)! > 1));
}
