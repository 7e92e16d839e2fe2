// Maps the nodes of a scanned file to the corresponding nodes in the tree parsed from its rewritten text.
import type * as Ast from "../compiler/ast";
import type { Compiler } from "../compiler/syntax";
import type { Code, Lowering, NotationError } from "../notation/code";
import { chosen, type Choice, type LoweredFile } from "../scan/choice";
import type { Candidate, ScannedFile } from "../scan/scan";
import type { RewrittenText } from "./edits";

/** Thrown when the two trees differ outside the lowered expressions, which a syntax error can cause. */
export class TreeMismatch extends Error {}

/** Returns `scanned` with every node replaced by its match in `tree`, which was parsed from `rewritten`. */
export function locate(
  ts: Compiler,
  scanned: ScannedFile,
  choice: Choice,
  rewritten: RewrittenText,
  tree: Ast.SourceFile,
): LoweredFile {
  const counterparts = pairNodes(ts, scanned, choice, tree);
  const find = <T extends Ast.Node>(node: T): T => {
    const found = counterparts.get(node);
    if (!found) throw new TreeMismatch(`${tree.fileName} has nothing in place of position ${node.pos}.`);
    return found as T;
  };
  const move = ({ span: { pos, end }, message }: NotationError): NotationError => {
    const start = rewritten.rewrittenPosition(pos);
    return {
      message,
      span: { pos: start, end: end > pos ? rewritten.rewrittenPosition(end - 1) + 1 : start },
    };
  };
  const locateCandidate = (candidate: Candidate): Candidate => {
    if (candidate.kind === "operator")
      return { ...candidate, node: find(candidate.node), operands: candidate.operands.map(find) };
    const { route, chain } = candidate.errors;
    const errors = { route: route && move(route), chain: chain && move(chain) };
    return { ...candidate, node: find(candidate.node), tag: find(candidate.tag), errors };
  };
  return {
    file: tree,
    choice,
    candidates: scanned.candidates.map(locateCandidate),
    logicalExpressions: scanned.logicalExpressions.map(find),
    discarded: scanned.discarded.map(find),
    calls: scanned.calls.map(find),
    allCalls: scanned.allCalls.map(find),
    handlers: scanned.handlers.map((hole) => ({ ...hole, node: find(hole.node) })),
    decorators: scanned.decorators.map(find),
  };
}

/** Walks both trees together. Their children correspond one to one, except at a lowered candidate. */
function pairNodes(
  ts: Compiler,
  scanned: ScannedFile,
  choice: Choice,
  tree: Ast.SourceFile,
): Map<Ast.Node, Ast.Node> {
  const lowerings = new Map<Ast.Node, Lowering<Ast.Expression>>(chosen(scanned, choice));
  const pairs = new Map<Ast.Node, Ast.Node>([[scanned.file, tree]]);

  function childrenOf(node: Ast.Node): Ast.Node[] {
    const children: Ast.Node[] = [];
    // Skip empty statements, because an inserted semicolon can create one.
    ts.forEachChild(
      node,
      (child) => void (child.kind === ts.SyntaxKind.EmptyStatement || children.push(child)),
    );
    return children;
  }

  function pairWritten(written: Ast.Node, node: Ast.Node): void {
    const isWrapped = ts.isParenthesizedExpression(node) && !ts.isParenthesizedExpression(written);
    pairs.set(written, isWrapped ? node.expression : node);
  }

  function pairCode(code: Code<Ast.Expression>, node: Ast.Node | undefined): void {
    if (!node) return;
    if (code.kind === "written") pairWritten(code.node, node);
    else if (code.kind === "function" && ts.isArrowFunction(node)) pairCode(code.body, node.body);
    else if (
      code.kind === "call" &&
      ts.isCallExpression(node) &&
      ts.isPropertyAccessExpression(node.expression)
    ) {
      pairCode(code.receiver, node.expression.expression);
      code.args.forEach((argument, index) => pairCode(argument, node.arguments[index]));
    }
  }

  // A Map's iterator also visits entries added during the loop, so this needs no recursion.
  for (const [written, node] of pairs) {
    const lowering = lowerings.get(written);
    if (lowering?.kind === "call") {
      pairCode(lowering.abridged ?? lowering, node);
    } else if (lowering && ts.isBinaryExpression(node)) {
      pairWritten(lowering.target, node.left);
      pairCode(lowering.value, node.right);
    } else if (written.kind !== node.kind) {
      throw new TreeMismatch(
        `${tree.fileName} has another kind of node in place of position ${written.pos}.`,
      );
    } else if (!ts.isInterfaceDeclaration(written) && !ts.isTypeAliasDeclaration(written)) {
      const others = childrenOf(node);
      childrenOf(written).forEach((child, index) => others[index] && pairs.set(child, others[index]));
    }
  }
  return pairs;
}
