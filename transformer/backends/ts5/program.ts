// Implements `Program` and `ImportGraph` for a program of TypeScript 5 or 6.
import type TS from "typescript";
import { affectsGlobalScope, reachedFrom, type ImportGraph } from "../../analyze/import-graph";
import type { Program } from "../../compiler/program";
import { sourceFinder } from "../declaration-sources";
import { adaptChecker } from "./checker";
import { importedFiles, secondaryCheckerOf } from "./internals";
import type { TypeScript } from "./typescript";

export function adaptProgram(ts: TypeScript, program: TS.Program): Program {
  const options = program.getCompilerOptions();
  const emitsDeclarations = options.declaration || options.composite || options.incremental;
  const parsed = new Map<string, TS.SourceFile>();
  const sourceOf = sourceFinder(
    options["configFilePath"],
    () => declarationSources(ts, referencesOf(program)),
    (config) => declarationSources(ts, projectsFrom(ts, config)),
  );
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
      const name = sourceOf(file.fileName);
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

/** The projects that `program` refers to, however indirectly. */
function referencesOf(program: TS.Program): TS.ParsedCommandLine[] {
  const projects = reachedFrom(
    program.getResolvedProjectReferences() ?? [],
    (each) => each?.references ?? [],
  );
  return [...projects].flatMap((each) => each?.commandLine ?? []);
}

/** The project of `config`, and those that it refers to. Their errors are left to their own builds. */
function projectsFrom(ts: TypeScript, config: string): TS.ParsedCommandLine[] {
  const host = { ...ts.sys, onUnRecoverableConfigFileDiagnostic: () => undefined };
  const projects: TS.ParsedCommandLine[] = [];
  const paths = new Set([config]);
  for (const path of paths) {
    const project = ts.getParsedCommandLineOfConfigFile(path, undefined, host);
    if (project) projects.push(project);
    for (const each of project?.projectReferences ?? []) paths.add(ts.resolveProjectReferencePath(each));
  }
  return projects;
}

/** Maps each file that `projects` emit to the name of its source file. */
function declarationSources(ts: TypeScript, projects: readonly TS.ParsedCommandLine[]): Map<string, string> {
  const sources = new Map<string, string>();
  for (const project of projects) {
    for (const name of project.fileNames) {
      if (/\.d\.(?:.+\.)?[cm]?ts$/.test(name)) continue;
      const outputs = ts.getOutputFileNames(project, name, !ts.sys.useCaseSensitiveFileNames);
      for (const output of outputs) sources.set(output, name);
    }
  }
  return sources;
}
