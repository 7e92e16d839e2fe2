// Scans a file, without type information, for the expressions that may involve filters.
import type * as Ast from "../compiler/ast";
import type { Compiler } from "../compiler/syntax";
import { callsIn, type Lowering, type Notation } from "../notation/code";
import { lowerAssignment, lowerOperators, type Method } from "../notation/operators";
import { discardedBy, isNameChain, skipParentheses } from "./expressions";
import { templateCandidate, type TemplateCandidate } from "./template-candidate";

export type Candidate = OperatorCandidate | TemplateCandidate;

/** A whole chain `a | b | c` of one operator, or one `a |= b`. */
export interface OperatorCandidate {
  readonly kind: "operator";
  readonly node: Ast.BinaryExpression;
  readonly operator: string;
  readonly operands: readonly Ast.Expression[];
  /** Empty if the syntax shows that an operand is not a filter. */
  readonly lowerings: Partial<Record<Notation, Lowering<Ast.Expression>>>;
}

export interface ScannedFile {
  readonly file: Ast.SourceFile;
  /**
   * In source order, outer before inner, so an index identifies the same candidate in every parse of a text.
   */
  readonly candidates: readonly Candidate[];
  /** Each `&&`, `||`, `??` (or its assignment form), comma and `?:` that could drop a filter. */
  readonly logicalExpressions: readonly (Ast.BinaryExpression | Ast.ConditionalExpression)[];
  /** Each expression that could be a filter and whose value is unused. */
  readonly discarded: readonly Ast.Expression[];
  /** Each call in the source that could take a validator or handler metadata. Ordered like `candidates`. */
  readonly calls: readonly Ast.CallExpression[];
  /** Each call in the source, except `import()` and `super()`. Any of them could take a serializer. */
  readonly allCalls: readonly Ast.CallExpression[];
  /** Each template hole that is a handler if its template turns out to be a `chain`. */
  readonly handlers: readonly HandlerHole[];
  /** Each decorator call that could take a path. */
  readonly decorators: readonly Ast.CallExpression[];
}

export type HandlerMethod = "map" | "andThen" | "recover" | "orElse";

export interface HandlerHole {
  /** The template's index in `candidates`. */
  readonly candidate: number;
  readonly method: HandlerMethod;
  readonly node: Ast.Expression;
  /** Whether `untupleOne` comes directly after the handler. */
  readonly isUntupled: boolean;
}

const HANDLER_METHODS: readonly HandlerMethod[] = ["map", "andThen", "recover", "orElse"];

/** Returns the method's name if `call` has the form `x.map(f)`, or the same with another handler method. */
export function handlerMethod(ts: Compiler, call: Ast.CallExpression): HandlerMethod | undefined {
  const { expression: callee, arguments: given } = call;
  if (!ts.isPropertyAccessExpression(callee) || given.length !== 1 || given.some(ts.isSpreadElement))
    return undefined;
  return HANDLER_METHODS.find((method) => method === callee.name.text);
}

/** Matches `f<T>()` and `f<T>(options)`, and also `f()` so that a missing type argument can be reported. */
export function mayTakeValidator({ typeArguments, arguments: given }: Ast.CallExpression): boolean {
  return given.length <= (typeArguments ? 1 : 0);
}

/** Matches `f(...filters, handler)`. */
export function mayBeRouteCall(ts: Compiler, { expression, arguments: given }: Ast.CallExpression): boolean {
  const last = given.at(-1);
  if (!last || ts.isSpreadElement(last) || !isNameChain(ts, expression)) return false;
  const isData = (node: Ast.Expression): boolean =>
    ts.isObjectLiteralExpression(node) || ts.isArrayLiteralExpression(node);
  return given.every((node) => mayBeFilter(ts, node) && !isData(node));
}

function isKeywordCall({ SyntaxKind }: Compiler, { expression: { kind } }: Ast.CallExpression): boolean {
  return kind === SyntaxKind.ImportKeyword || kind === SyntaxKind.SuperKeyword;
}

function handlersIn({ lowerings: { chain } }: Candidate, candidate: number): HandlerHole[] {
  const calls = chain?.kind === "call" ? callsIn(chain) : [];
  const untupled = new Set(
    calls.filter(({ method }) => method === "untupleOne").map(({ receiver }) => receiver),
  );
  return calls.flatMap((call) => {
    const { method: name, args } = call;
    const method = HANDLER_METHODS.find((each) => each === name);
    return method && args.length === 1 && args[0]?.kind === "written"
      ? [{ candidate, method, node: args[0].node, isUntupled: untupled.has(call) }]
      : [];
  });
}

export function scanFile(ts: Compiler, file: Ast.SourceFile): ScannedFile {
  const candidates: Candidate[] = [];
  const logicalExpressions: (Ast.BinaryExpression | Ast.ConditionalExpression)[] = [];
  const discarded: Ast.Expression[] = [];
  const calls: Ast.CallExpression[] = [];
  const allCalls: Ast.CallExpression[] = [];
  const decorators: Ast.CallExpression[] = [];
  // Use an explicit stack: a long operator chain is a deep tree, which would overflow the call stack.
  const stack: Ast.Node[] = [file];
  const children: Ast.Node[] = [];
  const collect = (child: Ast.Node): void => void children.push(child);

  for (let node = stack.pop(); node; node = stack.pop()) {
    if (ts.isInterfaceDeclaration(node) || ts.isTypeAliasDeclaration(node)) continue;
    const unused = discardedBy(ts, node);
    if (unused && mayBeFilter(ts, unused)) discarded.push(unused);
    if (ts.isCallExpression(node) && !isKeywordCall(ts, node)) allCalls.push(node);
    let candidate: Candidate | undefined;
    if (ts.isBinaryExpression(node)) {
      candidate = operatorCandidate(ts, node);
      const isComma = node.operatorToken.kind === ts.SyntaxKind.CommaToken;
      const mayDrop = isComma || (isLogical(ts, node) && mayBeFilter(ts, node.right));
      if (mayDrop && mayBeFilter(ts, node.left)) logicalExpressions.push(node);
    } else if (ts.isConditionalExpression(node)) {
      if (mayBeFilter(ts, node.condition)) logicalExpressions.push(node);
    } else if (ts.isTaggedTemplateExpression(node)) {
      candidate = templateCandidate(ts, node, file);
    } else if (
      ts.isCallExpression(node) &&
      (mayTakeValidator(node) || handlerMethod(ts, node) || mayBeRouteCall(ts, node))
    ) {
      calls.push(node);
    } else if (ts.isDecorator(node)) {
      const call = skipParentheses(ts, node.expression);
      if (ts.isCallExpression(call) && call.arguments.length <= 1) decorators.push(call);
    }
    if (candidate) candidates.push(candidate);
    if (candidate?.kind === "operator") candidate.operands.forEach(collect);
    else if (ts.isEnumMember(node)) termsOf(ts, node).forEach(collect);
    else ts.forEachChild(node, collect);
    for (let child = children.pop(); child; child = children.pop()) stack.push(child);
  }
  return {
    file,
    candidates,
    logicalExpressions,
    discarded,
    calls,
    allCalls,
    handlers: candidates.flatMap(handlersIn),
    decorators,
  };
}

/**
 * Returns the operands in an enum member's initializer. Its own operators are always numeric, but an operand
 * such as `weigh(a & b)` may contain filters.
 */
function termsOf(ts: Compiler, { initializer }: Ast.EnumMember): Ast.Expression[] {
  const terms: Ast.Expression[] = [];
  const stack = initializer ? [initializer] : [];
  for (let next = stack.pop(); next; next = stack.pop()) {
    const node = skipParentheses(ts, next);
    if (ts.isBinaryExpression(node)) stack.push(node.right, node.left);
    else if (ts.isPrefixUnaryExpression(node)) stack.push(node.operand);
    else terms.push(node);
  }
  return terms;
}

function operatorCandidate(ts: Compiler, node: Ast.BinaryExpression): OperatorCandidate | undefined {
  const { kind } = node.operatorToken;
  const method = methodOf(ts, kind);
  if (!method) return undefined;

  const isChain = kind === ts.SyntaxKind.AmpersandToken || kind === ts.SyntaxKind.BarToken;
  const links = [node];
  let first = node.left;
  while (isChain && ts.isBinaryExpression(first) && first.operatorToken.kind === kind) {
    links.push(first);
    first = first.left;
  }
  links.reverse();
  const operands = [first, ...links.map((link) => link.right)];
  const candidate: OperatorCandidate = {
    kind: "operator",
    node,
    operator: ts.tokenToString(kind) ?? "",
    operands,
    lowerings: {},
  };
  if (!operands.every((operand) => mayBeFilter(ts, operand))) return candidate;

  const operators = links.map((link) => link.operatorToken);
  const lowering = isChain
    ? lowerOperators(method, operands, operators)
    : lowerAssignment(method, node.left, node.operatorToken, node.right);
  return { ...candidate, lowerings: { operator: lowering } };
}

function methodOf({ SyntaxKind }: Compiler, kind: Ast.SyntaxKind): Method | undefined {
  if (kind === SyntaxKind.AmpersandToken || kind === SyntaxKind.AmpersandEqualsToken) return "and";
  if (kind === SyntaxKind.BarToken || kind === SyntaxKind.BarEqualsToken) return "or";
  return undefined;
}

function isLogical({ SyntaxKind }: Compiler, { operatorToken: { kind } }: Ast.BinaryExpression): boolean {
  return (
    kind === SyntaxKind.AmpersandAmpersandToken ||
    kind === SyntaxKind.BarBarToken ||
    kind === SyntaxKind.AmpersandAmpersandEqualsToken ||
    kind === SyntaxKind.BarBarEqualsToken ||
    kind === SyntaxKind.QuestionQuestionToken ||
    kind === SyntaxKind.QuestionQuestionEqualsToken
  );
}

/** Rules out literals, arithmetic and comparisons, so that most of a project needs no type queries. */
function mayBeFilter(ts: Compiler, operand: Ast.Expression): boolean {
  const node = skipParentheses(ts, operand);
  if (!ts.isBinaryExpression(node)) {
    return !(
      ts.isLiteralExpression(node) ||
      ts.isPrefixUnaryExpression(node) ||
      ts.isPostfixUnaryExpression(node)
    );
  }
  const { kind } = node.operatorToken;
  return (
    methodOf(ts, kind) !== undefined ||
    isLogical(ts, node) ||
    kind === ts.SyntaxKind.EqualsToken ||
    kind === ts.SyntaxKind.CommaToken
  );
}
