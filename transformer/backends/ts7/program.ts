// Our `Program` over one program of TypeScript 7.
import type * as Ast from "../../compiler/ast";
import type { Program } from "../../compiler/program";
import { adaptChecker, nativeNode } from "./checker";
import type { Native, NativeAst } from "./native";
import { declarationSources } from "./references";
import type { Session } from "./session";
import { syntaxTree } from "./sources";

export function adaptProgram(session: Session, program: Native.Program): Program {
  const { modules, api } = session;
  // The compiler reports errors and emits from checkers of its own, so one serves every purpose.
  const checker = adaptChecker(modules, api, program.getProject().checker);
  const libraries = new Map<Ast.SourceFile, boolean>();
  const parsed = new Map<string, Ast.SourceFile>();
  let sources: ReadonlyMap<string, string> | undefined;
  return {
    options: program.getCompilerOptions(),
    getChecker: () => checker,
    isDefaultLibrary(file) {
      if (!file.isDeclarationFile) return false;
      if (!libraries.has(file))
        libraries.set(file, program.isSourceFileDefaultLibrary(nativeNode<NativeAst.SourceFile>(file)));
      return libraries.get(file) === true;
    },
    getSourceOfDeclarations(file) {
      const name = (sources ??= declarationSources(api, program)).get(file.fileName);
      if (name === undefined) return undefined;
      if (!parsed.has(name)) {
        const retained = api.createSourceFileFromFile(name);
        parsed.set(name, syntaxTree(retained.sourceFile));
        retained.dispose();
      }
      return parsed.get(name);
    },
  };
}
