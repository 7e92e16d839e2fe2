// Every use of something that typescript.d.ts does not declare, and every write to a read-only field
// of the compiler, is in this file, or for tsserver in editor/internals.ts. Read both when a new
// TypeScript comes out.
import type TS from "typescript";
import type { Span } from "../../notation/code";

/** The `typescript` module of whoever loaded the plugin. */
export type Compiler = typeof TS;

type Writable<T> = { -readonly [K in keyof T]: T[K] };

interface InternalCompiler {
  createTypeChecker(program: TS.Program): TS.TypeChecker;
  /** Added by ts-patch: `createProgram` without the plugins. */
  originalCreateProgram?: Compiler["createProgram"];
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
  getUnionType(types: readonly TS.Type[]): TS.Type;
}

interface InternalSymbol extends TS.Symbol {
  links?: { mappedType?: TS.Type; syntheticOrigin?: TS.Symbol };
}

/** Options for a program whose output is never written, and so cannot overwrite an input. */
export const EMIT_IN_MEMORY: TS.CompilerOptions = { suppressOutputPathCheck: true };

/** The versions that hosts gave to files, where `stampVersion` has changed them. */
const ownVersions = new WeakMap<TS.SourceFile, string>();

const spareCheckers = new WeakMap<TS.Program, TS.TypeChecker>();
const edited = new WeakSet<TS.Program>();

/** Says that `program` is an editor's, whose checker is asked in no fixed order anyway. It needs no spare. */
export function forgoSpareChecker(program: TS.Program): void {
  edited.add(program);
}

/** A checker apart from the program's own, whose answers leave no trace in the build. */
export function spareCheckerOf(ts: Compiler, program: TS.Program): TS.TypeChecker {
  if (edited.has(program)) return program.getTypeChecker();
  if (!spareCheckers.has(program))
    spareCheckers.set(program, (ts as unknown as InternalCompiler).createTypeChecker(program));
  return spareCheckers.get(program)!;
}

export function createPlainProgram(ts: Compiler, options: TS.CreateProgramOptions): TS.Program {
  return ((ts as unknown as InternalCompiler).originalCreateProgram ?? ts.createProgram)(options);
}

/** The same program with some files exchanged. No source is read or parsed, and no import resolved, again. */
export function deriveProgram(
  ts: Compiler,
  program: TS.Program,
  host: TS.CompilerHost | undefined,
  exchanged: ReadonlyMap<TS.SourceFile, TS.SourceFile>,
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
      return exchanged.get(file) ?? file.redirectInfo?.unredirected ?? file;
    },
    getModuleResolutionCache: () => internal.getModuleResolutionCache(),
    resolveModuleNameLiterals: (literals, _name, _reference, _options, file) =>
      literals.map((literal) => resolution(program, file, literal) ?? { resolvedModule: undefined }),
  };
  // No `oldProgram`: reusing one skips the check that stops output from overwriting an input file.
  const derived = createPlainProgram(ts, {
    rootNames: program.getRootFileNames(),
    options: program.getCompilerOptions(),
    projectReferences: program.getProjectReferences(),
    configFileParsingDiagnostics: program.getConfigFileParsingDiagnostics(),
    // Inherited, not copied: `tsc -b` replaces methods of its host while it runs.
    host: Object.assign(Object.create(base) as TS.CompilerHost, overrides),
  });
  (derived as InternalProgram).structureIsReused = internal.structureIsReused;
  return derived;
}

function resolution(
  program: TS.Program,
  file: TS.SourceFile,
  literal: TS.StringLiteralLike,
): TS.ResolvedModuleWithFailedLookupLocations | undefined {
  const mode = program.getModeForUsageLocation(file, literal);
  return (program as InternalProgram).getResolvedModule(file, literal.text, mode);
}

export function importedFiles(program: TS.Program, file: TS.SourceFile): TS.SourceFile[] {
  const { imports = [], redirectInfo } = file as InternalFile;
  // A second copy of a package stands for the first, and has no imports of its own.
  if (redirectInfo) return [redirectInfo.redirectTarget];
  return imports.flatMap((literal) => {
    const name = resolution(program, file, literal)?.resolvedModule?.resolvedFileName;
    return (name === undefined ? undefined : program.getSourceFile(name)) ?? [];
  });
}

/**
 * A new, unbound tree of the same text. `revision` goes into the file's version, so that an incremental
 * build emits the file again when its text is the same but what is lowered in it is not.
 */
export function parseAgain(ts: Compiler, file: TS.SourceFile, revision: string): TS.SourceFile {
  const old = file as InternalFile;
  const { languageVersion, impliedNodeFormat, setExternalModuleIndicator, jsDocParsingMode } = old;
  const options = { languageVersion, impliedNodeFormat, setExternalModuleIndicator, jsDocParsingMode };
  const copy = ts.createSourceFile(old.fileName, old.text, options, false, old.scriptKind) as InternalFile;
  copy.scriptSnapshot = old.scriptSnapshot;
  // A language service takes any version but its own for an edit, and would rebuild on every request.
  const version = ownVersion(old);
  copy.version = version === undefined ? old.version : `${version}+${revision}`;
  return copy;
}

/** What a builder knows the text of a file by. Absent where no builder is at work. */
export function ownVersion(file: TS.SourceFile): string | undefined {
  const { version, scriptSnapshot } = file as InternalFile;
  return scriptSnapshot ? undefined : (ownVersions.get(file) ?? version);
}

/** Makes a builder check and emit `file` again whenever `stamp` changes. */
export function stampVersion(file: TS.SourceFile, stamp: string | undefined): void {
  const version = ownVersion(file);
  if (version === undefined) return;
  ownVersions.set(file, version);
  (file as InternalFile).version = stamp === undefined ? version : `${version}+${stamp}`;
}

/**
 * Adds to what the checker reports for a file. Every way of building asks the checker through this one
 * method, and applies `@ts-expect-error`, `noEmitOnError` and its caches afterwards.
 */
export function extendDiagnostics(
  checker: TS.TypeChecker,
  more: (file: TS.SourceFile, found: readonly TS.Diagnostic[]) => readonly TS.Diagnostic[],
): void {
  const internal = checker as InternalChecker;
  const { getDiagnostics } = internal;
  // An editor passes `region` for a quick look at the visible statements, and asks for the whole file next.
  internal.getDiagnostics = (file, token, region) => {
    const found = getDiagnostics(file, token, region);
    return [...found, ...(region ? [] : more(file, found))];
  };
}

/**
 * Adds to what a program reports for JavaScript whose checking is neither on nor off. There it passes on
 * only a fixed list of the checker's codes. Builders ask through one method, and all others through the other.
 */
export function extendPlainJsDiagnostics(
  ts: Compiler,
  program: TS.Program,
  more: (file: TS.SourceFile) => readonly TS.Diagnostic[],
): void {
  const { checkJs, noCheck } = program.getCompilerOptions();
  if (checkJs !== undefined || noCheck) return;
  const extra = (file: TS.SourceFile): readonly TS.Diagnostic[] => {
    const isPlain = file.flags & ts.NodeFlags.JavaScriptFile && !(file as InternalFile).checkJsDirective;
    return isPlain && !program.isSourceFileFromExternalLibrary(file) ? more(file) : [];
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

/** Whether `type` is the `any` that stands in after an error, which the compiler has reported already. */
export function isErrorType(type: TS.Type): boolean {
  const { intrinsicName } = type as { intrinsicName?: string };
  return intrinsicName === "error" || intrinsicName === "unresolved";
}

export function unite(checker: TS.TypeChecker, types: readonly TS.Type[]): TS.Type {
  return (checker as InternalChecker).getUnionType(types);
}

/** The parts of a union before they were flattened, such as `Status` and `null`, where it has named ones. */
export function unionAsWritten(type: TS.Type): readonly TS.Type[] {
  const { origin } = type as { origin?: TS.Type };
  return origin?.isUnion() ? origin.types : [];
}

/** The `{ [K in ...]: ... }` that made a type. */
export function mappedNodeOf(type: TS.Type): TS.MappedTypeNode | undefined {
  return (type as { declaration?: TS.MappedTypeNode }).declaration;
}

/** For a property of a mapped type: the mapping, and the property that it was made from. */
export function mappingOf(property: TS.Symbol): { node: TS.MappedTypeNode; origin?: TS.Symbol } | undefined {
  const { links } = property as InternalSymbol;
  const node = links?.mappedType && mappedNodeOf(links.mappedType);
  return node && { node, origin: links.syntheticOrigin };
}

/** The checker spells a key that is a symbol as `__@name@id`. */
export function isSymbolKeyed(property: TS.Symbol, name?: string): boolean {
  return (property.escapedName as string).startsWith(name === undefined ? "__@" : `__@${name}@`);
}

export function hasWellKnownSymbol(type: TS.Type, name: string): boolean {
  return type.getProperties().some((property) => isSymbolKeyed(property, name));
}

/**
 * Finished statements, which end in a semicolon, as one node. The printer writes a name as it is, whatever it
 * holds. Parsing generated code only to print it again would take an eighth of a build.
 */
export function verbatim({ factory }: Compiler, statements: string): TS.Statement {
  return factory.createExpressionStatement(factory.createIdentifier(statements.slice(0, -";".length)));
}

/** Makes a node from the factory pass for one that was parsed at `span`, in the same context as `like`. */
export function asParsed<T extends TS.Node>(ts: Compiler, node: T, span: Span, like: TS.Node): T {
  (node as Writable<TS.Node>).flags = like.flags & ts.NodeFlags.ContextFlags;
  return ts.setTextRange(node, span);
}

/** Sets fields of a node, without the parentheses that the factory would add. */
export function setFields<T extends TS.Node>(node: T, fields: Partial<T>): T {
  return Object.assign(node, fields);
}

/** Turns an unbound node into a call in place, so that whatever refers to it now refers to the call. */
export function becomeCall(node: TS.Expression, call: TS.CallExpression): void {
  const none = undefined;
  const former = { left: none, operatorToken: none, right: none, tag: none, template: none };
  Object.assign(node, former, { kind: call.kind, expression: call.expression, arguments: call.arguments });
}

/** A deep copy of an unbound node. With a `span`, every node of the copy lies there. */
export function copyUnbound<T extends TS.Node>(ts: Compiler, node: T, span?: Span): T {
  const children = new Map<unknown, unknown>();
  ts.forEachChild(
    node,
    (child) => void children.set(child, copyUnbound(ts, child, span)),
    (list) => {
      const items = list.map((child) => copyUnbound(ts, child, span));
      children.set(
        list,
        ts.setTextRange(ts.factory.createNodeArray(items, list.hasTrailingComma), span ?? list),
      );
    },
  );
  const copy = Object.create(Object.getPrototypeOf(node) as object) as Record<string, unknown>;
  for (const [key, value] of Object.entries(node)) copy[key] = children.get(value) ?? value;
  return ts.setTextRange(copy as unknown as T, span ?? node);
}
