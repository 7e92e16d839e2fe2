// Every use of something in tsserver that typescript.d.ts does not declare is in this file.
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

/** The members of a program that read expressions by themselves, and not only through its checker. */
export const PROGRAM_READERS = ["getDeclarationDiagnostics", "emit"];

/** The member of a checker that only calls back into the language service. */
export const CHECKER_CALLBACK = "runWithCancellationToken";

/** The member of a checker that hands out more of its functions. */
export const CHECKER_RESOLVER = "getEmitResolver";

/** The member of a language service that checks the visible part of a long file first. */
export const REGION_DIAGNOSTICS = "getRegionSemanticDiagnostics";

/**
 * Has the project's programs take `exchange(file)` for each file. The registry that projects share keeps the
 * file itself, and goes on updating it.
 */
export function exchangeFiles(
  project: TS.server.Project,
  exchange: (file: TS.SourceFile) => TS.SourceFile,
): void {
  const internal = project as unknown as InternalProject;
  const setCompilerHost = internal.setCompilerHost?.bind(project);
  if (!setCompilerHost) throw new Error("This version of tsserver does not show its compiler host.");

  function exchanged(file: InternalFile | undefined): TS.SourceFile | undefined {
    if (!file) return undefined;
    // After edits that cancel out, the registry gives the same tree a new version.
    return Object.assign(exchange(file), { version: file.version, scriptSnapshot: file.scriptSnapshot });
  }
  internal.setCompilerHost = (host) => {
    const byName = host.getSourceFile.bind(host);
    const byPath = host.getSourceFileByPath?.bind(host);
    host.getSourceFile = (...args) => exchanged(byName(...args));
    if (byPath) host.getSourceFileByPath = (...args) => exchanged(byPath(...args));
    setCompilerHost(Object.assign(host, { [EDITOR_HOST]: true }));
  };
}

/** Makes a new program though no text has changed. All else of the old one is reused. */
export function rebuild(project: TS.server.Project): void {
  const internal = project as unknown as InternalProject;
  const original = internal.hasChangedAutomaticTypeDirectiveNames;
  const restore = (): void => void (internal.hasChangedAutomaticTypeDirectiveNames = original);
  // The test for being up to date asks first. A second yes would have the imports resolved again.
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

/** Gives `node` a field whose value is `written` or its present one, as `isLowered` says at each use. */
export function splitField(node: TS.Node, key: string, written: unknown, isLowered: () => boolean): void {
  let lowered: unknown = Reflect.get(node, key);
  Object.defineProperty(node, key, {
    enumerable: true,
    get: () => (isLowered() ? lowered : written),
    set(value: unknown) {
      if (isLowered()) lowered = value;
      else written = value;
    },
  });
}

/** Has the checker give `signatureOf(node)`, where there is one, as the signature that `node` calls. */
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
