// The files of a program as they are written, and the imports between them.
import { readFileSync } from "node:fs";
import { importersOf, affectsGlobalScope, type ImportGraph } from "../../analyze/import-graph";
import { MARKER_PREFIX } from "../../analyze/recognize";
import type * as Ast from "../../compiler/ast";
import type { Native, NativeAst } from "./native";
import type { Session } from "./session";

const NOT_CODE = /\.(?:d\.(?:[^/]+\.)?[cm]?ts|json)$/;
/** Declarations that are known to have no filter and no `const enum`, and are large, so they are not read. */
const STANDARD = /\/(?:@types\/node|undici-types)\/|\/typescript[^/]*\/lib\/lib\.[\w.]*d\.ts$|^bundled:/;
/** `const` before `enum`, or before a comment that may hide it. */
const CONST_ENUM = /\bconst[^\w$]+enum\b|\bconst\s*\/[/*]/;

export function syntaxTree(file: NativeAst.SourceFile): Ast.SourceFile {
  return file as object as Ast.SourceFile;
}

/** Fetching a tree from the compiler's process is costly, so declaration files are in the graph with no imports. */
export class Sources implements ImportGraph<string> {
  /** The names of all the program's files. */
  readonly files: readonly string[];
  /** The trees of the files that hold code, by name. */
  readonly trees = new Map<string, Ast.SourceFile>();
  private readonly imports = new Map<string, string[]>();
  private hasConstEnum: boolean | undefined;

  constructor(
    private readonly session: Session,
    readonly program: Native.Program,
  ) {
    this.files = program.getSourceFileNames();
    const files = this.files.flatMap((name) =>
      NOT_CODE.test(name) ? [] : (program.getSourceFile(name) ?? []),
    );
    const specifiers = files.flatMap((file) => [...file.imports] as NativeAst.StringLiteralLikeNode[]);
    for (const file of files) {
      this.trees.set(file.fileName, syntaxTree(file));
      this.imports.set(file.fileName, []);
    }
    const resolved = session.api.batch(
      ...specifiers.map((specifier) => program.getResolvedModuleFromModuleSpecifier.gen(specifier)),
    );
    specifiers.forEach((specifier, index) => {
      const name = resolved[index]?.resolvedFileName;
      if (name !== undefined) this.imports.get(specifier.getSourceFile().fileName)?.push(name);
    });
  }

  importsOf(name: string): readonly string[] {
    return this.imports.get(name) ?? [];
  }

  /** Whether a file with code can add to types that do not import it. */
  affectsGlobalScope(name: string): boolean {
    const tree = this.trees.get(name);
    return tree !== undefined && affectsGlobalScope(this.session.modules.ts, tree);
  }

  mayHaveConstEnum(): boolean {
    return (this.hasConstEnum ??= this.files.some((name) =>
      CONST_ENUM.test(this.textOf(name) ?? "const enum"),
    ));
  }

  /** The files that import the framework, however indirectly, and those in which some value may be a filter. */
  findUsers(): { importers: ReadonlySet<string>; users: readonly string[] } {
    const mentions = new Map<string, string>();
    for (const name of this.files) {
      // A file that cannot be read is taken to mention the framework, which only costs time.
      const text = this.textOf(name) ?? "weft";
      if (text.includes(this.trees.has(name) ? MARKER_PREFIX : "weft")) mentions.set(name, text);
    }
    const marked = [...mentions].flatMap(([name, text]) => (text.includes(MARKER_PREFIX) ? [name] : []));
    const packages = [...new Set(marked.flatMap((name) => /^.*\/dist\/runtime\//.exec(name)?.[0] ?? []))];
    const isOurs = (name: string): boolean => packages.some((folder) => name.startsWith(folder));
    const importers = importersOf(this, [...this.files.filter(isOurs), ...mentions.keys()]);
    // Other declarations that mention the framework may be reached by imports that the graph does not have.
    const isEverywhere =
      [...mentions.keys()].some((name) => !isOurs(name) && !this.trees.has(name)) ||
      [...importers].some((name) => this.affectsGlobalScope(name));
    return { importers, users: [...this.trees.keys()].filter((name) => isEverywhere || importers.has(name)) };
  }

  /** Returns "" for a standard declaration file, and undefined for a file that is not on disk. */
  private textOf(name: string): string | undefined {
    if (STANDARD.test(name)) return "";
    try {
      return this.trees.get(name)?.text ?? readFileSync(name, "latin1");
    } catch {
      return undefined;
    }
  }
}
