// Prints plans as the further arguments of their decorators. See runtime/decorators/contract.ts.
import type TS from "typescript";
import { enclose, isName, literal } from "../literal";
import type { GeneratedFunctions, GeneratedFunction } from "../generated-functions";
import type { Compiler } from "../../backends/ts5/internals";
import type { Plan, Reference } from "./model";

/** The version of the contract that the emitted code needs. */
const VERSION = 1;

export class PlanPrinter {
  /** The namespace import that is added, by the import statement that it repeats, or by its specifier. */
  private readonly imports = new Map<TS.ImportDeclaration | string, string>();

  /** `file` is as it was parsed. */
  constructor(
    private readonly ts: Compiler,
    private readonly file: TS.SourceFile,
    private readonly functions: GeneratedFunctions,
  ) {}

  /** The arguments of a decorator that was written with `given`. */
  argumentsFor(plan: Plan, given: readonly TS.Expression[]): TS.Expression[] {
    const { factory } = this.ts;
    const filters =
      plan.errors.length > 0 ? [] : (plan.parameters ?? []).flatMap(({ filter }) => filter ?? []);
    const body = `return ${this.sourceOf(plan, filters)};`;
    const name = this.functions.nameOf({ stem: plan.stem, body });
    const args = [given[0] ?? factory.createStringLiteral("/"), factory.createIdentifier(name)];
    if (filters.length === 0) return args;
    // A function, since the filters may be declared further down, or be fields of the instance.
    const list = factory.createArrayLiteralExpression(filters.map((filter) => this.expressionOf(filter)));
    const block = factory.createBlock([factory.createReturnStatement(list)]);
    const none = undefined;
    return [...args, factory.createFunctionExpression(none, none, none, none, [], none, block)];
  }

  /** Each added import follows the one that it repeats, so modules load in the written order. */
  addImports(file: TS.SourceFile): TS.SourceFile {
    if (this.imports.size === 0) return file;
    const { ts } = this;
    const { factory } = ts;
    const statements = [...file.statements];
    for (const [original, name] of this.imports) {
      const isNew = typeof original === "string";
      const at = isNew
        ? this.headOf(statements)
        : statements.findIndex((statement) => ts.getOriginalNode(statement) === original) + 1;
      const text = isNew ? original : (original.moduleSpecifier as TS.StringLiteral).text;
      const bindings = factory.createNamespaceImport(factory.createIdentifier(name));
      const clause = factory.createImportClause(false, undefined, bindings);
      const added = factory.createImportDeclaration(undefined, clause, factory.createStringLiteral(text));
      statements.splice(at, 0, added);
    }
    return factory.updateSourceFile(
      file,
      ts.setTextRange(factory.createNodeArray(statements), file.statements),
    );
  }

  /** Where the directives and imports that open a file end. */
  private headOf(statements: readonly TS.Statement[]): number {
    const { ts } = this;
    return statements.findIndex(
      (each) =>
        !ts.isImportDeclaration(each) &&
        !(ts.isExpressionStatement(each) && ts.isStringLiteral(each.expression)),
    );
  }

  private sourceOf({ path, parameters, facts, doc, errors }: Plan, filters: readonly Reference[]): string {
    if (errors[0]) return literal({ version: VERSION, error: errors[0].message });
    const code = (value: string | GeneratedFunction | undefined): string | undefined =>
      typeof value === "object" ? this.functions.nameOf(value) : value && literal(value);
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
      version: String(VERSION),
      path: literal(
        path.map((each) =>
          typeof each === "string" ? each : { name: each.name, parser: each.parser, rest: each.rest },
        ),
      ),
      parameters: sources && enclose("[", sources, "]"),
      facts: code(facts),
      doc: doc && literal(doc),
    });
  }

  private expressionOf(reference: Reference): TS.Expression {
    const { factory } = this.ts;
    return reference.properties.reduce(
      (object, name) =>
        isName(name)
          ? factory.createPropertyAccessExpression(object, name)
          : factory.createElementAccessExpression(object, factory.createStringLiteral(name)),
      this.rootOf(reference),
    );
  }

  private rootOf(reference: Reference): TS.Expression {
    const { ts, file, imports } = this;
    if (reference.root === "this") return ts.factory.createThis();
    if (reference.root === "name") {
      // Its original lets later transforms turn `session` into `exports.session`.
      const original =
        reference.declaredAt === undefined ? undefined : this.nameEndingAt(reference.declaredAt, file);
      return ts.setOriginalNode(ts.factory.createIdentifier(reference.name), original);
    }
    const origin =
      reference.root === "module"
        ? reference.specifier
        : (file.statements[reference.statement] as TS.ImportDeclaration);
    let name = imports.get(origin) ?? `weftImport${imports.size + 1}`;
    while (file.text.includes(name)) name += "_";
    imports.set(origin, name);
    return ts.factory.createIdentifier(name);
  }

  private nameEndingAt(end: number, node: TS.Node): TS.Node | undefined {
    if (end <= node.pos || end > node.end) return undefined;
    return this.ts.isIdentifier(node)
      ? node
      : this.ts.forEachChild(node, (child) => this.nameEndingAt(end, child));
  }
}

/** An object literal, from the source of each value. */
function record(values: Record<string, string | undefined>): string {
  const entries = Object.entries(values).flatMap(([name, value]) => (value ? [`${name}: ${value}`] : []));
  return enclose("{", entries, "}");
}
