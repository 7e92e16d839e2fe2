// Pairs the injected arguments of a file with its nodes, and names their functions in the order of the text.
import type * as Ast from "../compiler/ast";
import type { ScannedFile } from "../scan/scan";
import type { DecoratorPlan } from "./decorators/model";
import type { GeneratedFunctions } from "./generated-functions";
import type { FileArguments, InjectedArgument } from "./injected-arguments";

export interface NamedArguments {
  /** By the call that is passed the function. */
  readonly passed: ReadonlyMap<
    Ast.CallExpression,
    { readonly name: string; readonly position: InjectedArgument["position"] }
  >;
  /** For a handler in a hole of a `chain`, the name of its metadata. */
  readonly metadataNames: ReadonlyMap<Ast.Node, string>;
  /** By the call that is the decorator. */
  readonly plans: ReadonlyMap<Ast.CallExpression, DecoratorPlan>;
}

export function nameArguments(
  { calls, handlers, decorators }: ScannedFile,
  injected: FileArguments,
  functions: GeneratedFunctions,
): NamedArguments {
  const passed = new Map<Ast.CallExpression, { name: string; position: InjectedArgument["position"] }>();
  const metadataNames = new Map<Ast.Node, string>();
  const targets = [...calls, ...handlers.map(({ node }) => node)]
    .map((node, index) => ({ node, argument: injected.functions[index], call: calls[index] }))
    .sort((a, b) => a.node.end - b.node.end);
  for (const { node, argument, call } of targets) {
    if (!argument) continue;
    const name = functions.nameOf(argument.code);
    if (call) passed.set(call, { name, position: argument.position });
    else metadataNames.set(node, name);
  }
  const plans = new Map(
    decorators.flatMap((call, index) => (injected.plans[index] ? [[call, injected.plans[index]]] : [])),
  );
  return { passed, metadataNames, plans };
}
