// The imports of one of the language server's projects, and which of its files have their candidates resolved.
import { affectsGlobalScope, importersOf, reachedFrom } from "../../../analyze/import-graph";
import type { Options } from "../../../codegen/injected-arguments";
import type * as Ast from "../../../compiler/ast";
import type { Compiler } from "../../../compiler/syntax";
import { nativeNode, type Native, type NativeAst } from "../native";
import { readPluginConfig } from "../plugin-options";
import type { Session } from "../session";
import { Sources, syntaxTree } from "../sources";

/** Stays the same while a file keeps its place in the import graph. */
export function dependencyKey(ts: Compiler, file: Ast.SourceFile): string {
  const { imports, referencedFiles, typeReferenceDirectives } = nativeNode<NativeAst.SourceFile>(file);
  return JSON.stringify([
    affectsGlobalScope(ts, file),
    [...imports].map((node) => (node as NativeAst.StringLiteralLikeNode).text),
    [...referencedFiles, ...typeReferenceDirectives].map(({ fileName }) => fileName),
  ]);
}

export class ProjectGraph {
  readonly plugin: Options;
  /** The files that import the framework, however indirectly. */
  readonly importers: ReadonlySet<string>;
  /** The files in which some value may be a filter. */
  readonly users: ReadonlySet<string>;
  readonly resolved = new Set<string>();
  /** The files that have been edited since the last `update`. */
  readonly edited = new Set<string>();
  private readonly sources: Sources;
  /** The files on which any other may depend. */
  private readonly shared: ReadonlySet<string>;

  constructor(
    private readonly session: Session,
    { program, configFileName }: Native.Project,
  ) {
    const sources = (this.sources = new Sources(session, program));
    const { importers, users } = sources.findUsers();
    const names = [...sources.trees.keys()];
    // An import of a referenced project may resolve to its output, in place of which the program has the source.
    const files = new Set(sources.files);
    const hasHiddenImports =
      (program.getProjectReferences()?.length ?? 0) > 0 &&
      names.some((name) => sources.importsOf(name).some((imported) => !files.has(imported)));
    this.importers = importers;
    this.users = new Set(hasHiddenImports && importers.size > 0 ? names : users);
    this.shared = new Set(names.filter((name) => hasHiddenImports || sources.affectsGlobalScope(name)));
    this.plugin = configFileName ? readPluginConfig(session.api, configFileName).options : {};
  }

  get files(): readonly string[] {
    return this.sources.files;
  }

  /** Marks what the edits may have affected as unresolved. Gives false if they have changed the graph itself. */
  update(program: Native.Program): boolean {
    const { ts } = this.session.modules;
    const names: string[] = [];
    for (const name of this.edited) {
      const tree = program.getSourceFile(name);
      if (!tree) continue;
      const old = this.sources.trees.get(tree.fileName);
      if (!old || dependencyKey(ts, old) !== dependencyKey(ts, syntaxTree(tree))) return false;
      names.push(tree.fileName);
    }
    this.edited.clear();
    for (const name of names.length > 0 ? importersOf(this.sources, names) : []) {
      if (this.shared.has(name)) this.resolved.clear();
      else this.resolved.delete(name);
    }
    return true;
  }

  /**
   * The unresolved files on which the types in `start` can depend, or all unresolved files. A file
   * that has ceased to be a user is among them for as long as it is rewritten.
   */
  unresolved(isRewritten: (name: string) => boolean, start?: string): string[] {
    const names =
      start === undefined
        ? this.sources.trees.keys()
        : reachedFrom([start, ...this.shared], (name) => this.sources.importsOf(name));
    return [...names].filter(
      (name) => !this.resolved.has(name) && (this.users.has(name) || isRewritten(name)),
    );
  }
}
