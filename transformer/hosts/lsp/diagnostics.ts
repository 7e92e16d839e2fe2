// A file's diagnostics, the compiler's and ours, at the user's positions.
//
// Verifying the guessed choice and finding our errors takes a second check of the file. So an editor that can be
// told to ask again is given the compiler's diagnostics at once, and is told if the second check changes them.
import {
  DiagnosticSeverity,
  type Diagnostic,
  type FullDocumentDiagnosticReport,
} from "vscode-languageserver-protocol";
import { announceCalls, announceCandidates } from "../../analyze/announce";
import { mergeErrors, ownErrors, type OwnError } from "../../backends/ts7/diagnostics";
import { withoutSuggestion } from "../../backends/ts7/generated-name";
import type { Document } from "../../backends/ts7/lsp/document";
import type { Compiler } from "./compiler";
import { rangesToSource } from "./ranges";
import type { Answer, Handler, Request } from "./request";
import { Text, type TextMap, type TextMaps } from "./text-map";

/** "The left-hand side of an arithmetic operation must be...", and the same for the right-hand side. */
const ARITHMETIC_ERRORS: readonly unknown[] = [2362, 2363];

export interface Verification {
  /** Runs `task` in turn once the editor has been quiet for a moment. It replaces any earlier one for the file. */
  later(uri: string, task: () => Promise<void>): void;
  /** Tells the editor to ask again. */
  refresh(): void;
}

/** Our errors in each document when it was last verified, and the version of all sources at that time. */
const verified = new WeakMap<Document, { readonly version: number; readonly errors: readonly OwnError[] }>();

/** Without `verification`, every answer waits for the second check. */
export function diagnostics(verification?: Verification): Handler {
  return async (request) => {
    const { compiler, document, method, params, token, inTurn, uri = "" } = request;
    const maps = await compiler.maps();
    const last = document && verified.get(document);
    // Our errors would flicker if an answer left them out.
    if (!verification || !document || last?.errors.length !== 0 || !compiler.canGuess(document))
      return verifiedReport(request);

    const { messages } = compiler.documents;
    const answer = compiler.ask<FullDocumentDiagnosticReport>(method, params, token);
    return async () => {
      const report = await answer;
      if (report.items.some((each) => suggestsWrongGuess(each, maps(uri))))
        return (await inTurn(() => verifiedReport(request)))();
      verification.later(uri, async () => {
        if (document.languageId === undefined) return;
        const errors = await verify(compiler, document);
        if (errors.length > 0 || compiler.documents.messages !== messages) verification.refresh();
      });
      return { ...report, items: toSource(report.items, uri, maps) };
    };
  };
}

/** A number that is lowered has no such method, and a filter that is not lowered is not a number. */
function suggestsWrongGuess({ code, range }: Diagnostic, map: TextMap | undefined): boolean {
  return ARITHMETIC_ERRORS.includes(code) || map?.isGenerated(range.start) === true;
}

async function verifiedReport({
  compiler,
  document,
  method,
  params,
  token,
  uri = "",
}: Request): Promise<Answer> {
  const ask = (): Promise<FullDocumentDiagnosticReport> => compiler.ask(method, params, token);
  // Where the guess is likely to hold, the compiler checks it while we verify it.
  await compiler.maps();
  const { messages } = compiler.documents;
  const early = document && compiler.canGuess(document) ? ask() : undefined;
  const errors = document ? await verify(compiler, document) : [];
  const maps = await compiler.maps();
  const answer = early && messages === compiler.documents.messages ? early : ask();
  const text = maps(uri)?.target ?? new Text(document?.source ?? "");
  return async () => {
    const report = await answer;
    return { ...report, items: toSource(withOwn(report.items, errors, text), uri, maps) };
  };
}

async function verify(compiler: Compiler, document: Document): Promise<readonly OwnError[]> {
  const resolved = await compiler.resolve(document);
  const { version } = compiler.documents;
  const last = verified.get(document);
  if (last?.version === version) return last.errors;
  const found = await compiler.tryOrLog("look for errors", () => {
    if (!resolved) return [];
    const { program, file } = resolved;
    const checker = program.program.getChecker("recognition");
    announceCandidates(program.session.modules.ts, checker, [file]);
    announceCalls(program.session.modules.ts, checker, [file]);
    return ownErrors(program, file);
  });
  verified.set(document, { version, errors: found ?? [] });
  return found ?? [];
}

function withOwn(
  items: readonly Diagnostic[],
  errors: readonly OwnError[],
  text: Text,
): readonly Diagnostic[] {
  if (errors.length === 0) return items;
  const isHint = ({ severity }: Diagnostic): boolean => severity === DiagnosticSeverity.Hint;
  const found = items.flatMap((item) =>
    isHint(item) ? [] : { item, code: item.code, ...text.spanOf(item.range) },
  );
  const { kept, added } = mergeErrors(found, errors);
  const own = added.map(({ code, message, span }): Diagnostic => {
    return {
      range: text.rangeOf(span),
      severity: DiagnosticSeverity.Error,
      code,
      source: "weft-http",
      message,
    };
  });
  return [...kept.map(({ item }) => item), ...own, ...items.filter(isHint)];
}

function toSource(items: readonly Diagnostic[], uri: string, maps: TextMaps): Diagnostic[] {
  const rewritten = maps(uri)?.rewritten;
  const moved = items.map((item) => {
    const { code, message } = item;
    const plain = rewritten && typeof message === "string" && withoutSuggestion(code, message, rewritten);
    return rangesToSource(plain ? { ...item, ...plain, relatedInformation: undefined } : item, uri, maps);
  });
  // Errors in two generated calls may come to the same place.
  return [
    ...new Map(moved.map((item) => [JSON.stringify([item.range, item.code, item.message]), item])).values(),
  ];
}
