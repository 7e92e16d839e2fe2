// Tells the checker in advance which nodes will be queried, so that an out-of-process compiler can answer in
// batches. Each group of nodes gets the same queries.
import type * as Ast from "../compiler/ast";
import type { Checker } from "../compiler/checker";
import type { Compiler } from "../compiler/syntax";
import { operandsAsRead, type LoweredFile } from "../scan/choice";
import { handlerMethod, mayBeRouteCall } from "../scan/scan";

/** Announces the nodes that are queried to resolve candidates and to report their errors. */
export function announceCandidates(ts: Compiler, checker: Checker, files: readonly LoweredFile[]): void {
  const candidates = files.flatMap((file) => file.candidates);
  const operands = candidates.map((each) => (each.kind === "operator" ? operandsAsRead(ts, each) : []));
  checker.announce(candidates.flatMap((each) => (each.kind === "template" ? each.tag : [])));
  // The first operand usually decides whether a chain joins filters.
  checker.announce(operands.flatMap((each) => each.slice(0, 1)));
  checker.announce(operands.flat());
}

/** Announces the nodes that are queried for validators, handler metadata, serializers and dropped-filter errors. */
export function announceCalls(ts: Compiler, checker: Checker, files: readonly LoweredFile[]): void {
  const calls = files.flatMap((file) => file.calls);
  const handled = calls.filter((call) => handlerMethod(ts, call) ?? mayBeRouteCall(ts, call));
  const typed = calls.filter((call) => call.typeArguments);
  checker.announce(
    calls.map((call) =>
      handlerMethod(ts, call) && ts.isPropertyAccessExpression(call.expression)
        ? call.expression.expression
        : call.expression,
    ),
  );
  checker.announce([
    ...handled.flatMap((call) => call.arguments.slice(-1)),
    ...files.flatMap(({ handlers }) => handlers.map(({ node }) => node)),
  ]);
  checker.announce(files.flatMap(({ decorators }) => decorators.map(({ expression }) => expression)));
  checker.announce(files.flatMap(({ discarded }) => discarded));
  checker.announce(
    files.flatMap(({ logicalExpressions }) =>
      logicalExpressions.map((node) => (ts.isBinaryExpression(node) ? node.left : node.condition)),
    ),
  );
  // For declared replies: the filter that each handler gives, then every callee and its result.
  // These come after the other expressions, because a node stays in the first group that names it.
  const allCalls = files.flatMap((file) => file.allCalls);
  checker.announce(handled);
  checker.announce(allCalls.map(({ expression }) => expression));
  checker.announce(allCalls);
  announceTypes(ts, checker, [
    ...typed.flatMap(({ typeArguments = [] }) => [...typeArguments]),
    ...files.flatMap(({ file }) =>
      file.statements.filter((node) => ts.isInterfaceDeclaration(node) || ts.isTypeAliasDeclaration(node)),
    ),
  ]);
}

/** Announces the type nodes under `roots`, and the names that they refer to or declare. */
function announceTypes(ts: Compiler, checker: Checker, roots: readonly Ast.Node[]): void {
  const nodes = [...roots];
  for (const node of nodes) ts.forEachChild(node, (child) => void nodes.push(child));
  checker.announce(nodes.filter(ts.isTypeNode));
  checker.announce(nodes.filter(ts.isTypeReferenceNode).map(({ typeName }) => typeName));
  checker.announce(nodes.filter(ts.isTypeAliasDeclaration).map(({ name }) => name));
}
