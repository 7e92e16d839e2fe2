// Outputs that are not on disk. `check -b` keeps a project's declarations here for the projects that refer to it.
import { dirname } from "node:path";
import { realPath } from "./files";

export interface MemoryFile {
  readonly text: string;
  modified: Date;
}

/** A file is also found through symbolic links, which is how the packages of a workspace import each other. */
export class MemoryFiles {
  private readonly files = new Map<string, MemoryFile>();
  private readonly folders = new Set<string>();

  set(path: string, text: string): void {
    const real = realPath(path);
    this.files.set(real, { text, modified: new Date() });
    for (let folder = dirname(real); !this.folders.has(folder); folder = dirname(folder))
      this.folders.add(folder);
  }

  get(path: string): MemoryFile | undefined {
    return this.files.size > 0 ? this.files.get(realPath(path)) : undefined;
  }

  hasFolder(path: string): boolean {
    return this.folders.size > 0 && this.folders.has(realPath(path));
  }

  /** With forward slashes, as compilers want it. Gives nothing for a path that is not here. */
  realPath(path: string): string | undefined {
    return this.get(path) || this.hasFolder(path) ? realPath(path).replaceAll("\\", "/") : undefined;
  }

  clear(): void {
    this.files.clear();
    this.folders.clear();
  }
}
