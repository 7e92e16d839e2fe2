// Rewrites a file for emit: lowers the notations, and adds the arguments that refer to generated functions.
import { nameArguments } from "../codegen/argument-names";
import type { DecoratorPlan, Reference } from "../codegen/decorators/model";
import { declarePlan, ImportNames } from "../codegen/decorators/print";
import { GeneratedFunctions } from "../codegen/generated-functions";
import { indent } from "../codegen/indent";
import type { FileArguments } from "../codegen/injected-arguments";
import { member, quote } from "../codegen/literal";
import { SERIALIZED_BY } from "../codegen/serializer/serializer";
import type * as Ast from "../compiler/ast";
import type { Compiler } from "../compiler/syntax";
import type { Choice } from "../scan/choice";
import { unusedName } from "../scan/expressions";
import type { ScannedFile } from "../scan/scan";
import { insertion, RewrittenText, type TextEdit } from "./edits";
import { loweringEdits } from "./lowerings";

export interface EmitText {
  readonly rewritten: RewrittenText;
  /** JavaScript that declares the names which `rewritten` adds. It belongs at the end of the output. */
  readonly appendix: string;
}

/** Returns `undefined` if the file needs no changes. `scanned` is the original file. */
export function rewriteForEmit(
  ts: Compiler,
  scanned: ScannedFile,
  choice: Choice,
  injected: FileArguments,
): EmitText | undefined {
  const { file } = scanned;
  const functions = new GeneratedFunctions(ts, file);
  const imports = new ImportNames(file);
  const { passed, metadataNames, serialized, serializerOf, plans } = nameArguments(
    scanned,
    injected,
    functions,
  );
  const edits: TextEdit[] = [];
  for (const [call, { name, position }] of passed) {
    const last = call.arguments.at(-1);
    if (last && position === "last") edits.push(insertion(last.end, `, ${name}`));
    else edits.push(insertion(call.arguments.pos, last ? `${name}, ` : name));
  }
  for (const [call, { name, target }] of serialized) {
    const attach = `.${SERIALIZED_BY}(${name}`;
    // Going before the call's closing parenthesis keeps the edit apart from those of enclosing expressions.
    if (target === "result") edits.push(insertion(call.end - 1, `)${attach}`));
    else edits.push(insertion(call.expression.end, `${call.questionDotToken ? "?" : ""}${attach})`));
  }
  for (const [call, plan] of plans) {
    const [path] = call.arguments;
    const text = planArguments(plan, functions, imports);
    edits.push(path ? insertion(path.end, `, ${text}`) : insertion(call.arguments.pos, `"/", ${text}`));
  }
  let variable: string | undefined;
  const temporary = (): string => (variable ??= unusedName(file, "weftTarget"));
  const all = [
    ...importEdits(ts, file, imports),
    ...edits,
    ...loweringEdits(ts, scanned, choice, { metadataNames, serializerOf, temporary }),
  ];
  if (all.length === 0) return undefined;

  const declarations = functions.all.map(
    ({ name, parameter = "", body }) => `function ${name}(${parameter}) {\n${indent(body).join("\n")}\n}\n`,
  );
  const appendix = (variable === undefined ? "" : `var ${variable};\n`) + declarations.join("");
  return { rewritten: new RewrittenText(file.text, all), appendix };
}

function planArguments(plan: DecoratorPlan, functions: GeneratedFunctions, imports: ImportNames): string {
  const { name, filters } = declarePlan(plan, functions);
  const rootOf = (reference: Reference): string =>
    reference.root === "this"
      ? "this"
      : reference.root === "name"
        ? reference.name
        : imports.nameOf(reference);
  const list = filters.map((filter) => filter.properties.reduce(member, rootOf(filter)));
  // Wrap the list in a function, because the filters may be declared later or be instance fields.
  return list.length === 0 ? name : `${name}, function () { return [${list.join(", ")}]; }`;
}

/** Each added import goes after the user's import of the same module, which preserves the load order. */
function importEdits(ts: Compiler, file: Ast.SourceFile, imports: ImportNames): TextEdit[] {
  const isHead = (node: Ast.Statement): boolean =>
    ts.isImportDeclaration(node) || (ts.isExpressionStatement(node) && ts.isStringLiteral(node.expression));
  const body = file.statements.find((node) => !isHead(node));
  return [...imports.all].map(([origin, name]) => {
    const specifier = typeof origin === "string" ? quote(origin) : origin.moduleSpecifier.getText();
    const pos = typeof origin === "string" ? body?.pos || (body?.getStart() ?? 0) : origin.end;
    const isEnded = pos === 0 || file.text.charAt(pos - 1) === ";";
    return insertion(pos, `${isEnded ? "" : ";"} import * as ${name} from ${specifier};`);
  });
}
