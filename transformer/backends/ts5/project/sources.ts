// The files of a project, each parsed once until it changes on disk.
import { statSync } from "node:fs";
import { resolve } from "node:path";
import type TS from "typescript";
import type { TypeScript } from "../typescript";

interface Source {
  readonly stamp: string | undefined;
  readonly text: string | undefined;
  tree?: TS.SourceFile;
}

/** Differs after any write to the file. Absent where there is no file. */
export function stampOf(path: string): string | undefined {
  try {
    const stats = statSync(path, { throwIfNoEntry: false });
    return stats && `${stats.mtimeMs} ${stats.ctimeMs} ${stats.size}`;
  } catch {
    return undefined;
  }
}

export function isInstalled(path: string): boolean {
  return /[\\/]node_modules[\\/]/.test(path);
}

export class Sources {
  private readonly known = new Map<string, Source>();
  /** The project's own files that an import looked for in vain. */
  readonly missing = new Set<string>();

  constructor(private readonly ts: TypeScript) {}

  /** Takes `text` for the file's content until the file changes on disk. Gives whether that is news. */
  offer(path: string, text: string): boolean {
    // The compiler reads a file without its byte-order mark.
    const content = text.replace(/^\uFEFF/, "");
    if (this.read(path).text === content) return false;
    this.known.set(path, { stamp: stampOf(path), text: content });
    return true;
  }

  /** Forgets those of `paths` that changed on disk. Gives whether any did, or a missing file appeared. */
  forgetChanged(paths: Iterable<string> = this.known.keys()): boolean {
    const changed = [...paths].filter((path) => this.known.get(path)?.stamp !== stampOf(path));
    for (const path of changed) this.known.delete(path);
    return changed.length > 0 || [...this.missing].some((path) => this.ts.sys.fileExists(path));
  }

  /** For when the options that the files were parsed under have changed. */
  forgetTrees(): void {
    for (const source of this.known.values()) source.tree = undefined;
  }

  /** A host for one new program. */
  createHost(options: TS.CompilerOptions): TS.CompilerHost {
    const { ts } = this;
    this.missing.clear();
    return {
      ...ts.createCompilerHost(options),
      readFile: (name) => this.read(resolve(name)).text,
      fileExists: (name) => {
        const exists = ts.sys.fileExists(name);
        if (!exists && !isInstalled(name)) this.missing.add(resolve(name));
        return exists;
      },
      getSourceFile: (name, how) => {
        const source = this.read(resolve(name));
        if (source.text === undefined) return undefined;
        const format = typeof how === "object" ? how.impliedNodeFormat : undefined;
        if (source.tree?.impliedNodeFormat !== format) source.tree = undefined;
        return (source.tree ??= ts.createSourceFile(name, source.text, how));
      },
    };
  }

  read(path: string): Source {
    // The stamp first, so that a write between the two counts as a change.
    const source = this.known.get(path) ?? { stamp: stampOf(path), text: this.ts.sys.readFile(path) };
    this.known.set(path, source);
    return source;
  }
}
