// Adds API documentation to a decorator's plan, from the return type and the doc comments of its target.
import type * as Ast from "../../compiler/ast";
import type { TypeContext } from "../../compiler/program";
import type { Compiler } from "../../compiler/syntax";
import { commentOf } from "../../schema/comments";
import { metadataFor } from "../metadata/metadata";
import { ownerOf, type DecoratorPlan, type ParameterSource } from "./model";

export function withMetadata(
  context: TypeContext,
  call: Ast.CallExpression,
  plan: DecoratorPlan,
): DecoratorPlan {
  const { ts, checker } = context;
  const owner = ownerOf(ts, call);
  if (plan.errors.length > 0) return plan;
  if (!ts.isMethodDeclaration(owner)) return { ...plan, doc: groupDoc(ts, owner) };
  const result = checker.getSignatureFromDeclaration(owner)?.getReturnType() ?? checker.getAnyType();
  const metadata = metadataFor(context, {
    method: "andThen",
    result,
    declaration: owner,
    comment: commentOf(ts, owner),
  });
  return { ...plan, metadata, doc: parametersDoc(ts, owner, plan.parameters ?? []) };
}

/** Reads `@tag` and `@deprecated` from a router or a mounted member. They apply to every route in it. */
function groupDoc(ts: Compiler, owner: Ast.Node): object | undefined {
  const allTags = commentOf(ts, owner).tags;
  const tags = allTags
    .filter(({ name, text }) => name === "tag" && text)
    .map(({ text }) => text.replace(/\s*\n[^]*/, ""));
  const deprecated = allTags.some(({ name }) => name === "deprecated") || undefined;
  return tags.length > 0 || deprecated ? { tags, deprecated } : undefined;
}

/** Describes path, header and cookie parameters from their own doc comments or the method's `@param` tags. */
function parametersDoc(
  ts: Compiler,
  method: Ast.MethodDeclaration,
  sources: readonly ParameterSource[],
): object | undefined {
  const tagged = new Map(
    commentOf(ts, method)
      .tags.filter(({ name }) => name === "param")
      .map(({ text }) => /^(\S+)\s+(?:-\s+)?([^]*)/.exec(text))
      .map((match) => [match?.[1], match?.[2]]),
  );
  const parameters = method.parameters.filter(({ name }) => name.getText() !== "this");
  const entries = parameters.flatMap((parameter, index) => {
    const { from, name } = sources[index] ?? {};
    const text = commentOf(ts, parameter).text || tagged.get(parameter.name.getText());
    return name !== undefined && text ? [[from === "header" ? name.toLowerCase() : name, text] as const] : [];
  });
  return entries.length > 0 ? { parameters: Object.fromEntries(entries) } : undefined;
}
