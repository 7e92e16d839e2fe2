// Generates handler metadata (responses, rejection statuses and docs), which is passed to `map`, `andThen`,
// `recover` and `orElse` as an extra argument.
// See runtime/tree/metadata.ts.
import type * as Ast from "../../compiler/ast";
import type { Type } from "../../compiler/checker";
import type { TypeContext } from "../../compiler/program";
import type { HandlerMethod } from "../../scan/scan";
import type { Comment } from "../../schema/comments";
import { arrayIn, unionMembers } from "../../schema/type-queries";
import { syntaxOf } from "../../schema/type-syntax";
import type { GeneratedFunction } from "../generated-functions";
import { literal } from "../literal";
import { responsesOf, isUnconstrained, REJECTION_MARKER, statusesOf } from "./responses";
import { routeComment, thrownStatuses } from "./handler";

export interface Handler {
  /** The filter method that the handler is passed to. */
  readonly method: HandlerMethod;
  /** The return type, which may be a promise. */
  readonly result: Type;
  /** Used to find `throw` statements and the return type annotation. */
  readonly declaration?: Ast.SignatureDeclaration | undefined;
  readonly comment?: Comment | undefined;
}

/** Describes the function `handler`, which `call` passes to `method`. */
export function handlerAt(
  context: TypeContext,
  method: HandlerMethod,
  call: Ast.Node,
  handler: Ast.Expression,
): Handler {
  const { ts, checker } = context;
  // Use the last overload, as type inference does.
  const signature = checker.getTypeAtLocation(handler).getCallSignatures().at(-1);
  const declaration =
    signature?.declaration && !ts.isJSDocSignature(signature.declaration) ? signature.declaration : undefined;
  const result = signature?.getReturnType() ?? checker.getAnyType();
  return { method, result, declaration, comment: routeComment(context, call, handler, declaration) };
}

export function metadataFor(
  context: TypeContext,
  { method, result, declaration, comment }: Handler,
): GeneratedFunction {
  const { checker } = context;
  const awaited = checker.getAwaitedType(result) ?? checker.getAnyType();
  const members = unionMembers(context, awaited);
  const returned = members.flatMap((member) => {
    if (isUnconstrained(context, member)) return method === "map" ? [] : [0];
    return member.getProperty(REJECTION_MARKER)
      ? statusesOf(context, member).map((status) => status ?? 0)
      : [];
  });
  const thrown = declaration ? thrownStatuses(context, declaration) : [];
  const rejects = returned.filter(isErrorStatus);
  // `reject` and `HttpError` throw a TypeError for any other status.
  const throws = [...thrown, ...returned.filter((status) => !isErrorStatus(status))].map((status) =>
    isErrorStatus(status) ? status : 500,
  );

  const { answers, $defs } =
    method === "orElse"
      ? responsesOf(context, lastValue(context, members), syntaxOf(undefined))
      : responsesOf(context, awaited, syntaxOf(declaration?.type), declaration);
  const metadata = {
    answers,
    rejects: sorted(rejects),
    throws: throws.length > 0 ? sorted(throws) : undefined,
    $defs,
    ...(comment && docFields(comment)),
  };
  const print = (shared: unknown): string => `return ${literal({ ...metadata, $defs: shared })};`;
  return { stem: "weftFacts", body: print($defs), types: $defs && { $defs, print } };
}

/** 0 stands for an unknown status. */
function isErrorStatus(status: number): boolean {
  return status === 0 || (status >= 400 && status <= 599);
}

function sorted(statuses: readonly number[]): number[] {
  return [...new Set(statuses)].sort((a, b) => a - b);
}

/** An `orElse` handler returns a tuple of values. The last one becomes the response. */
function lastValue(context: TypeContext, members: readonly Type[]): Type {
  const { checker } = context;
  const lasts = members.flatMap((member) => {
    const list = arrayIn(context, member);
    if (list) return checker.getTypeArguments(list).slice(-1);
    return isUnconstrained(context, member) ? [member] : [];
  });
  return checker.getUnionType(lasts);
}

function docFields({ text, tags }: Comment): object {
  const [, first = "", rest = ""] = /^([^]*?)(?:\n\s*\n([^]*))?$/.exec(text) ?? [];
  const names = tags
    .filter(({ name, text: value }) => name === "tag" && value)
    .map((tag) => tag.text.split("\n", 1).join().trim());
  return {
    summary: first.replace(/\s*\n\s*/g, " ") || undefined,
    description: rest.trim() || undefined,
    tags: names.length > 0 ? [...new Set(names)] : undefined,
    deprecated: tags.some(({ name }) => name === "deprecated") || undefined,
  };
}
