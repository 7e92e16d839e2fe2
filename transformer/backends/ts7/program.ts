// Our `Program` over one program of TypeScript 7.
import type * as Ast from "../../compiler/ast";
import type { Program } from "../../compiler/program";
import { sourceFinder } from "../declaration-sources";
import { adaptChecker } from "./checker";
import { nativeNode, type Native, type NativeAst } from "./native";
import { configPathOf, declarationSources } from "./references";
import type { Session } from "./session";
import { syntaxTree } from "./sources";

export function adaptProgram(session: Session, program: Native.Program): Program {
  const { modules, api } = session;
  // The compiler reports errors and emits from checkers of its own, so one serves every purpose.
  const checker = adaptChecker(modules, api, program.getProject().checker);
  const libraries = new Map<Ast.SourceFile, boolean>();
  const parsed = new Map<string, Ast.SourceFile>();
  const options = program.getCompilerOptions();
  const sourceOf = sourceFinder(
    options.configFilePath,
    () => declarationSources(api, program.getProjectReferences()?.map(configPathOf) ?? []),
    (config) => declarationSources(api, [config]),
  );
  return {
    options,
    getChecker: () => checker,
    isDefaultLibrary(file) {
      if (!file.isDeclarationFile) return false;
      if (!libraries.has(file))
        libraries.set(file, program.isSourceFileDefaultLibrary(nativeNode<NativeAst.SourceFile>(file)));
      return libraries.get(file) === true;
    },
    getSourceOfDeclarations(file) {
      const name = sourceOf(file.fileName);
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
