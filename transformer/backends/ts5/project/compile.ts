// Compiles one file of a project in memory.
import type TS from "typescript";
import type { CompiledFile } from "../../runner/backend";
import { fatalErrors, type CheckedProgram } from "../../runner/fatal-errors";
import { toCompiledFile, unreadableFile, type Output } from "../../runner/output";
import { adaptChecker } from "../checker";
import type { TypeScript } from "../typescript";
import { visibleFrom } from "./dependencies";
import { toCompileError } from "./errors";
import type { Project } from "./project";

export function compile(project: Project, path: string, text?: string): CompiledFile {
  const { ts } = project;
  const written = project.programWith(path, text);
  const dependencies = project.dependenciesOf(written, path);
  const program = project.lower(written);
  const file = program.getSourceFile(path);
  if (!file) throw unreadableFile(path);
  const errors = fatalErrors(checkedProgram(ts, program), file);
  if (errors.length > 0) throw toCompileError(ts, errors, [...dependencies, ...project.missing]);

  const output: Output = { isChanged: false };
  const detectChange: TS.TransformerFactory<TS.SourceFile> = () => (transformed) => {
    output.isChanged ||= transformed !== file;
    return transformed;
  };
  const write: TS.WriteFileCallback = (name, content) => {
    output[name.endsWith(".map") ? "map" : "code"] = content;
  };
  program.emit(file, write, undefined, false, { before: [detectChange] });
  return toCompiledFile(ts, path, file, output, dependencies);
}

function checkedProgram(ts: TypeScript, program: TS.Program): CheckedProgram<TS.SourceFile, TS.Diagnostic> {
  return {
    ts,
    checker: adaptChecker(ts, program.getTypeChecker()),
    treeOf: (file) => file,
    visibleFrom: (file) => visibleFrom(ts, program, file),
    syntacticDiagnostics: (file) => program.getSyntacticDiagnostics(file),
    semanticDiagnostics: (file) => program.getSemanticDiagnostics(file),
    startsIn: (_file, { start = -1 }, { pos, end }) => pos <= start && start < end,
  };
}
