// Wraps the checker so that every call into it runs in the lowered view of the ASTs.
import type TS from "typescript";
import { HIDDEN } from "../rewrite-ast";
import { isLowered, lowered, loweredTags, standIns } from "./ast-views";
import { CHECKER_CALLBACK, CHECKER_RESOLVER, overrideSignatures, PROGRAM_READERS } from "./internals";
import { wrapMethods, type Method } from "./wrap-methods";

/** Patches `program` so that a question about a source node is answered from the lowered code. */
export function answerForCalls(program: TS.Program): void {
  const checker = program.getTypeChecker();
  const names = Object.keys(checker).filter((name) => name !== CHECKER_CALLBACK);
  wrapMethods(checker, names, onCalls);
  wrapMethods(program, PROGRAM_READERS, onCalls);
  wrapMethods(checker, [CHECKER_RESOLVER], (method) => (...args) => {
    const resolver = method(...args) as object;
    return isLowered() ? resolver : wrapMethods({ ...resolver }, Object.keys(resolver), onCalls);
  });

  // In the source view, a template's signature is that of its tag, not of the last method call it is lowered to.
  overrideSignatures(checker, (node) => {
    const tag = isLowered() ? undefined : loweredTags.get(node);
    return tag && checker.getTypeAtLocation(tag).getCallSignatures()[0];
  });
  const inScope = checker.getSymbolsInScope.bind(checker);
  checker.getSymbolsInScope = (...args) => inScope(...args).filter(isWritten);
}

function onCalls(method: Method): Method {
  return (...args) => (isLowered() ? method(...args) : lowered(() => method(...args.map(standIn))));
}

function standIn(argument: unknown): unknown {
  return (typeof argument === "object" && argument && standIns.get(argument)) || argument;
}

/** False for a generated parameter. An ambient module's name also starts with a quote, but ends with one too. */
function isWritten({ name }: TS.Symbol): boolean {
  return !name.startsWith(HIDDEN) || name.endsWith(HIDDEN);
}
