// Emits a lowered program into memory. Declarations come from the text that was checked. JavaScript comes from a
// second text, which also has the injected arguments, and which need not type-check.
import type { RewrittenText } from "../../rewrite/edits";
import { rewriteForEmit, type EmitText } from "../../rewrite/emit-text";
import { remapInlineSourceMap, remapSourceMap } from "../../rewrite/source-map";
import { toSource } from "./diagnostics";
import { isolatedEmitSettings } from "./isolated-emit";
import { injectedArgumentsOf, prepareFiles, type LoweredProgram } from "./lowered-program";
import type { Native } from "./native";

export interface OutputFile {
  readonly path: string;
  readonly text: string;
  /** The name of the source file. */
  readonly source: string | undefined;
}

export interface Emitted {
  readonly files: readonly OutputFile[];
  readonly diagnostics: readonly Native.Diagnostic[];
  /** The names of the source files that the transformer has changed. */
  readonly changed: ReadonlySet<string>;
}

/** Ignores `noEmit` and `noEmitOnError`. A file that has no output, such as a library's, is skipped. */
export function emitJavaScript(lowered: LoweredProgram, names: readonly string[]): Emitted {
  const { ts, fs } = lowered.session.modules;
  const files = prepareFiles(lowered, names);
  const injected = injectedArgumentsOf(lowered);
  const texts = new Map<string, EmitText>();
  for (const file of files) {
    const { fileName } = file.file;
    const text = rewriteForEmit(ts, lowered.states.get(fileName)!.scanned, file.choice, injected.of(file));
    if (text) texts.set(fileName, text);
  }

  const fileSystem = fs.createFileSystemLayer(
    [...texts].map(([name, { rewritten }]) => [name, rewritten.text]),
  );
  const snapshot =
    texts.size > 0
      ? lowered.snapshot.update({
          fileSystem,
          reconfigurePrograms: isolatedEmitSettings(lowered, names),
          ensurePrograms: true,
        })
      : undefined;
  try {
    const program = snapshot?.getProgram(lowered.native.id) ?? lowered.native;
    const { outputFiles, diagnostics } = program.getJavaScriptEmit(names);
    const outputs = outputsOf(outputFiles, (name) => texts.get(name)?.rewritten).map((file) => {
      const appendix =
        file.source === undefined || file.path.endsWith(".map") ? "" : texts.get(file.source)?.appendix;
      return appendix ? { ...file, text: append(file.text, appendix) } : file;
    });
    return { files: outputs, diagnostics, changed: new Set(texts.keys()) };
  } finally {
    snapshot?.dispose();
  }
}

export function emitDeclarations(
  lowered: LoweredProgram,
  names: readonly string[],
): Omit<Emitted, "changed"> {
  const { outputFiles, diagnostics } = lowered.native.getDeclarationEmit(names);
  const files = outputsOf(outputFiles, (name) => lowered.states.get(name)?.rewritten);
  return { files, diagnostics: toSource(lowered, diagnostics) };
}

/** Lists the outputs, with each source map remapped to the text that the user wrote. */
function outputsOf(
  files: Native.EmitOutput["outputFiles"],
  rewrittenOf: (name: string) => RewrittenText | undefined,
): OutputFile[] {
  return [...files].map(([path, { text, sourceFileName: source }]) => {
    const rewritten = source && rewrittenOf(source);
    if (!rewritten) return { path, text, source };
    return {
      path,
      source,
      text: (path.endsWith(".map") ? remapSourceMap : remapInlineSourceMap)(text, rewritten),
    };
  });
}

/** Generated functions need no compiling and no source map, so they go straight into the output. */
function append(code: string, appendix: string): string {
  const comment = code.lastIndexOf("\n//# sourceMappingURL=") + 1;
  const at = comment > 0 && !code.slice(comment).trimEnd().includes("\n") ? comment : code.length;
  const isCrLf = code.slice(0, at).endsWith("\r\n");
  return code.slice(0, at) + (isCrLf ? appendix.replaceAll("\n", "\r\n") : appendix) + code.slice(at);
}
