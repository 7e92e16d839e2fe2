// Implements `Program` and `ImportGraph` for a program of TypeScript 5 or 6.
import type TS from "typescript";
import { affectsGlobalScope, type ImportGraph } from "../../analyze/import-graph";
import type { Program } from "../../compiler/program";
import { adaptChecker } from "./checker";
import { importedFiles, secondaryCheckerOf } from "./internals";
import type { TypeScript } from "./typescript";

export function adaptProgram(ts: TypeScript, program: TS.Program): Program {
  const options = program.getCompilerOptions();
  const emitsDeclarations = options.declaration || options.composite || options.incremental;
  const parsed = new Map<string, TS.SourceFile>();
  let sources: ReadonlyMap<string, string> | undefined;
  return {
    options,
    // The program's own checker gets only queries that checking the file has already answered. Reading a type's
    // structure resolves more types, which would reorder union members in other files' declarations. Metadata is read
    // after the check, so it can use that checker when no declarations are emitted.
    getChecker(purpose) {
      const isOwn = purpose === "recognition" || (purpose === "metadata" && !emitsDeclarations);
      return adaptChecker(ts, isOwn ? program.getTypeChecker() : secondaryCheckerOf(ts, program));
    },
    isDefaultLibrary: (file) => program.isSourceFileDefaultLibrary(file),
    getSourceOfDeclarations(file) {
      const name = (sources ??= declarationSources(ts, program)).get(file.fileName);
      if (name === undefined) return undefined;
      if (!parsed.has(name))
        parsed.set(
          name,
          ts.createSourceFile(name, ts.sys.readFile(name) ?? "", ts.ScriptTarget.Latest, true),
        );
      return parsed.get(name);
    },
  };
}

export function importGraphOf(ts: TypeScript, program: TS.Program): ImportGraph<TS.SourceFile> {
  return {
    files: program.getSourceFiles(),
    importsOf: (file) => importedFiles(program, file),
    affectsGlobalScope: (file) => affectsGlobalScope(ts, file),
  };
}

/** Maps each declaration file that a referenced project emits to the name of its source file. */
function declarationSources(ts: TypeScript, program: TS.Program): Map<string, string> {
  const sources = new Map<string, string>();
  const projects = new Set(program.getResolvedProjectReferences());
  for (const project of projects) {
    if (!project) continue;
    project.references?.forEach((each) => projects.add(each));
    for (const name of project.commandLine.fileNames) {
      if (/\.d\.(?:.+\.)?[cm]?ts$/.test(name)) continue;
      const outputs = ts.getOutputFileNames(project.commandLine, name, !ts.sys.useCaseSensitiveFileNames);
      for (const output of outputs) sources.set(output, name);
    }
  }
  return sources;
}
