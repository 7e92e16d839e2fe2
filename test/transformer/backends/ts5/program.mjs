// Small programs of TypeScript 5, made in this process.
import ts from "typescript";

const parsed = new Map();

/** A program of `files`, from a host that keeps what it has parsed and gives it versions, as a watcher's does. */
export function programOf(project, files) {
  // Node's types take long to load, and nothing here needs them.
  project.write({ ...files, "types/node/index.d.ts": "" });
  const roots = Object.keys(files).filter((name) => !name.includes("node_modules"));
  const options = {
    module: ts.ModuleKind.Node16,
    target: ts.ScriptTarget.ES2022,
    lib: ["lib.es5.d.ts"],
    types: [],
    typeRoots: [project.path("types")],
    allowJs: true,
    outDir: project.path("dist"),
  };
  const host = ts.createIncrementalCompilerHost(options);
  const { getSourceFile } = host;
  host.getSourceFile = (name, ...rest) => {
    if (parsed.get(name)?.text !== host.readFile(name)) parsed.set(name, getSourceFile(name, ...rest));
    return parsed.get(name);
  };
  const program = ts.createProgram(
    roots.map((name) => project.path(name)),
    options,
    host,
  );
  return { program, host, last: program.getSourceFile(project.path(roots.at(-1))) };
}
