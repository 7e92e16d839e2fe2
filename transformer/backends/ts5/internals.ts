// Uses members of programs, files and checkers that typescript.d.ts does not declare. So do checker.ts,
// ast-internals.ts and tsserver/internals.ts. Review all four for each new TypeScript release.
import type TS from "typescript";
import type { TypeScript } from "./typescript";

interface InternalCompiler {
  createTypeChecker(program: TS.Program): TS.TypeChecker;
  /** Added by ts-patch: `createProgram` without the plugins. */
  originalCreateProgram?: TypeScript["createProgram"];
}

interface InternalFile extends TS.SourceFile {
  version?: string;
  scriptSnapshot?: TS.IScriptSnapshot;
  scriptKind: TS.ScriptKind;
  jsDocParsingMode?: TS.JSDocParsingMode;
  setExternalModuleIndicator?: (file: TS.SourceFile) => void;
  imports?: readonly TS.StringLiteralLike[];
  checkJsDirective?: object;
  redirectInfo?: { unredirected: TS.SourceFile; redirectTarget: TS.SourceFile };
}

interface InternalProgram
  extends TS.Program, Required<Pick<TS.ModuleResolutionHost, "fileExists" | "readFile">> {
  structureIsReused: number;
  getBindAndCheckDiagnostics: (file: TS.SourceFile, ...rest: unknown[]) => readonly TS.Diagnostic[];
  getSemanticDiagnostics: (file?: TS.SourceFile, ...rest: unknown[]) => readonly TS.Diagnostic[];
  getModuleResolutionCache(): TS.ModuleResolutionCache | undefined;
  getResolvedModule(
    file: TS.SourceFile,
    name: string,
    mode: TS.ResolutionMode,
  ): TS.ResolvedModuleWithFailedLookupLocations | undefined;
}

interface InternalChecker extends TS.TypeChecker {
  getDiagnostics: (file: TS.SourceFile, ...rest: unknown[]) => readonly TS.Diagnostic[];
}

/** Options for a program whose output is never written, and so cannot overwrite an input. */
export const EMIT_IN_MEMORY: TS.CompilerOptions = { suppressOutputPathCheck: true };

/** The version that the host gave to each file, before a suffix was added. */
const hostVersions = new WeakMap<TS.SourceFile, string>();

const secondaryCheckers = new WeakMap<TS.Program, TS.TypeChecker>();
const singleCheckerPrograms = new WeakSet<TS.Program>();

/** Makes `program` use its own checker for all queries. For editors, where the order of queries varies anyway. */
export function disableSecondaryChecker(program: TS.Program): void {
  singleCheckerPrograms.add(program);
}

/** A second checker for the program. Queries to it cannot affect the build's diagnostics or output. */
export function secondaryCheckerOf(ts: TypeScript, program: TS.Program): TS.TypeChecker {
  if (singleCheckerPrograms.has(program)) return program.getTypeChecker();
  if (!secondaryCheckers.has(program))
    secondaryCheckers.set(program, (ts as unknown as InternalCompiler).createTypeChecker(program));
  return secondaryCheckers.get(program)!;
}

export function createPlainProgram(ts: TypeScript, options: TS.CreateProgramOptions): TS.Program {
  return ((ts as unknown as InternalCompiler).originalCreateProgram ?? ts.createProgram)(options);
}

/**
 * Creates a copy of the program with some files replaced. It does not read or parse sources, or resolve imports,
 * again.
 */
export function deriveProgram(
  ts: TypeScript,
  program: TS.Program,
  host: TS.CompilerHost | undefined,
  replaced: ReadonlyMap<TS.SourceFile, TS.SourceFile>,
): TS.Program {
  const internal = program as InternalProgram;
  const base = host ?? {
    ...ts.createCompilerHost(program.getCompilerOptions()),
    getCurrentDirectory: () => program.getCurrentDirectory(),
    fileExists: (name) => internal.fileExists(name),
    readFile: (name) => internal.readFile(name),
  };
  const overrides: Partial<TS.CompilerHost> = {
    getSourceFile(name, ...rest) {
      const file = program.getSourceFile(name) as InternalFile | undefined;
      if (!file) return base.getSourceFile(name, ...rest);
      return replaced.get(file) ?? file.redirectInfo?.unredirected ?? file;
    },
    getModuleResolutionCache: () => internal.getModuleResolutionCache(),
    resolveModuleNameLiterals: (literals, _name, _reference, _options, file) =>
      literals.map((literal) => resolvedModuleOf(program, file, literal) ?? { resolvedModule: undefined }),
  };
  // No `oldProgram`: reusing one skips the check that stops output from overwriting an input file.
  const derived = createPlainProgram(ts, {
    rootNames: program.getRootFileNames(),
    options: program.getCompilerOptions(),
    projectReferences: program.getProjectReferences(),
    configFileParsingDiagnostics: program.getConfigFileParsingDiagnostics(),
    // Inherit from the host instead of copying it, because `tsc -b` replaces its methods while it runs.
    host: Object.assign(Object.create(base) as TS.CompilerHost, overrides),
  });
  (derived as InternalProgram).structureIsReused = internal.structureIsReused;
  return derived;
}

function resolvedModuleOf(
  program: TS.Program,
  file: TS.SourceFile,
  literal: TS.StringLiteralLike,
): TS.ResolvedModuleWithFailedLookupLocations | undefined {
  const mode = program.getModeForUsageLocation(file, literal);
  return (program as InternalProgram).getResolvedModule(file, literal.text, mode);
}

export function importedFiles(program: TS.Program, file: TS.SourceFile): TS.SourceFile[] {
  const { imports = [], redirectInfo } = file as InternalFile;
  // A duplicate copy of a package redirects to the first copy, and has no imports of its own.
  if (redirectInfo) return [redirectInfo.redirectTarget];
  return imports.flatMap((literal) => {
    const name = resolvedModuleOf(program, file, literal)?.resolvedModule?.resolvedFileName;
    return (name === undefined ? undefined : program.getSourceFile(name)) ?? [];
  });
}

/**
 * Parses the file's text into a new, unbound AST. `revision` is added to the file's version, so that an incremental
 * build emits the file again when its text is unchanged but different candidates are lowered.
 */
export function reparse(ts: TypeScript, file: TS.SourceFile, revision: string): TS.SourceFile {
  const old = file as InternalFile;
  const { languageVersion, impliedNodeFormat, setExternalModuleIndicator, jsDocParsingMode } = old;
  const options = { languageVersion, impliedNodeFormat, setExternalModuleIndicator, jsDocParsingMode };
  const copy = ts.createSourceFile(old.fileName, old.text, options, false, old.scriptKind) as InternalFile;
  copy.scriptSnapshot = old.scriptSnapshot;
  // A language service treats any version but its own as an edit, and would rebuild on every request.
  const version = hostVersion(old);
  copy.version = version === undefined ? old.version : `${version}+${revision}`;
  return copy;
}

/** The version that the host gave to the file, without a suffix. Undefined outside an incremental or watch build. */
export function hostVersion(file: TS.SourceFile): string | undefined {
  const { version, scriptSnapshot } = file as InternalFile;
  return scriptSnapshot ? undefined : (hostVersions.get(file) ?? version);
}

/** Sets or removes the suffix of the file's version. A builder checks and emits the file again when it changes. */
export function setVersionSuffix(file: TS.SourceFile, suffix: string | undefined): void {
  const version = hostVersion(file);
  if (version === undefined) return;
  hostVersions.set(file, version);
  (file as InternalFile).version = suffix === undefined ? version : `${version}+${suffix}`;
}

/**
 * Adds to the checker's diagnostics for a file. Every build mode gets them through this one method, and applies
 * `@ts-expect-error`, `noEmitOnError` and caching afterwards.
 */
export function extendDiagnostics(
  checker: TS.TypeChecker,
  getExtra: (file: TS.SourceFile, found: readonly TS.Diagnostic[]) => readonly TS.Diagnostic[],
): void {
  const internal = checker as InternalChecker;
  const { getDiagnostics } = internal;
  // An editor passes `region` to check the visible statements first, and then requests the whole file.
  internal.getDiagnostics = (file, token, region) => {
    const found = getDiagnostics(file, token, region);
    return [...found, ...(region ? [] : getExtra(file, found))];
  };
}

/**
 * Adds diagnostics for JavaScript files in which checking is neither enabled nor disabled. For those, the program
 * drops all but a fixed list of the checker's codes. Builders call `getBindAndCheckDiagnostics`, and other callers
 * `getSemanticDiagnostics`, so both are patched.
 */
export function extendPlainJsDiagnostics(
  ts: TypeScript,
  program: TS.Program,
  getExtra: (file: TS.SourceFile) => readonly TS.Diagnostic[],
): void {
  const { checkJs, noCheck } = program.getCompilerOptions();
  if (checkJs !== undefined || noCheck) return;
  const extra = (file: TS.SourceFile): readonly TS.Diagnostic[] => {
    const isPlain = file.flags & ts.NodeFlags.JavaScriptFile && !(file as InternalFile).checkJsDirective;
    return isPlain && !program.isSourceFileFromExternalLibrary(file) ? getExtra(file) : [];
  };
  const internal = program as InternalProgram;
  const { getBindAndCheckDiagnostics, getSemanticDiagnostics } = internal;
  internal.getBindAndCheckDiagnostics = (file, ...rest) => [
    ...getBindAndCheckDiagnostics(file, ...rest),
    ...extra(file),
  ];
  internal.getSemanticDiagnostics = (file, ...rest) => [
    ...getSemanticDiagnostics(file, ...rest),
    ...(file ? [file] : program.getSourceFiles()).flatMap(extra),
  ];
}
