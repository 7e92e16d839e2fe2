// Hover and go-to-definition for operators and template text, for which TypeScript has no symbol.
import type TS from "typescript";
import { inLoweredView } from "../../backends/ts5/tsserver/ast-views";
import type { CursorContext } from "./cursor-context";
import { bracesAt, methodLabel, operatorAt, PARAMETER_HELPERS, parameterLabel } from "./notation-text";

type MethodCall = TS.CallExpression & { readonly expression: TS.PropertyAccessExpression };

export function hoverAt(cursor: CursorContext): TS.QuickInfo | undefined {
  const { isLowered, notation, candidate, file } = cursor;
  if (!isLowered) return undefined;
  if (candidate.kind !== "template" || notation !== "route")
    return inLoweredView(() => describeMethod(cursor));
  // The template node exists only in the source view, so read its position before switching views.
  const opening = candidate.node.template.getStart(file);
  return inLoweredView(() => describeRoute(cursor, opening));
}

export function definitionAt(cursor: CursorContext): TS.DefinitionInfoAndBoundSpan | undefined {
  const { ts, isLowered, notation } = cursor;
  const found = isLowered && notation !== "route" ? inLoweredView(() => methodAt(cursor)) : undefined;
  const declaration = found?.signature.declaration;
  const name = declaration && ts.getNameOfDeclaration(declaration);
  if (!found || !name) return undefined;
  const definition: TS.DefinitionInfo = {
    fileName: name.getSourceFile().fileName,
    textSpan: ts.createTextSpan(name.getStart(), name.getWidth()),
    kind: ts.ScriptElementKind.memberFunctionElement,
    name: found.name,
    containerKind: ts.ScriptElementKind.interfaceElement,
    containerName: "Filter",
  };
  return { textSpan: found.textSpan, definitions: [definition] };
}

function describeMethod(cursor: CursorContext): TS.QuickInfo | undefined {
  const { ts, checker } = cursor;
  const found = methodAt(cursor);
  if (!found) return undefined;
  const { name, signature, textSpan } = found;
  const text = methodLabel(name, checker.typeToString(signature.getReturnType()));
  return {
    ...quickInfo(ts.ScriptElementKind.memberFunctionElement, textSpan, text),
    documentation: signature.getDocumentationComment(checker),
    tags: signature.getJsDocTags(),
  };
}

/** On a named parameter, shows its type. Anywhere else in the route, shows the type of the whole filter. */
function describeRoute(cursor: CursorContext, opening: number): TS.QuickInfo {
  const { ts, checker, file, position, candidate } = cursor;
  const firstArgument = (type: TS.Type | undefined): TS.Type | undefined =>
    type && checker.getTypeArguments(type as TS.TypeReference)[0];

  for (const call of callsOf(cursor)) {
    const name = call.arguments.at(-1);
    const isParameter = PARAMETER_HELPERS.includes(call.expression.name.text);
    if (!isParameter || !name || !ts.isStringLiteral(name)) continue;
    const step = { pos: Math.max(opening, call.expression.name.pos), end: call.end };
    const braces = bracesAt(file.text, position, step);
    if (!braces) continue;
    const type = firstArgument(firstArgument(checker.getTypeAtLocation(call)));
    if (!type) continue;
    const text = parameterLabel(name.text, checker.typeToString(type));
    return quickInfo(
      ts.ScriptElementKind.parameterElement,
      ts.createTextSpanFromBounds(braces.pos, braces.end),
      text,
    );
  }
  const span = ts.createTextSpanFromBounds(opening, candidate.node.end);
  const type = checker.typeToString(checker.getTypeAtLocation(candidate.node));
  return quickInfo(ts.ScriptElementKind.unknown, span, type);
}

function quickInfo(kind: TS.ScriptElementKind, textSpan: TS.TextSpan, text: string): TS.QuickInfo {
  return { kind, kindModifiers: "", textSpan, displayParts: [{ kind: "text", text }] };
}

/** The method that the operator under the cursor is lowered to. */
function methodAt(
  cursor: CursorContext,
): { name: string; signature: TS.Signature; textSpan: TS.TextSpan } | undefined {
  const { checker, file, position } = cursor;
  for (const call of callsOf(cursor)) {
    const { name } = call.expression;
    const operator = operatorAt(file.text, position, name);
    if (!operator) continue;
    const signature = checker.getResolvedSignature(call);
    const textSpan = { start: operator.pos, length: operator.end - operator.pos };
    return signature && { name: name.text, signature, textSpan };
  }
  return undefined;
}

/** The method calls generated for the candidate, excluding calls inside the user's own subexpressions. */
function callsOf({ ts, candidate, subexpressions }: CursorContext): MethodCall[] {
  const written = new Set<TS.Node>(subexpressions);
  const nodes: TS.Node[] = [candidate.node];
  for (const node of nodes) ts.forEachChild(node, (child) => void (written.has(child) || nodes.push(child)));
  return nodes.filter(
    (node): node is MethodCall => ts.isCallExpression(node) && ts.isPropertyAccessExpression(node.expression),
  );
}
