// Checks and emits the files of one lowered program on demand, and caches the results. Each emit makes the
// compiler build another program, so a file is processed together with the files that it imports, which the runner
// is about to ask for.
import type * as Ast from "../../../compiler/ast";
import type { Checker } from "../../../compiler/checker";
import type { Compiler } from "../../../compiler/syntax";
import type { Span } from "../../../notation/code";
import type { CheckedProgram } from "../../runner/fatal-errors";
import { isSource } from "../../runner/files";
import type { Output } from "../../runner/output";
import { semanticDiagnostics, syntacticDiagnostics } from "../diagnostics";
import { emitJavaScript } from "../emit";
import type { LoweredProgram } from "../lowered-program";
import type { Native } from "../native";
import { syntaxTree } from "../sources";
import type { Dependencies } from "./dependencies";

export class Compilation implements CheckedProgram<string, Native.Diagnostic> {
  readonly ts: Compiler;
  readonly checker: Checker;
  private readonly syntactic = new Map<string, readonly Native.Diagnostic[]>();
  private readonly semantic = new Map<string, Native.Diagnostic[]>();
  private readonly outputs = new Map<string, Output>();

  constructor(
    private readonly lowered: LoweredProgram,
    private readonly dependencies: Dependencies,
  ) {
    this.ts = lowered.session.modules.ts;
    this.checker = lowered.program.getChecker("recognition");
  }

  treeOf(name: string): Ast.SourceFile {
    return syntaxTree(this.lowered.native.getSourceFile(name)!);
  }

  visibleFrom(name: string): string[] {
    return this.dependencies.visibleFrom(name);
  }

  syntacticDiagnostics(name: string): readonly Native.Diagnostic[] {
    const diagnostics = this.syntactic.get(name) ?? syntacticDiagnostics(this.lowered, [name]);
    this.syntactic.set(name, diagnostics);
    return diagnostics;
  }

  semanticDiagnostics(name: string): readonly Native.Diagnostic[] {
    if (!this.semantic.has(name)) {
      const names = this.batchFor(name, this.semantic);
      const diagnostics = semanticDiagnostics(this.lowered, names);
      for (const each of names) this.semantic.set(each, []);
      for (const each of diagnostics) this.semantic.get(each.fileName ?? name)?.push(each);
    }
    return this.semantic.get(name) ?? [];
  }

  /** Diagnostics are positioned in the written text, and trees in the rewritten text. */
  startsIn(name: string, diagnostic: Native.Diagnostic, span: Span): boolean {
    const { pos, end } = this.lowered.states.get(name)?.rewritten?.sourceSpan(span) ?? span;
    return pos <= diagnostic.pos && diagnostic.pos < end;
  }

  outputOf(name: string): Output {
    if (!this.outputs.has(name)) this.emit(this.batchFor(name, this.outputs).filter(isSource));
    // In a batch, `a.ts` and `a.tsx` have the same output path, and one replaces the other.
    if (this.outputs.get(name)?.code === undefined) this.emit([name]);
    return this.outputs.get(name)!;
  }

  private emit(names: readonly string[]): void {
    const { files, changed } = emitJavaScript(this.lowered, names);
    for (const name of names) this.outputs.set(name, { isChanged: changed.has(name) });
    for (const { path, text, source } of files) {
      const output = source === undefined ? undefined : this.outputs.get(source);
      if (output) output[path.endsWith(".map") ? "map" : "code"] = text;
    }
  }

  /** `name`, and the files visible from it that have no result yet and no syntax errors. */
  private batchFor(name: string, results: ReadonlyMap<string, unknown>): string[] {
    return this.visibleFrom(name).filter(
      (each) => each === name || (!results.has(each) && this.syntacticDiagnostics(each).length === 0),
    );
  }
}
