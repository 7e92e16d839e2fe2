// The runners' back end for TypeScript 5 and 6. Each file is handled by the compiler that its folder resolves.
import { dirname } from "node:path";
import type TS from "typescript";
import type { Consumer, ModuleFormat, RunnerBackend } from "../../runner/backend";
import { RUNNER_OPTIONS, valueNames } from "../../runner/output";
import { EMIT_IN_MEMORY } from "../internals";
import { compilerFor } from "../load";
import type { TypeScript } from "../typescript";
import { compile } from "./compile";
import { configsOf } from "./config";
import { createProjects, type Project } from "./project";

export function createBackend(consumer: Consumer): RunnerBackend {
  const projects = createProjects({ adapt: (options, ts) => adaptOptions(ts, options, consumer) });
  return {
    compile: ({ path, text, tsconfig }) => compile(projects.of(path, tsconfig), path, text),
    resolveImport,
    moduleFormat,
    exportedNames: (path) => exportedNames(projects.of(path), path),
    refresh: () => projects.refresh(),
  };
}

function adaptOptions(ts: TypeScript, options: TS.CompilerOptions, consumer: Consumer): TS.CompilerOptions {
  // The target becomes ES2022, so that decorators are compiled for Node 20. The defaults that depend on the
  // project's own target are therefore made explicit.
  const defaultLib = ts.getDefaultLibFileName(options);
  const year = defaultLib.includes("esnext") ? Infinity : Number(/\d{4}/.exec(defaultLib)?.[0]);
  const adapted = {
    ...options,
    ...RUNNER_OPTIONS,
    ...EMIT_IN_MEMORY,
    target: ts.ScriptTarget.ES2022,
    lib: options.noLib ? undefined : (options.lib ?? [defaultLib]),
    useDefineForClassFields: options.useDefineForClassFields ?? year >= 2022,
    module: moduleKind(ts, options),
  };
  if (consumer === "node") return adapted;
  return {
    ...adapted,
    module: ts.ModuleKind.Preserve,
    moduleResolution: ts.ModuleResolutionKind.Bundler,
    jsx: ts.JsxEmit.Preserve,
    // The bundler may itself compile a file that uses a `const enum`, and then needs the enum's object.
    preserveConstEnums: true,
  };
}

function moduleKind(ts: TypeScript, options: TS.CompilerOptions): TS.ModuleKind {
  const targetsES5 = ts.getDefaultLibFileName(options) === "lib.d.ts";
  return options.module ?? (targetsES5 ? ts.ModuleKind.CommonJS : ts.ModuleKind.ES2022);
}

function resolveImport(specifier: string, importer: string, format: ModuleFormat): string | undefined {
  const ts = compilerFor(dirname(importer));
  const options = configsOf(ts).optionsFor(importer);
  const mode = format === "module" ? ts.ModuleKind.ESNext : ts.ModuleKind.CommonJS;
  const found = ts.resolveModuleName(specifier, importer, options, ts.sys, undefined, undefined, mode);
  return found.resolvedModule?.resolvedFileName;
}

function moduleFormat(path: string): ModuleFormat {
  const ts = compilerFor(dirname(path));
  const { ES2015, ESNext, Node16, NodeNext } = ts.ModuleKind;
  const kind = moduleKind(ts, configsOf(ts).optionsFor(path));
  if (!/\.[cm]ts$/.test(path) && (kind < Node16 || kind > NodeNext))
    return kind >= ES2015 ? "module" : "commonjs";
  const asNode = { module: Node16, moduleResolution: ts.ModuleResolutionKind.Node16 };
  return ts.getImpliedNodeFormatForFile(path, undefined, ts.sys, asNode) === ESNext ? "module" : "commonjs";
}

function exportedNames(project: Project, path: string): string[] {
  const program = project.programWith(path);
  const checker = program.getTypeChecker();
  const file = program.getSourceFile(path);
  const symbol = file && checker.getSymbolAtLocation(file);
  return symbol ? valueNames(project.ts, checker.getExportsOfModule(symbol)) : [];
}
