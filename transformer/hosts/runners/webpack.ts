// A webpack loader that changes no code. It names the files whose types a module was made from, which ts-loader
// does not, so that an edit to one of them builds the module again.
import { resolve } from "node:path";
import { CompileError } from "../../backends/ts5/project/errors";
import { Projects } from "../../backends/ts5/project/projects";
import type { BundlerOptions } from "./options";

export interface LoaderContext {
  readonly resourcePath: string;
  readonly rootContext: string;
  getOptions(): BundlerOptions;
  addDependency(path: string): void;
  addMissingDependency(path: string): void;
  callback(error: null, ...result: unknown[]): void;
}

const projects = new Projects({});

export function addTypeDependencies(context: LoaderContext): void {
  const { resourcePath, rootContext } = context;
  const { tsconfig } = context.getOptions();
  try {
    const project = projects.of(resourcePath, tsconfig && resolve(rootContext, tsconfig));
    const program = project.programWith(resourcePath);
    for (const path of project.dependenciesOf(program, resourcePath)) context.addDependency(path);
    for (const path of project.missing) context.addMissingDependency(path);
  } catch (error) {
    if (error instanceof CompileError) error.dependencies.forEach((path) => context.addDependency(path));
    throw error;
  }
}
