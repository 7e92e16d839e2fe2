// Prints a decorator's plan as the function that is passed to the decorator.
// See runtime/decorators/contract.ts.
import type * as Ast from "../../compiler/ast";
import { unusedName } from "../../scan/expressions";
import type { GeneratedFunction, GeneratedFunctions } from "../generated-functions";
import { enclose, literal } from "../literal";
import { declareSerializer } from "../serializer/serializer";
import type { DecoratorPlan, Reference } from "./model";

/** The version of the runtime contract that the generated code requires. */
const VERSION = 1;
/** A plan with a serializer requires this version, so that an older runtime refuses it. */
const SERIALIZER_VERSION = 2;

/** Declares the plan's function. Returns its name, and the filters to pass to the decorator after it. */
export function declarePlan(
  plan: DecoratorPlan,
  functions: GeneratedFunctions,
): { name: string; filters: Reference[] } {
  const filters = plan.errors.length > 0 ? [] : (plan.parameters ?? []).flatMap(({ filter }) => filter ?? []);
  const name = functions.nameOf({ stem: plan.stem, body: `return ${printPlan(plan, filters, functions)};` });
  return { name, filters };
}

/** The namespace imports to add to a file so that its decorators can refer to their filters. */
export class ImportNames {
  /** The local name of each import, keyed by the import statement that it duplicates or by its specifier. */
  readonly all = new Map<Ast.ImportDeclaration | string, string>();

  /** `file` is the original, untransformed source file. */
  constructor(private readonly file: Ast.SourceFile) {}

  nameOf(reference: Extract<Reference, { root: "import" | "module" }>): string {
    const { all, file } = this;
    const origin =
      reference.root === "module"
        ? reference.specifier
        : (file.statements[reference.statement] as Ast.ImportDeclaration);
    const name = all.get(origin) ?? unusedName(file, `weftImport${all.size + 1}`);
    all.set(origin, name);
    return name;
  }
}

function printPlan(
  { path, parameters, metadata, serializer, doc, errors }: DecoratorPlan,
  filters: readonly Reference[],
  functions: GeneratedFunctions,
): string {
  if (errors[0]) return literal({ version: VERSION, error: errors[0].message });
  const code = (value: string | GeneratedFunction | undefined): string | undefined =>
    typeof value === "object" ? functions.nameOf(value) : value && literal(value);
  const sources = parameters?.map(({ from, name, type, filter, optional }) =>
    record({
      from: literal(from),
      name: name === undefined ? undefined : literal(name),
      type: code(type),
      index: filter && String(filters.indexOf(filter)),
      optional: optional && "true",
    }),
  );
  return record({
    version: String(serializer ? SERIALIZER_VERSION : VERSION),
    path: literal(
      path.map((each) =>
        typeof each === "string" ? each : { name: each.name, parser: each.parser, rest: each.rest },
      ),
    ),
    parameters: sources && enclose("[", sources, "]"),
    facts: code(metadata),
    serializer: serializer && declareSerializer(serializer, functions),
    doc: doc && literal(doc),
  });
}

/** Prints an object literal from the source text of each value. Undefined values are left out. */
function record(values: Record<string, string | undefined>): string {
  const entries = Object.entries(values).flatMap(([name, value]) => (value ? [`${name}: ${value}`] : []));
  return enclose("{", entries, "}");
}
