// The plugin's own compile errors. They are collected after the compiler has checked the file, so the types
// that they need are already computed.
import { isFilter, membersOf, notationOf } from "../analyze/recognize";
import type { InjectedArguments } from "../codegen/injected-arguments";
import { optionsError } from "../codegen/options";
import type * as Ast from "../compiler/ast";
import type { Checker, Type } from "../compiler/checker";
import type { Compiler } from "../compiler/syntax";
import type { NotationError, Span } from "../notation/code";
import { operandsAsRead } from "../scan/choice";
import { skipParentheses } from "../scan/expressions";
import type { OperatorCandidate, ScannedFile } from "../scan/scan";
import { droppedByOperator } from "./dropped/operators";
import { isUnusedFilter, UNUSED_MESSAGE } from "./dropped/statements";

export interface PluginError {
  readonly code: number;
  readonly span: Span;
  readonly message: string;
}

export const CODES = {
  setUp: 77000,
  template: 77001,
  operand: 77002,
  logical: 77003,
  type: 77004,
  decorator: 77005,
  unused: 77006,
  reply: 77007,
};

/** Whether `error` is also reported in unchecked JavaScript, where an operand of type `any` is normal. */
export function appliesToUncheckedJs(error: PluginError): boolean {
  return error.code === CODES.template || isDroppedFilter(error);
}

export function isDroppedFilter({ code }: { readonly code: number }): boolean {
  return code === CODES.logical || code === CODES.unused;
}

/** Whether this is an unused-filter error that contains the start of another error, to be fixed first. */
export function isSuperseded({ code, span }: PluginError, otherStarts: readonly number[]): boolean {
  return code === CODES.unused && otherStarts.some((start) => span.pos <= start && start < span.end);
}

export function diagnose(
  ts: Compiler,
  checker: Checker,
  scanned: ScannedFile,
  injected: InjectedArguments,
): PluginError[] {
  const { file, candidates, logicalExpressions, discarded } = scanned;
  const diagnostics: PluginError[] = [];
  const spanOf = (node: Ast.Node): Span => ({ pos: node.getStart(file), end: node.end });
  const report = (code: number, { span, message }: NotationError): void => {
    diagnostics.push({ code, span, message });
  };

  const wrongOperands = new Map<Ast.Node, [Ast.Expression, string][]>();
  for (const candidate of candidates) {
    if (candidate.kind === "operator") {
      const wrong = nonFilterOperands(ts, checker, candidate);
      if (wrong.length > 0) wrongOperands.set(candidate.node, wrong);
    } else {
      const notation = notationOf(ts, checker, candidate.tag);
      const error = notation && candidate.errors[notation];
      if (error) report(CODES.template, error);
    }
  }
  for (const [operand, message] of [...wrongOperands.values()].flat()) {
    // Once `a & 1` is reported, `a & 1 | b` need not report that it is a number.
    if (!wrongOperands.has(skipParentheses(ts, operand)))
      report(CODES.operand, { span: spanOf(operand), message });
  }
  for (const node of logicalExpressions) {
    for (const { node: token, message } of droppedByOperator(ts, checker, node))
      report(CODES.logical, { span: spanOf(token), message });
  }
  for (const node of discarded) {
    if (isUnusedFilter(ts, checker, node))
      report(CODES.unused, { span: spanOf(node), message: UNUSED_MESSAGE });
  }
  for (const { node, message } of injected.errorsIn(scanned))
    report(CODES.type, { span: spanOf(node), message });
  for (const { node, message } of injected.replyErrorsIn(scanned))
    report(CODES.reply, { span: spanOf(node), message });
  // Not every host can report an error that has no file, so each file that the option could affect reports it.
  const invalidOption = optionsError(injected.options);
  const [affected] = [...scanned.allCalls, ...candidates.map(({ node }) => node)];
  if (invalidOption && affected) report(CODES.setUp, { span: spanOf(affected), message: invalidOption });
  for (const error of injected.decoratorErrorsIn(scanned)) report(CODES.decorator, error);
  const startsBeside = (error: PluginError): number[] =>
    diagnostics.flatMap((other) => (other === error ? [] : other.span.pos));
  return diagnostics
    .filter((error) => error.code !== CODES.unused || !isSuperseded(error, startsBeside(error)))
    .sort((a, b) => a.span.pos - b.span.pos);
}

/** If any operand of the chain may be a filter, returns those that are not, each with its error message. */
function nonFilterOperands(
  ts: Compiler,
  checker: Checker,
  candidate: OperatorCandidate,
): [Ast.Expression, string][] {
  const operands = operandsAsRead(ts, candidate).map((node) => {
    const type = checker.getTypeAtLocation(node);
    return { node, type, filter: isFilter(ts, checker, type) };
  });
  if (operands.every(({ filter }) => filter === "never")) return [];

  return operands
    .filter(
      ({ type, filter }) =>
        filter !== "always" && !checker.isErrorType(type) && !(type.flags & ts.TypeFlags.Never),
    )
    .map(({ node, type }) => {
      const found = checker.typeToString(checker.getBaseTypeOfLiteralType(type));
      const problem = `'${candidate.operator}' joins a filter only with a filter, but this has type '${found}'.`;
      return [node, `${problem} ${adviseOn(ts, checker, node, type)}`];
    });
}

function adviseOn(ts: Compiler, checker: Checker, operand: Ast.Expression, type: Type): string {
  const { TypeFlags } = ts;
  const isAll = (flags: number): boolean => membersOf(ts, checker, type).every((one) => one.flags & flags);
  const givesFilter = (result: Type | undefined): boolean =>
    result !== undefined && isFilter(ts, checker, result) !== "never";

  if (givesFilter(type)) return "Rule out the other cases first, or give a default, as in (filter ?? any()).";
  if (isAll(TypeFlags.Any | TypeFlags.Unknown)) return "Give it a filter type, such as Filter<[string]>.";
  if (isAll(TypeFlags.NumberLike | TypeFlags.BigIntLike)) {
    return "Use a filter on both sides, or numbers on both. To extract a constant, write any().map(() => value).";
  }
  if (isAll(TypeFlags.StringLike)) return 'To match a segment, write path("name") or a route template.';
  if (givesFilter(checker.getAwaitedType(type))) return "Await it first.";
  if (notationOf(ts, checker, operand) === "route") return "Give it a template, as in route`GET /todos`.";
  if (givesFilter(type.getNumberIndexType()))
    return "To join a list, write or(...filters) or and(...filters).";
  const signatures = type.getCallSignatures();
  if (signatures.some((signature) => givesFilter(signature.getReturnType())))
    return "Call it to get its filter.";
  if (signatures.length > 0) return "To add a handler, write (filter).map(handler).";
  return "Put a filter here, or remove the operand.";
}
