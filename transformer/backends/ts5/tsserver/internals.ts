// All uses of tsserver APIs that typescript.d.ts does not declare.
import type TS from "typescript";
import { EDITOR_HOST } from "../transform-program";
import type { TypeScript } from "../typescript";

interface InternalCompiler {
  bindSourceFile(file: TS.SourceFile, options: TS.CompilerOptions): void;
}

interface InternalProject {
  setCompilerHost?: (host: TS.CompilerHost) => void;
  hasChangedAutomaticTypeDirectiveNames: () => boolean;
  markAsDirty(): void;
}

interface InternalFile extends TS.SourceFile {
  version?: string;
  scriptSnapshot?: TS.IScriptSnapshot;
}

type Resolve = (node: TS.Node, candidates?: TS.Signature[], ...rest: unknown[]) => TS.Signature | undefined;

/** Methods of a program that read expressions directly, as well as through its checker. */
export const AST_READING_METHODS = ["getDeclarationDiagnostics", "emit"];

/** The checker method that only calls back into the language service. */
export const CHECKER_CALLBACK = "runWithCancellationToken";

/** The checker method that returns an object with further checker functions. */
export const CHECKER_RESOLVER = "getEmitResolver";

/** The language service method that checks the visible part of a long file first. */
export const REGION_DIAGNOSTICS = "getRegionSemanticDiagnostics";

const PLUGIN_ENABLED = Symbol.for("weft-http/editor project");

/**
 * Marks the project as using the plugin, and returns false if it was already marked. tsserver enables a project's
 * plugins again whenever its tsconfig.json changes.
 */
export function markPluginEnabled(project: TS.server.Project): boolean {
  if (PLUGIN_ENABLED in project) return false;
  Object.assign(project, { [PLUGIN_ENABLED]: true });
  return true;
}

/**
 * Makes the project's programs use the callback's result in place of each source file. The document registry, which
 * projects share, keeps the original file and continues to update it.
 */
export function replaceSourceFiles(
  project: TS.server.Project,
  replace: (file: TS.SourceFile) => TS.SourceFile,
): void {
  const internal = project as unknown as InternalProject;
  const setCompilerHost = internal.setCompilerHost?.bind(project);
  if (!setCompilerHost) throw new Error("This version of tsserver does not show its compiler host.");

  function replaced(file: InternalFile | undefined): TS.SourceFile | undefined {
    if (!file) return undefined;
    // After edits that cancel out, the registry keeps the same AST but gives it a new version.
    return Object.assign(replace(file), { version: file.version, scriptSnapshot: file.scriptSnapshot });
  }
  internal.setCompilerHost = (host) => {
    const byName = host.getSourceFile.bind(host);
    const byPath = host.getSourceFileByPath?.bind(host);
    host.getSourceFile = (...args) => replaced(byName(...args));
    if (byPath) host.getSourceFileByPath = (...args) => replaced(byPath(...args));
    setCompilerHost(Object.assign(host, { [EDITOR_HOST]: true }));
  };
}

/** Forces a new program although no text has changed. Everything else is reused from the old program. */
export function rebuild(project: TS.server.Project): void {
  const internal = project as unknown as InternalProject;
  const original = internal.hasChangedAutomaticTypeDirectiveNames;
  const restore = (): void => void (internal.hasChangedAutomaticTypeDirectiveNames = original);
  // Return true only to the first caller, the up-to-date check. A second true would make TypeScript resolve the
  // imports again.
  internal.hasChangedAutomaticTypeDirectiveNames = () => {
    restore();
    return true;
  };
  try {
    internal.markAsDirty();
    project.updateGraph();
  } finally {
    restore();
  }
}

export function bind(ts: TypeScript, file: TS.SourceFile, options: TS.CompilerOptions): void {
  (ts as unknown as InternalCompiler).bindSourceFile(file, options);
}

/**
 * Replaces a field with an accessor that holds two values: the current one for the lowered view, and the given one
 * for the source view.
 */
export function defineViewField(
  node: TS.Node,
  key: string,
  sourceValue: unknown,
  isLoweredView: () => boolean,
): void {
  let loweredValue: unknown = Reflect.get(node, key);
  Object.defineProperty(node, key, {
    enumerable: true,
    get: () => (isLoweredView() ? loweredValue : sourceValue),
    set(value: unknown) {
      if (isLoweredView()) loweredValue = value;
      else sourceValue = value;
    },
  });
}

/** Makes the checker return `signatureOf(node)`, when it is defined, as the resolved signature of `node`. */
export function overrideSignatures(
  checker: TS.TypeChecker,
  signatureOf: (node: TS.Node) => TS.Signature | undefined,
): void {
  const internal = checker as unknown as Record<
    "getResolvedSignature" | "getResolvedSignatureForSignatureHelp",
    Resolve
  >;
  for (const name of ["getResolvedSignature", "getResolvedSignatureForSignatureHelp"] as const) {
    const resolve = internal[name];
    internal[name] = (node, candidates, ...rest) => {
      const signature = signatureOf(node);
      if (!signature) return resolve(node, candidates, ...rest);
      candidates?.push(signature);
      return signature;
    };
  }
}
