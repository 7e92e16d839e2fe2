// Generates the validator for a type: the function that is injected into calls such as `body.json<T>()`.
import type { InputSource } from "../../analyze/recognize";
import type * as Ast from "../../compiler/ast";
import type { TypeContext } from "../../compiler/program";
import { SchemaDocument } from "../../schema/json-schema";
import { alternativesOf, partsOf, type Model } from "../../schema/model";
import { readType } from "../../schema/read-type";
import { TypeReader, UnsupportedTypeError } from "../../schema/type-reader";
import { syntaxOf } from "../../schema/type-syntax";
import type { GeneratedFunction } from "../generated-functions";
import { literal } from "../literal";
import type { SharedCheck } from "../shared-types";
import { checkOf } from "./checks";
import { ValidatorScope } from "./scope";

export interface Validator {
  readonly code: GeneratedFunction;
  /** A compile error. If it is set, the generated code throws it at start-up. */
  readonly error?: string | undefined;
}

/** Constraint tags in the doc comments of `docNodes` apply to the type, as they would on a property. */
export function validatorFor(
  context: TypeContext,
  node: Ast.TypeNode,
  source: InputSource,
  ...docNodes: Ast.Declaration[]
): Validator {
  const isShort = node.getWidth() <= 60 && !/[{\n]/.test(node.getText());
  const subject = isShort ? node.getText() : "T";
  try {
    const reader = new TypeReader(context, "input", subject);
    const model = readType(reader, context.checker.getTypeFromTypeNode(node), syntaxOf(node, ...docNodes));
    reader.finish();
    const problem = sourceMismatch(model, source, subject);
    if (problem !== undefined) return failedValidator(problem);
    let code: GeneratedFunction | undefined;
    // Generate lazily: an editor or a check without emit needs only the error.
    return {
      get code() {
        return (code ??= generate(model));
      },
    };
  } catch (error) {
    if (!(error instanceof UnsupportedTypeError)) throw error;
    return error.isReported ? { code: failedValidator(error.message).code } : failedValidator(error.message);
  }
}

export function failedValidator(error: string): Validator {
  const body = `return ${literal({ version: 1, error })};`;
  return { code: { stem: "weftSchema", body }, error };
}

function generate(model: Model): GeneratedFunction {
  const scope = new ValidatorScope(model);
  const own = { source: checkOf(scope, model, "Input"), version: scope.version };
  const document = new SchemaDocument("input");
  const root = document.schemaOf(model);
  const { $defs } = document.definitions();
  const print = (definitions: unknown, shared?: SharedCheck): string => {
    const { source, version } = shared ?? own;
    const schema = literal({ ...root, $defs: definitions });
    const result = `return {\nversion: ${version},\ncheck: ${source},\nschema: ${schema}\n};`;
    return [...(shared ? [] : scope.declarations()), result].join("\n");
  };
  const stem = model.kind === "ref" ? `weftSchema_${model.definition.name}` : "weftSchema";
  return { stem, parameter: "weft", body: print($defs), types: { $defs, input: model, print } };
}

/** Returns an error message if input from `source` can never match the model. */
function sourceMismatch(model: Model, source: InputSource, subject: string): string | undefined {
  const cannot = (path: string, problem: string): string => `Cannot check '${path}': ${problem}`;
  if (model.kind === "never")
    return cannot(subject, "no JSON value has this type. Name the type of the data.");
  const file = source === "json" || source === "fields" ? pathToFile(model, subject) : undefined;
  if (file)
    return cannot(
      file,
      "only a multipart body can hold a file. Use multipart.form<T>() from weft-http/multipart.",
    );
  if (source === "json" || source === "value") return undefined;

  if (alternativesOf(model).every(({ kind }) => kind === "object")) return undefined;
  return cannot(
    subject,
    "a query or a form is a set of named fields. Use an object type, such as { name: string }.",
  );
}

function pathToFile(root: Model, subject: string): string | undefined {
  const paths = new Map([[root, subject]]);
  for (const [model, path] of paths) {
    if (model.kind === "file") return path;
    for (const [index, part] of partsOf(model).entries()) {
      const name = model.kind === "object" ? model.properties[index]?.name : undefined;
      if (!paths.has(part)) paths.set(part, name === undefined ? path : `${path}.${name}`);
    }
  }
  return undefined;
}
