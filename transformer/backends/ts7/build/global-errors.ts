// Errors that belong to no file: a global type that the checker needs is missing.
import type { LoweredProgram } from "../lowered-program";
import type { Native } from "../native";

/** The checker looks these up before it starts. It looks up the others when some code needs them. */
const BASIC_TYPE =
  /'(?:Array|Boolean|CallableFunction|Function|IArguments|NewableFunction|Number|Object|RegExp|String)'/;

/** `import source` or `import.source`, or a comment that may hide either. */
const SOURCE_IMPORT = /\bimport[\s.]*(?:source\b|\/[/*])/;

/**
 * To find these errors the API checks every file of the program. Where only `names` are to be checked, that is
 * avoided if they can need no type that is missing: ES2018 has every one but those for `using` and for
 * source phase imports. The type of such an import may be looked up from another file, so all are searched.
 * Compare this list with the checker's global types whenever TypeScript gains syntax.
 */
export function globalErrors(
  { native, sources }: LoweredProgram,
  names: readonly string[] | undefined,
): readonly Native.Diagnostic[] {
  const hasLibrary = (name: string): boolean =>
    sources.files.some((file) => file.endsWith(`/lib.${name}.d.ts`));
  const mayDispose = (name: string): boolean => /\busing\b/.test(sources.trees.get(name)?.text ?? "");
  const isComplete =
    names !== undefined &&
    hasLibrary("es2018") &&
    (hasLibrary("esnext.disposable") || !names.some(mayDispose)) &&
    (hasLibrary("esnext.modulesource") ||
      ![...sources.trees.values()].some(({ text }) => SOURCE_IMPORT.test(text)));
  return isComplete ? [] : native.getGlobalDiagnostics();
}

/** After such an error tsc checks no file. */
export function isAboutBasicType({ text }: Native.Diagnostic): boolean {
  return BASIC_TYPE.test(text);
}
