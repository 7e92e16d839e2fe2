// The errors of a lowered program, the compiler's and ours, at their positions in the user's text.
import { diagnose, appliesToUncheckedJs, isSuperseded, type PluginError } from "../../check/diagnostics";
import type { Span } from "../../notation/code";
import { Lines } from "../../rewrite/lines";
import type { LoweredFile } from "../../scan/choice";
import { checkDirectiveOf, directiveAbove } from "./directives";
import { withoutSuggestion } from "./generated-name";
import {
  injectedArgumentsOf,
  prepareFiles,
  type CheckableProgram,
  type LoweredProgram,
} from "./lowered-program";
import { nativeNode, type Native, type NativeAst } from "./native";

/** "Unused '@ts-expect-error' directive." */
const UNUSED_DIRECTIVE = 2578;

/** Covers every file if `names` is omitted. */
export function syntacticDiagnostics(
  lowered: LoweredProgram,
  names?: readonly string[],
): readonly Native.Diagnostic[] {
  const written = lowered.sources.program.getSyntacticDiagnostics(names);
  // A syntax error in the rewritten text alone is a bug in the rewriting, and must be reported.
  return written.length > 0 ? written : toSource(lowered, lowered.native.getSyntacticDiagnostics(names));
}

export function semanticDiagnostics(
  lowered: LoweredProgram,
  names?: readonly string[],
): readonly Native.Diagnostic[] {
  const { modules } = lowered.session;
  const found = lowered.native.getSemanticDiagnostics(names);
  const files = prepareFiles(lowered, names ?? [...lowered.states.keys()]);
  const byFile = new Map<string | undefined, Native.Diagnostic[]>();
  for (const each of found) byFile.set(each.fileName, [...(byFile.get(each.fileName) ?? []), each]);

  for (const file of files) {
    const tree = nativeNode<NativeAst.SourceFile>(file.file);
    const category = modules.sync.DiagnosticCategory.Error;
    const { kept, added } = mergeErrors(byFile.get(tree.fileName) ?? [], ownErrors(lowered, file));
    const own = added.map(({ code, message: text, span }) => {
      return { fileName: tree.fileName, code, category, text, ...placeIn(tree.text, span) };
    });
    byFile.set(tree.fileName, [...kept, ...own]);
  }
  return toSource(lowered, [...byFile.values()].flat());
}

export interface OwnError extends PluginError {
  /** The line of the `@ts-expect-error` or `@ts-ignore` that covers the error. */
  readonly directive: Span | undefined;
}

/** Our errors in one file, at their positions in its rewritten text. */
export function ownErrors(lowered: CheckableProgram, file: LoweredFile): OwnError[] {
  const tree = nativeNode<NativeAst.SourceFile>(file.file);
  return pluginErrors(lowered, file).map((error) => ({
    ...error,
    directive: directiveAbove(lowered.session.modules, tree, error.span.pos),
  }));
}

/** Which of the compiler's errors in a file and which of ours are reported, given each other. */
export function mergeErrors<T extends Span & { readonly code: unknown }>(
  found: readonly T[],
  own: readonly OwnError[],
): { kept: T[]; added: OwnError[] } {
  const starts = found.map(({ pos }) => pos);
  const errors = own.filter((each) => !isSuperseded(each, starts));
  const isUsed = ({ end }: Span): boolean =>
    errors.some(({ directive }) => directive && directive.pos < end && end <= directive.end);
  return {
    kept: found.filter((each) => each.code !== UNUSED_DIRECTIVE || !isUsed(each)),
    added: errors.filter(({ directive }) => !directive),
  };
}

/** A file that the compiler does not check has none of our errors either. */
function pluginErrors(lowered: CheckableProgram, file: LoweredFile): PluginError[] {
  const { modules } = lowered.session;
  const { checkJs, noCheck } = lowered.native.getCompilerOptions();
  const isJavaScript = /\.[cm]?jsx?$/.test(file.file.fileName);
  const isChecked = checkDirectiveOf(modules, file.file.text) ?? (isJavaScript ? checkJs : true);
  if (noCheck || isChecked === false) return [];
  const errors = diagnose(
    modules.ts,
    lowered.program.getChecker("recognition"),
    file,
    injectedArgumentsOf(lowered),
  );
  if (isChecked || errors.length === 0) return errors;
  const isLibrary = lowered.native.isSourceFileFromExternalLibrary(nativeNode(file.file));
  return isLibrary ? [] : errors.filter(appliesToUncheckedJs);
}

/** Maps diagnostics from the rewritten texts back to the source, and removes the duplicates that result. */
export function toSource(
  lowered: LoweredProgram,
  diagnostics: readonly Native.Diagnostic[],
): readonly Native.Diagnostic[] {
  const move = (diagnostic: Native.Diagnostic): Native.Diagnostic => {
    const rewritten = diagnostic.fileName && lowered.states.get(diagnostic.fileName)?.rewritten;
    const plain = rewritten && withoutSuggestion(diagnostic.code, diagnostic.text, rewritten);
    return {
      ...diagnostic,
      ...(rewritten && placeIn(rewritten.source, rewritten.sourceSpan(diagnostic))),
      messageChain: diagnostic.messageChain?.map(move),
      relatedInformation: diagnostic.relatedInformation?.map(move),
      ...(plain && { code: plain.code, text: plain.message, relatedInformation: undefined }),
    };
  };
  return lowered.session.modules.sync.sortAndDeduplicateDiagnostics(diagnostics.map(move));
}

type Place = Pick<Native.Diagnostic, "pos" | "end" | "startPosition" | "endPosition" | "sourceLines">;

/** The line index of the last file. Errors are grouped by file, so one is enough. */
let last: { readonly text: string; readonly lines: Lines } | undefined;

function placeIn(text: string, { pos, end }: Span): Place {
  if (last?.text !== text) last = { text, lines: new Lines(text) };
  const { lines } = last;
  const [startPosition, endPosition] = [lines.positionAt(pos), lines.positionAt(end)];
  const [first, final] = [startPosition.line, endPosition.line];
  // Of five lines or more, `--pretty` shows the first two and the last two.
  const shown = new Set(
    [first, first + 1, final - 1, final].filter((line) => first <= line && line <= final),
  );
  const sourceLines = [...shown].sort((a, b) => a - b).map((line) => ({ line, text: lines.textOf(line) }));
  return { pos, end, startPosition, endPosition, sourceLines };
}
