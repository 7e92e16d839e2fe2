// Recognises the functions of this package that send a value as JSON, or that answer with a filter's last value.
import { filterDeclaration, taggedAs } from "../../analyze/recognize";
import type * as Ast from "../../compiler/ast";
import type { Type } from "../../compiler/checker";
import type { TypeContext } from "../../compiler/program";
import { propertyType } from "../../schema/type-queries";
import { annotationsOf } from "./annotations";

const REPLY_MARKER = "~weft/reply";
const MESSAGE_MARKER = "~weft/message";
const WRAPPERS = ["around", "matched"];
const SERVERS = ["serve", "service", "reply"];

/** `reply.json`, `sse` or `sendJson`. */
export type Sender = "json" | "sse" | "message";

export function senderOf(context: TypeContext, callee: Type): Sender | undefined {
  const type = callee.getNonNullableType();
  const [signature] = type.getCallSignatures();
  const declaration = signature?.declaration;
  if (!declaration) return undefined;
  if (type.getProperty(MESSAGE_MARKER)) return "message";
  const name = nameOf(context, declaration);
  if (name !== "json" && name !== "sse") return undefined;
  const marker = signature.getReturnType().getProperty(REPLY_MARKER)?.declarations?.[0];
  return isBeside(declaration, marker) ? name : undefined;
}

/** Whether `callee` is `wrap.around`, `wrap.matched` or `formatErrors`, whose first argument returns an answer. */
export function takesAnswerer(context: TypeContext, call: Ast.CallExpression, callee: Type): boolean {
  const { ts, checker } = context;
  if (call.arguments.length === 0) return false;
  if (taggedAs(ts, checker, call.expression) === "formatErrors") return true;
  const [signature] = callee.getCallSignatures();
  const declaration = signature?.declaration;
  if (!declaration || !WRAPPERS.includes(nameOf(context, declaration) ?? "")) return false;
  const wrapped = signature.getReturnType().getCallSignatures()[0]?.getReturnType();
  return wrapped !== undefined && isBeside(declaration, filterDeclaration(ts, checker, wrapped));
}

/** Whether `call` is `serve(filter)`, `service(filter)` or the test helper's `reply(filter)`. */
export function servesFilter(context: TypeContext, call: Ast.CallExpression, callee: Type): boolean {
  const { ts, checker } = context;
  const declaration = callee.getCallSignatures()[0]?.declaration;
  const [filter] = call.arguments;
  if (!declaration || !filter || !SERVERS.includes(nameOf(context, declaration) ?? "")) return false;
  return isBeside(declaration, filterDeclaration(ts, checker, checker.getTypeAtLocation(filter)));
}

/** Whether `call` makes one of this package's filters whose value has a type of the user's, as `auth.bearer` does. */
export function extractsUserValue(
  { ts, checker }: TypeContext,
  call: Ast.CallExpression,
  callee: Type,
): boolean {
  const isGeneric = callee.getCallSignatures().some(({ declaration }) => declaration?.typeParameters);
  const marker = isGeneric ? filterDeclaration(ts, checker, checker.getTypeAtLocation(call)) : undefined;
  const declaration = marker && checker.getResolvedSignature(call)?.declaration;
  if (!declaration?.typeParameters || !isBeside(declaration, marker)) return false;
  // A function that combines filters, such as `or`, leaves their values as they were declared.
  const isPart = (node: Ast.Expression): boolean =>
    ts.isSpreadElement(node) || filterDeclaration(ts, checker, checker.getTypeAtLocation(node)) !== undefined;
  return !call.arguments.some(isPart);
}

/** The type that `call` sends: that of the value, or for `sse` that of the events. */
export function sentType(context: TypeContext, call: Ast.CallExpression, sender: Sender): Type[] {
  const { ts, checker } = context;
  const [written] = call.typeArguments ?? [];
  if (written) return [checker.getTypeFromTypeNode(written)];
  if (sender === "message")
    return call.arguments.slice(1, 2).map((value) => checker.getTypeAtLocation(value));
  const result = checker.getTypeAtLocation(call).getNonNullableType();
  const content = contentOf(context, result);
  const annotated = annotationsOf(context, call, (type) => contentOf(context, type) === content)
    .filter((reply) => checker.isTypeAssignableTo(result, reply))
    .flatMap((reply) => contentOf(context, reply) ?? [])
    .filter(({ flags }) => !(flags & (ts.TypeFlags.Any | ts.TypeFlags.Unknown)));
  return annotated.length > 0 ? annotated : [content ?? result];
}

function contentOf(context: TypeContext, reply: Type): Type | undefined {
  const marker = propertyType(context, reply, REPLY_MARKER);
  return marker && propertyType(context, marker, "content");
}

/** The name of a function, or of the variable whose type it is. */
function nameOf({ ts }: TypeContext, declaration: Ast.Node): string | undefined {
  const named = ts.isVariableDeclaration(declaration.parent) ? declaration.parent : declaration;
  const name = ts.getNameOfDeclaration(named as Ast.Declaration);
  return name && ts.isIdentifier(name) ? name.text : undefined;
}

/** Whether `declaration` is in this package. Every marker is declared one folder below the runtime's root. */
function isBeside(declaration: Ast.Node, marker: Ast.Node | undefined): boolean {
  const root = marker?.getSourceFile().fileName.replace(/[^/]+\/[^/]+$/, "");
  return root !== undefined && declaration.getSourceFile().fileName.startsWith(root);
}
