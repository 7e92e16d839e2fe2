// Finds the package that a file belongs to, if that uses weft-http on TypeScript 7. It only reads manifests.
import { existsSync, readFileSync } from "node:fs";
import { dirname, isAbsolute, join, relative, sep } from "node:path";

export interface Project {
  /** The folder of its package.json. */
  readonly folder: string;
  /** The script behind its `weft-http` command. */
  readonly cli: string;
}

interface Manifest {
  readonly version?: string;
  readonly bin?: Readonly<Record<string, string>>;
  readonly dependencies?: object;
  readonly devDependencies?: object;
  readonly peerDependencies?: object;
}

/** Whether `path` is `folder` or lies under it. */
export function contains(folder: string, path: string): boolean {
  const rest = relative(folder, path);
  return rest.split(sep)[0] !== ".." && !isAbsolute(rest);
}

/** The outermost project around `file` within `workspace`, so that no file has two servers. */
export function findProject(file: string, workspace: string): Project | undefined {
  let folder = workspace;
  for (const name of relative(workspace, file).split(sep)) {
    const project = projectAt(folder);
    if (project || name === "node_modules") return project;
    folder = join(folder, name);
  }
  return undefined;
}

function projectAt(folder: string): Project | undefined {
  const own = readManifest(folder);
  if (!("weft-http" in { ...own?.dependencies, ...own?.devDependencies, ...own?.peerDependencies }))
    return undefined;
  const home = findPackage("weft-http", folder);
  const script = home && readManifest(home)?.bin?.["weft-http"];
  if (!home || !script || !hasNativeCompiler(folder)) return undefined;
  return { folder, cli: join(home, script) };
}

/** 7.0 counts, so that the server can say why it needs 7.1. */
function hasNativeCompiler(folder: string): boolean {
  return ["@typescript/native", "typescript"].some((name) => {
    const home = findPackage(name, folder);
    return home !== undefined && parseInt(readManifest(home)?.version ?? "") >= 7;
  });
}

function findPackage(name: string, folder: string): string | undefined {
  const home = join(folder, "node_modules", name);
  if (existsSync(join(home, "package.json"))) return home;
  return dirname(folder) === folder ? undefined : findPackage(name, dirname(folder));
}

/** A manifest that is missing, or is half-written in the editor, counts as none. */
function readManifest(folder: string): Manifest | undefined {
  try {
    return JSON.parse(readFileSync(join(folder, "package.json"), "utf8").trimStart()) as Manifest;
  } catch {
    return undefined;
  }
}
