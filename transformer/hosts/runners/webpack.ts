// A webpack loader that changes no code. It registers the files whose types a module depends on, which ts-loader
// does not do, so that an edit to one of them rebuilds the module.
import { resolve } from "node:path";
import { CompileError } from "../../backends/runner/compile-error";
import { createProjects } from "../../backends/ts5/project/project";
import type { BundlerOptions } from "./options";

export interface LoaderContext {
  readonly resourcePath: string;
  readonly rootContext: string;
  getOptions(): BundlerOptions;
  addDependency(path: string): void;
  addMissingDependency(path: string): void;
  callback(error: null, ...result: unknown[]): void;
}

const projects = createProjects({});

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
