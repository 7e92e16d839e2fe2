import type TS from "typescript";
import { missingTransformProgram } from "./backends/ts5/diagnostics";
import { createEmitTransformer, loadCompiler } from "./backends/ts5/emit-only";
import { transformProgram } from "./backends/ts5/transform-program";
import type { Options } from "./codegen/injected-arguments";
import { addTypeDependencies, type LoaderContext } from "./hosts/runners/webpack";

interface Extras {
  /** The compiler that made the program. */
  readonly ts: typeof TS;
  /** Passed by ts-patch to an ordinary transformer. */
  readonly addDiagnostic?: (diagnostic: TS.Diagnostic) => unknown;
}

/**
 * Gives a program in which operators on filters, and `route` templates, are calls. Check and emit that one.
 * This is how ts-patch calls the plugin when its entry has `"transformProgram": true`.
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
 * Gives a `before` transformer that emits the same JavaScript. The types and errors of `program` itself
 * stay those of the code as written. The transformer throws on a mistake such as a malformed template.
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
  // webpack calls a loader with a module's text.
  if (typeof program === "string") {
    const context = this as LoaderContext;
    addTypeDependencies(context);
    context.callback(null, program, second, third);
    return undefined;
  }
  if (fourth) return transformProgram(fourth.ts, program, second as TS.CompilerHost | undefined, third ?? {});

  const options: Options = second ?? {};
  const extras = third as Partial<Extras> | undefined;
  const ts = extras?.ts ?? loadCompiler(program);
  const addDiagnostic = extras?.addDiagnostic;
  if (!addDiagnostic) return createEmitTransformer(ts, program, options);
  addDiagnostic(missingTransformProgram(ts));
  return createEmitTransformer(ts, program, options, (errors) =>
    errors.forEach((error) => addDiagnostic(error)),
  );
}

// webpack calls this before ts-loader, which may throw, and the function itself after it, since it may clear all
// dependencies. It is left out of the type: only webpack has a use for it.
Object.assign(weft, {
  pitch(this: LoaderContext): void {
    addTypeDependencies(this);
  },
});

// The module is the function, which is what Node gives to a default import. Code that was compiled to
// CommonJS looks for `default` instead.
weft.default = weft;
export = weft;
