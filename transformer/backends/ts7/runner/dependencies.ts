// Finds the files that the output for a file can depend on.
import { affectsGlobalScope, reachedFrom } from "../../../analyze/import-graph";
import { isInstalled } from "../../runner/files";
import type { NativeAst } from "../native";
import type { Session } from "../session";
import { syntaxTree, type Sources } from "../sources";

/** The imports between a project's own files, by file name. Unlike `Sources`, it follows declaration files too. */
export class Dependencies {
  private readonly imports = new Map<string, readonly string[]>();
  private readonly globals: string[] = [];

  constructor({ modules }: Session, sources: Sources) {
    const { program } = sources;
    for (const name of sources.files.filter((each) => !isInstalled(each))) {
      const file = name.endsWith(".json") ? undefined : program.getSourceFile(name);
      if (file?.isDeclarationFile && program.isSourceFileDefaultLibrary(file)) continue;
      if (file && affectsGlobalScope(modules.ts, syntaxTree(file))) this.globals.push(name);
      const specifiers = (
        file?.isDeclarationFile ? [...file.imports] : []
      ) as NativeAst.StringLiteralLikeNode[];
      const fromDeclarations = specifiers.flatMap(
        (each) => program.getResolvedModuleFromModuleSpecifier(each)?.resolvedFileName ?? [],
      );
      this.imports.set(name, [...sources.importsOf(name), ...fromDeclarations]);
    }
  }

  /** The project's own files whose types a file can see: itself, the global files, and all that those import. */
  visibleFrom(name: string): string[] {
    const { imports } = this;
    const ownImports = (each: string): string[] =>
      imports.get(each)?.filter((next) => imports.has(next)) ?? [];
    return [...reachedFrom([name, ...this.globals], ownImports)];
  }
}
