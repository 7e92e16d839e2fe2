// Wraps the checker so that every call into it runs in the lowered view of the ASTs.
import type TS from "typescript";
import { GENERATED_NAME_PREFIX } from "../rewrite-ast";
import { isLoweredView, inLoweredView, loweredTags, callsByOperation } from "./ast-views";
import { CHECKER_CALLBACK, CHECKER_RESOLVER, overrideSignatures, AST_READING_METHODS } from "./internals";
import { wrapMethods, type Method } from "./wrap-methods";

/** Patches `program` so that a question about a source node is answered from the lowered code. */
export function patchChecker(program: TS.Program): void {
  const checker = program.getTypeChecker();
  const names = Object.keys(checker).filter((name) => name !== CHECKER_CALLBACK);
  wrapMethods(checker, names, withLoweredView);
  wrapMethods(program, AST_READING_METHODS, withLoweredView);
  wrapMethods(checker, [CHECKER_RESOLVER], (method) => (...args) => {
    const resolver = method(...args) as object;
    return isLoweredView() ? resolver : wrapMethods({ ...resolver }, Object.keys(resolver), withLoweredView);
  });

  // In the source view, a template's signature is that of its tag, not of the last method call it is lowered to.
  overrideSignatures(checker, (node) => {
    const tag = isLoweredView() ? undefined : loweredTags.get(node);
    const overloads = tag && checker.getTypeAtLocation(tag).getCallSignatures();
    return overloads?.find(({ parameters }) => parameters[0]?.name === "template");
  });
  const inScope = checker.getSymbolsInScope.bind(checker);
  checker.getSymbolsInScope = (...args) => inScope(...args).filter(isUserSymbol);
}

function withLoweredView(method: Method): Method {
  return (...args) =>
    isLoweredView() ? method(...args) : inLoweredView(() => method(...args.map(toLoweredNode)));
}

function toLoweredNode(argument: unknown): unknown {
  return (typeof argument === "object" && argument && callsByOperation.get(argument)) || argument;
}

/** False for a generated parameter. An ambient module's name also starts with a quote, but ends with one too. */
function isUserSymbol({ name }: TS.Symbol): boolean {
  return !name.startsWith(GENERATED_NAME_PREFIX) || name.endsWith(GENERATED_NAME_PREFIX);
}
