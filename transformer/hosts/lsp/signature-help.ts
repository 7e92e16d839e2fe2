// Signature help. The compiler would describe a generated call, so the written call around the cursor is found first.
import type { SignatureHelp } from "vscode-languageserver-protocol";
import { nativeNode, type NativeAst } from "../../backends/ts7/native";
import type * as Ast from "../../compiler/ast";
import { takesTemplate } from "../editor/notation-text";
import { forward, type Handler, type Request } from "./request";
import { TextMap } from "./text-map";

export const signatureHelp: Handler = async (request) => {
  const { compiler, document, params, method, token } = request;
  const state = document?.state;
  if (!state?.rewritten || !params.position) return forward(request, (help) => help);
  const { ts, ast } = compiler.session.modules;
  const { file, candidates } = state.scanned;
  // Reading `state` may have replaced a patched text.
  await compiler.maps();
  const map = TextMap.of(state.rewritten);
  const cursor = map.source.offsetAt(params.position);
  const lowered = new Map<Ast.Node, number>();
  candidates.forEach(({ node }, index) => state.choice[index] && lowered.set(node, index));

  // The outermost lowered expression between the cursor and the written call. Like the compiler, stop at a block.
  let outermost: Ast.Node | undefined;
  const start = ast.getTokenAtPosition(nativeNode<NativeAst.SourceFile>(file), Math.max(0, cursor - 1));
  for (let node = start as object as Ast.Node; node !== file && !ts.isBlock(node); node = node.parent) {
    if (hasArgumentAt(node, cursor, file.text)) break;
    const index = lowered.get(node);
    if (index === undefined) continue;
    if (ts.isTaggedTemplateExpression(node) && node.tag.end < cursor && cursor < node.end) {
      const help = await describeTag(request, index, node, cursor);
      return () => help;
    }
    outermost = node;
  }
  if (!outermost) return forward(request, (help) => help);
  // Just before the expression, the cursor is in the same argument and outside every generated call.
  const before = state.rewritten.segments.find(({ origin }) => origin.end > outermost.getStart(file));
  const position = map.target.positionAt(
    before ? before.pos + Math.max(0, outermost.getStart(file) - before.origin.pos) : 0,
  );
  const answer = compiler.ask(method, { ...params, position }, token);
  return () => answer;
};

/** Whether `node` is a written call with `cursor` between its parentheses. */
function hasArgumentAt(node: Ast.Node, cursor: number, text: string): boolean {
  const { arguments: given } = node as { arguments?: { pos: number; end: number } };
  if (!given || cursor < given.pos) return false;
  const isClosed = node.end > given.end && text[node.end - 1] === ")";
  return cursor < node.end || !isClosed;
}

/** Shows a template as a call of its tag, as the compiler does for one that is not lowered. */
async function describeTag(
  { compiler, document }: Request,
  index: number,
  { tag, template }: Ast.TaggedTemplateExpression,
  cursor: number,
): Promise<SignatureHelp | null> {
  const resolved = await compiler.resolve(document);
  const located = resolved?.file.candidates[index];
  if (!resolved || located?.kind !== "template") return null;
  const checker = resolved.program.program.getChecker("recognition");
  const signatures = checker
    .getTypeAtLocation(located.tag)
    .getCallSignatures()
    .filter(({ declaration }) => takesTemplate(declaration?.parameters[0]?.getText()))
    .map((signature) => {
      const labels = [...(signature.declaration?.parameters ?? [])].map((parameter) => parameter.getText());
      const result = checker.typeToString(signature.getReturnType());
      return {
        label: `${tag.getText()}(${labels.join(", ")}): ${result}`,
        parameters: labels.map((label) => ({ label })),
      };
    });
  const holes = compiler.session.modules.ts.isTemplateExpression(template) ? template.templateSpans : [];
  const isInHole = holes.some(
    ({ expression, literal }) => expression.pos <= cursor && cursor <= literal.getStart(),
  );
  return { signatures, activeSignature: 0, activeParameter: isInHole ? 1 : 0 };
}
