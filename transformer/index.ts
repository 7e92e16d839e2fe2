import type TS from "typescript";
import { withReplies } from "./backends/plugin-entry";
import { missingTransformProgram } from "./backends/ts5/diagnostics";
import { createEmitTransformer, loadCompiler } from "./backends/ts5/emit-only";
import { transformProgram } from "./backends/ts5/transform-program";
import { addTypeDependencies, type LoaderContext } from "./hosts/runners/webpack";

interface Extras {
  /** The `typescript` module that created the program. */
  readonly ts: typeof TS;
  /** Passed by ts-patch when the plugin's entry does not have `"transformProgram": true`. */
  readonly addDiagnostic?: (diagnostic: TS.Diagnostic) => unknown;
}

/**
 * Returns a program in which filter operators and `route` and `chain` templates are replaced by calls. Check and emit
 * the returned program. ts-patch uses this form when the plugin's entry has `"transformProgram": true`.
 *
 * @example weft(ts.createProgram(files, options, host), host, {}, { ts }).emit()
 */
function weft(
  program: TS.Program,
  host: TS.CompilerHost | undefined,
  config: object,
  extras: Extras,
): TS.Program;
/**
 * Returns a `before` transformer that emits the same JavaScript. `program` is not changed, so its types and
 * diagnostics are those of the original source. The transformer throws on an error such as a malformed template.
 *
 * @example program.emit(undefined, undefined, undefined, false, { before: [weft(program)] })
 */
function weft(program: TS.Program, config?: object, extras?: Extras): TS.TransformerFactory<TS.SourceFile>;
function weft(
  this: unknown,
  program: TS.Program | string,
  second?: object,
  third?: object,
  fourth?: Extras,
): TS.Program | TS.TransformerFactory<TS.SourceFile> | undefined {
  // The function is also a webpack loader, which is called with the module's source text.
  if (typeof program === "string") {
    const context = this as LoaderContext;
    addTypeDependencies(context);
    context.callback(null, program, second, third);
    return undefined;
  }
  const { plugins } = program.getCompilerOptions();
  if (fourth)
    return transformProgram(
      fourth.ts,
      program,
      second as TS.CompilerHost | undefined,
      withReplies(third ?? {}, plugins),
    );

  const options = withReplies(second ?? {}, plugins);
  const extras = third as Partial<Extras> | undefined;
  const ts = extras?.ts ?? loadCompiler(program);
  const addDiagnostic = extras?.addDiagnostic;
  if (!addDiagnostic) return createEmitTransformer(ts, program, options);
  addDiagnostic(missingTransformProgram(ts));
  return createEmitTransformer(ts, program, options, (errors) =>
    errors.forEach((error) => addDiagnostic(error)),
  );
}

// Type dependencies are registered twice: in `pitch`, before ts-loader runs, because ts-loader may throw; and in the
// loader function, after it, because it may clear all dependencies. Only webpack calls `pitch`, so it is left out of
// the public type.
Object.assign(weft, {
  pitch(this: LoaderContext): void {
    addTypeDependencies(this);
  },
});

// In Node, a default import receives `module.exports`, which is the function. Code compiled to CommonJS reads the
// `default` property instead.
weft.default = weft;
export = weft;
