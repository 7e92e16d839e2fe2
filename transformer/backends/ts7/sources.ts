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
  private declarationImports: readonly string[] | undefined;
  private mentions: ReadonlyMap<string, string> | undefined;
  private frameworkFolders: readonly string[] | undefined;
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

  /** The files that the workspace's own declaration files import. The graph lacks these edges. */
  importedByDeclarations(): readonly string[] {
    const { files, trees, program, session } = this;
    return (this.declarationImports ??= session.api
      .batch(
        ...files
          .filter((name) => !trees.has(name) && !/\/node_modules\/|^bundled:|\.json$/.test(name))
          .filter((name) => !STANDARD.test(name) && !this.isFramework(name))
          .flatMap(
            (name) => [...(program.getSourceFile(name)?.imports ?? [])] as NativeAst.StringLiteralLikeNode[],
          )
          .map((specifier) => program.getResolvedModuleFromModuleSpecifier.gen(specifier)),
      )
      .flatMap((resolved) => resolved?.resolvedFileName ?? []));
  }

  mayHaveConstEnum(): boolean {
    return (this.hasConstEnum ??= this.files.some((name) =>
      CONST_ENUM.test(this.textOf(name) ?? "const enum"),
    ));
  }

  /** The files that import the framework, however indirectly, and those in which some value may be a filter. */
  findUsers(): { importers: ReadonlySet<string>; users: readonly string[] } {
    const mentions = [...this.findMentions().keys()];
    const importers = importersOf(this, [
      ...this.files.filter((name) => this.isFramework(name)),
      ...mentions,
    ]);
    const code = [...this.trees.keys()];
    // A declaration file can pass a filter on, through imports that the graph does not have.
    const isEverywhere =
      code.every((name) => importers.has(name)) ||
      mentions.some((name) => !this.isFramework(name) && !this.trees.has(name)) ||
      [...importers].some((name) => this.affectsGlobalScope(name)) ||
      this.importedByDeclarations().some((name) => importers.has(name));
    return { importers, users: isEverywhere ? code : code.filter((name) => importers.has(name)) };
  }

  /** The texts of the code files that have a marker, and of the other files that name the framework. */
  private findMentions(): ReadonlyMap<string, string> {
    return (this.mentions ??= new Map(
      this.files.flatMap((name) => {
        // A file that cannot be read is taken to mention the framework, which only costs time.
        const text = this.textOf(name) ?? "weft";
        return text.includes(this.trees.has(name) ? MARKER_PREFIX : "weft") ? [[name, text] as const] : [];
      }),
    ));
  }

  /** Whether a file belongs to a copy of this package. */
  private isFramework(name: string): boolean {
    this.frameworkFolders ??= [
      ...new Set(
        [...this.findMentions()].flatMap(([each, text]) =>
          text.includes(MARKER_PREFIX) ? (/^.*\/dist\/runtime\//.exec(each)?.[0] ?? []) : [],
        ),
      ),
    ];
    return this.frameworkFolders.some((folder) => name.startsWith(folder));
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
