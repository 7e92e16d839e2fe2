// To inline `const enum`s, the emitter type-checks every property access again, which can take longer than the
// check itself. `isolatedModules` turns that off, so it is set for the emit wherever it changes no output.
import type * as Ast from "../../compiler/ast";
import type { Compiler } from "../../compiler/syntax";
import { nodesOf } from "../../compiler/traverse";
import type { LoweredProgram } from "./lowered-program";
import type { Native } from "./native";

export function isolatedEmitSettings(
  { session, sources, native, parameters }: LoweredProgram,
  names: readonly string[],
): Native.ReconfigureSnapshotProgramParams[] | undefined {
  const { isolatedModules, verbatimModuleSyntax } = parameters.compilerOptions;
  if (isolatedModules || verbatimModuleSyntax) return undefined;
  const trees = names.flatMap((name) => sources.trees.get(name) ?? []);
  if (trees.some((tree) => mayDiffer(session.modules.ts, tree)) || sources.mayHaveConstEnum())
    return undefined;
  const compilerOptions = { ...parameters.compilerOptions, isolatedModules: true };
  return [{ ...parameters, id: native.id as Native.SyntheticProjectId, compilerOptions }];
}

/** The option treats a script as a module in places, and keeps an import that only `enum A { X = B.Y }` uses. */
function mayDiffer(ts: Compiler, file: Ast.SourceFile): boolean {
  if (!ts.isExternalModule(file)) return true;
  const isAlias = (node: Ast.Node): boolean =>
    ts.isEnumMember(node) &&
    node.initializer !== undefined &&
    ts.isPropertyAccessExpression(node.initializer);
  return file.text.includes("enum") && nodesOf(ts, file).some(isAlias);
}
