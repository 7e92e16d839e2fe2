// The border between the two faces of a tree: each way into the checker turns the calls up.
import type TS from "typescript";
import { HIDDEN } from "../rewrite-ast";
import { isLowered, lowered, loweredTags, standIns } from "./faces";
import { CHECKER_CALLBACK, CHECKER_RESOLVER, overrideSignatures, PROGRAM_READERS } from "./internals";
import { wrapMethods, type Method } from "./wrap";

/** Lets the language service ask `program` about the code as written, and get the answers for the calls. */
export function answerForCalls(program: TS.Program): void {
  const checker = program.getTypeChecker();
  const names = Object.keys(checker).filter((name) => name !== CHECKER_CALLBACK);
  wrapMethods(checker, names, onCalls);
  wrapMethods(program, PROGRAM_READERS, onCalls);
  wrapMethods(checker, [CHECKER_RESOLVER], (method) => (...args) => {
    const resolver = method(...args) as object;
    return isLowered() ? resolver : wrapMethods({ ...resolver }, Object.keys(resolver), onCalls);
  });

  // As written, a template calls its tag, and not the last of the methods that it stands for.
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

/** The name of an ambient module starts as a generated one does, and also ends so. */
function isWritten({ name }: TS.Symbol): boolean {
  return !name.startsWith(HIDDEN) || name.endsWith(HIDDEN);
}
