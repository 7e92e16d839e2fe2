// Hover and go-to-definition. For operators and template text the compiler has no symbol, so those are answered here.
import { MarkupKind, type Hover, type Location, type LocationLink } from "vscode-languageserver-protocol";
import { nativeNode } from "../../backends/ts7/native";
import type { ResolvedFile } from "../../backends/ts7/lsp/resolver";
import type * as Ast from "../../compiler/ast";
import type { Type, TypeReference } from "../../compiler/checker";
import type { Call, Span } from "../../notation/code";
import {
  bracesAt,
  methodLabel,
  operatorAt,
  PARAMETER_HELPERS,
  parameterLabel,
} from "../editor/notation-text";
import { callsOf, cursorAt, methodNode, methodOffset, type Cursor } from "./cursor";
import { forwardLocations } from "./locations";
import { isWritten, rangesToSource } from "./ranges";
import { forward, type Handler } from "./request";
import type { TextMap } from "./text-map";

interface Description {
  readonly span: Span;
  readonly label: string;
  readonly documentation?: string;
}

/** `formats` are those that the editor can show, the best first. */
export function hover(formats: readonly MarkupKind[] = []): Handler {
  return async (request) => {
    const { compiler, document, uri } = request;
    const resolved = await compiler.resolve(document);
    const cursor = cursorAt(request);
    if (!resolved || !cursor?.lowered) {
      return forward<Hover>(request, (found, maps) =>
        isWritten(found, uri, maps) ? rangesToSource(found, uri, maps) : null,
      );
    }
    const { notation, map } = cursor.lowered;
    const describe = notation === "route" ? describeRoute : describeMethod;
    const found = await compiler.tryOrLog("describe a notation", () => describe(cursor, map, resolved));
    if (!found) return () => null;
    const { span, label, documentation = "" } = found;
    const [kind = MarkupKind.PlainText] = formats;
    const code = kind === MarkupKind.Markdown ? `\`\`\`typescript\n${label}\n\`\`\`` : label;
    const value = `${code}\n${documentation}`.trimEnd();
    return (): Hover => ({ contents: { kind, value }, range: cursor.source.rangeOf(span) });
  };
}

export const definition: Handler = async (request) => {
  const { compiler, document, uri, method, params, token } = request;
  await compiler.resolve(document);
  const cursor = cursorAt(request);
  const map = cursor?.lowered?.notation === "route" ? undefined : cursor?.lowered?.map;
  const found = cursor && map && methodAt(cursor);
  const offset = found && methodOffset(map, found.call);
  if (!cursor || !map || !found || offset === undefined) return forwardLocations(request);
  const maps = await compiler.maps();
  const position = map.target.positionAt(offset);
  const answer = compiler.ask<(Location | LocationLink)[] | null>(method, { ...params, position }, token);
  const originSelectionRange = cursor.source.rangeOf(found.span);
  return async () =>
    rangesToSource([(await answer) ?? []].flat(), uri, maps).map((each) =>
      "targetUri" in each ? { ...each, originSelectionRange } : each,
    );
};

/** The call that the operator under the cursor is lowered to. */
function methodAt(cursor: Cursor): { call: Call<Ast.Expression>; span: Span } | undefined {
  for (const call of callsOf(cursor)) {
    const span = operatorAt(cursor.source.text, cursor.position, call.at);
    if (span) return { call, span };
  }
  return undefined;
}

function describeMethod(cursor: Cursor, map: TextMap, resolved: ResolvedFile): Description | undefined {
  const found = methodAt(cursor);
  const name = found && methodNode(resolved, map, found.call);
  if (!found || !name) return undefined;
  const checker = resolved.program.program.getChecker("recognition");
  const result = checker.typeToString(checker.getTypeAtLocation(name.parent.parent));
  const native = resolved.program.native.getProject().checker;
  const documentation = native.getSymbolAtLocation(nativeNode(name))?.getDocumentationComment(native);
  return { span: found.span, label: methodLabel(found.call.method, result), documentation };
}

/** On a named parameter, shows its type. Anywhere else in the route, shows the type of the whole filter. */
function describeRoute(cursor: Cursor, map: TextMap, resolved: ResolvedFile): Description | undefined {
  const { source, position, candidate, index } = cursor;
  const whole = resolved.file.candidates[index]?.node;
  if (candidate.kind !== "template" || !whole) return undefined;
  const checker = resolved.program.program.getChecker("recognition");
  const firstArgument = (type: Type | undefined): Type | undefined =>
    type && checker.getTypeArguments(type as TypeReference)[0];
  const opening = candidate.node.template.getStart();

  for (const call of callsOf(cursor)) {
    const name = call.args.at(-1);
    if (!PARAMETER_HELPERS.includes(call.method) || name?.kind !== "text") continue;
    const span = bracesAt(source.text, position, { pos: Math.max(opening, call.at.pos), end: call.span.end });
    const node = span && methodNode(resolved, map, call)?.parent.parent;
    const type = node && firstArgument(firstArgument(checker.getTypeAtLocation(node)));
    if (span && type) return { span, label: parameterLabel(name.value, checker.typeToString(type)) };
  }
  const label = checker.typeToString(checker.getTypeAtLocation(whole));
  return { span: { pos: opening, end: candidate.node.end }, label };
}
