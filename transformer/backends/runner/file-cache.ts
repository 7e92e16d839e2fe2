// Records which files a program was built from, in order to tell when it is out of date.
import { isFile, isInstalled, stampOf } from "./files";

/** One version of a file. */
export interface CachedFile {
  readonly stamp: string | undefined;
  /** Set once the file has been read or overridden. */
  text?: string | undefined;
}

export class FileCache {
  private readonly files = new Map<string, CachedFile>();
  /** The paths outside node_modules that the compiler looked for and did not find. */
  readonly missing = new Set<string>();

  /** `readFile` gives a file's text without its byte-order mark. */
  constructor(private readonly readFile: (path: string) => string | undefined) {}

  /** Call this before the file is read, so that a write during the read counts as a change. */
  track(path: string): CachedFile {
    const file = this.files.get(path) ?? { stamp: stampOf(path) };
    this.files.set(path, file);
    return file;
  }

  read(path: string): string | undefined {
    return (this.track(path).text ??= this.readFile(path));
  }

  exists(path: string): boolean {
    const exists = isFile(path);
    if (!exists && !isInstalled(path)) this.missing.add(path);
    return exists;
  }

  /** Uses `text` as the file's content until the file changes on disk. Returns whether the content changed. */
  override(path: string, text: string): boolean {
    const content = text.replace(/^\uFEFF/, "");
    if (this.read(path) === content) return false;
    this.files.set(path, { stamp: stampOf(path), text: content });
    return true;
  }

  /** Evicts those of `paths` that changed on disk. Returns whether any did, or a missing file has appeared. */
  evictChanged(paths: Iterable<string> = this.files.keys()): boolean {
    const changed = [...paths].filter((path) => this.files.get(path)?.stamp !== stampOf(path));
    for (const path of changed) this.files.delete(path);
    return changed.length > 0 || [...this.missing].some(isFile);
  }
}
