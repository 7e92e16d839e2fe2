// Builds the arguments that are injected into decorator calls, and the imports that they need.
import type TS from "typescript";
import type { DecoratorPlan, Reference } from "../../codegen/decorators/model";
import { declarePlan, ImportNames } from "../../codegen/decorators/print";
import type { GeneratedFunctions } from "../../codegen/generated-functions";
import { isName } from "../../codegen/literal";
import type { TypeScript } from "./typescript";

export class DecoratorEmitter {
  private readonly imports: ImportNames;

  /** `file` is the parsed source file, before any transformer has run. */
  constructor(
    private readonly ts: TypeScript,
    private readonly file: TS.SourceFile,
    private readonly functions: GeneratedFunctions,
  ) {
    this.imports = new ImportNames(file);
  }

  /** The full argument list for a decorator call. `given` holds the arguments in the source. */
  argumentsFor(plan: DecoratorPlan, given: readonly TS.Expression[]): TS.Expression[] {
    const { factory } = this.ts;
    const { name, filters } = declarePlan(plan, this.functions);
    const args = [given[0] ?? factory.createStringLiteral("/"), factory.createIdentifier(name)];
    if (filters.length === 0) return args;
    // The list is wrapped in a function, because the filters may be declared later in the file or be instance fields.
    const list = factory.createArrayLiteralExpression(filters.map((filter) => this.expressionOf(filter)));
    const block = factory.createBlock([factory.createReturnStatement(list)]);
    const none = undefined;
    return [...args, factory.createFunctionExpression(none, none, none, none, [], none, block)];
  }

  /** Inserts each new import after the existing import of the same module, so that modules load in source order. */
  addImports(file: TS.SourceFile): TS.SourceFile {
    if (this.imports.all.size === 0) return file;
    const { ts } = this;
    const { factory } = ts;
    const statements = [...file.statements];
    for (const [original, name] of this.imports.all) {
      const isNew = typeof original === "string";
      const at = isNew
        ? this.endOfImports(statements)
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

  /** The index of the first statement after the file's leading directives and imports. */
  private endOfImports(statements: readonly TS.Statement[]): number {
    const { ts } = this;
    return statements.findIndex(
      (each) =>
        !ts.isImportDeclaration(each) &&
        !(ts.isExpressionStatement(each) && ts.isStringLiteral(each.expression)),
    );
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
      // Setting the original node lets later transformers turn `session` into `exports.session`.
      const original =
        reference.declaredAt === undefined ? undefined : this.nameEndingAt(reference.declaredAt, file);
      return ts.setOriginalNode(ts.factory.createIdentifier(reference.name), original);
    }
    return ts.factory.createIdentifier(imports.nameOf(reference));
  }

  private nameEndingAt(end: number, node: TS.Node): TS.Node | undefined {
    if (end <= node.pos || end > node.end) return undefined;
    return this.ts.isIdentifier(node)
      ? node
      : this.ts.forEachChild(node, (child) => this.nameEndingAt(end, child));
  }
}
