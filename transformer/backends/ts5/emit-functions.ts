// Appends the generated functions to a file. Their bodies are plain text, so `target` and later transformers leave
// them alone.
import type TS from "typescript";
import type { GeneratedFunctions } from "../../codegen/generated-functions";
import { indent } from "../../codegen/indent";
import { verbatim } from "./ast-internals";
import type { TypeScript } from "./typescript";

export function appendFunctions(
  ts: TypeScript,
  file: TS.SourceFile,
  { all }: GeneratedFunctions,
  options: TS.CompilerOptions,
): TS.SourceFile {
  if (all.length === 0) return file;
  const { factory } = ts;
  const none = undefined;
  const newLine = options.newLine === ts.NewLineKind.CarriageReturnLineFeed ? "\r\n" : "\n";
  const declarations = all.map(({ name, parameter, body }) => {
    // The printer indents the first line.
    const block = factory.createBlock([verbatim(ts, indent(body).join(newLine).trimStart())], true);
    const parameters = parameter ? [factory.createParameterDeclaration(none, none, parameter)] : [];
    return factory.createFunctionDeclaration(none, none, name, none, parameters, none, block);
  });
  const statements = factory.createNodeArray([...file.statements, ...declarations]);
  return factory.updateSourceFile(file, ts.setTextRange(statements, file.statements));
}
