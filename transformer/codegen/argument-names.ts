// Matches a file's injected arguments to its nodes, and names their generated functions in source order.
import type * as Ast from "../compiler/ast";
import type { Call } from "../notation/code";
import type { ScannedFile } from "../scan/scan";
import type { DecoratorPlan } from "./decorators/model";
import type { GeneratedFunctions } from "./generated-functions";
import type { FileArguments, InjectedArgument } from "./injected-arguments";
import { declareSerializer } from "./serializer/serializer";
import type { Site } from "./serializer/sites";

export interface NamedArguments {
  /** For each call, the name and position of the function that is injected into it. */
  readonly passed: ReadonlyMap<
    Ast.CallExpression,
    { readonly name: string; readonly position: InjectedArgument["position"] }
  >;
  /** For each handler in a hole of a `chain` template, the name of its metadata function. */
  readonly metadataNames: ReadonlyMap<Ast.Node, string>;
  /** For each call, the name of its serializer, and whether that goes to the callee or to the result. */
  readonly serialized: ReadonlyMap<
    Ast.CallExpression,
    { readonly name: string; readonly target: Site["target"] }
  >;
  /** For a call that a `chain` template is lowered to, the name of the serializer of its result. */
  readonly serializerOf: (call: Call<Ast.Expression>) => string | undefined;
  /** For each decorator call, its plan. */
  readonly plans: ReadonlyMap<Ast.CallExpression, DecoratorPlan>;
}

export function nameArguments(
  { calls, allCalls, handlers, decorators }: ScannedFile,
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
  const serialized = new Map<Ast.CallExpression, { name: string; target: Site["target"] }>();
  injected.callSerializers.forEach((site, index) => {
    if (site)
      serialized.set(allCalls[index]!, {
        name: declareSerializer(site.serializer, functions),
        target: site.target,
      });
  });
  const holes = new Map<Ast.Node, { name: string; followsUntuple: boolean }>();
  injected.handlerSerializers.forEach((serializer, index) => {
    const { node, method, isUntupled } = handlers[index]!;
    const followsUntuple = isUntupled && method !== "recover";
    if (serializer) holes.set(node, { name: declareSerializer(serializer, functions), followsUntuple });
  });
  const serializerOf = (call: Call<Ast.Expression>): string | undefined => {
    const owner = call.method === "untupleOne" && call.receiver.kind === "call" ? call.receiver : call;
    const hole = owner.args[0]?.kind === "written" ? holes.get(owner.args[0].node) : undefined;
    return hole?.followsUntuple === (owner !== call) ? hole.name : undefined;
  };
  return { passed, metadataNames, serialized, serializerOf, plans };
}
