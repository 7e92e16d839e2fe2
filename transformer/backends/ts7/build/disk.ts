// The file system as a build sees it. It records all that the compiler looks for, found or not, so a later build
// can tell whether anything has changed, and a watcher knows where to look.
import { readdirSync } from "node:fs";
import type { FileSystemCallbacks } from "@typescript/native/fs" with { "resolution-mode": "import" };
import { hash, hashFile, realPath, stat } from "../../files";
import { MemoryFiles } from "../../memory-files";
import type { NativeModules } from "../native";

/** What was asked of a path: its text, whether it is a file or a folder, where it leads, or its entries. */
export type Aspect = "text" | "type" | "link" | "list";
export type Input = `${Aspect}:${string}`;
/** What was found for each input: a hash, "file" or "folder", a real path, or `ABSENT`. */
export type Inputs = Map<Input, string>;

export const ABSENT = "";
/** A file that is this new may change again with no change to its times, on a file system with a coarse clock. */
const SETTLED_MS = 2000;

export function splitInput(input: Input): { aspect: Aspect; path: string } {
  const colon = input.indexOf(":");
  return { aspect: input.slice(0, colon) as Aspect, path: input.slice(colon + 1) };
}

export class Disk {
  readonly memory = new MemoryFiles();
  /** Every input since the watcher last cleared it. */
  readonly seen: Inputs = new Map();
  private recording: Inputs | undefined;
  private readonly hashes = new Map<string, { readonly stamp: string; readonly value: string }>();

  /** Adds the inputs that `action` uses to `inputs`. */
  record<T>(inputs: Inputs, action: () => T): T {
    this.recording = inputs;
    try {
      return action();
    } finally {
      this.recording = undefined;
    }
  }

  /** Records an input before the compiler reads it, and keeps the first value, so a change during a build is seen. */
  use(input: Input): string {
    const value = this.recording?.get(input) ?? this.inspect(input);
    this.recording?.set(input, value);
    if (!this.seen.has(input)) this.seen.set(input, value);
    return value;
  }

  /** The inputs that are no longer as they were, with their new values. */
  changesTo(inputs: Inputs): Inputs {
    const changes: Inputs = new Map();
    for (const [input, old] of inputs) {
      const value = this.use(input);
      if (value !== old) changes.set(input, value);
    }
    return changes;
  }

  hashOf(path: string): string {
    const file = this.memory.get(path);
    if (file) return hash(file.text);
    const stats = stat(path);
    if (!stats) return ABSENT;
    const stamp = [stats.ino, stats.size, stats.mtimeMs, stats.ctimeMs].join();
    const known = this.hashes.get(path);
    if (known?.stamp === stamp) return known.value;
    const value = hashFile(path) ?? ABSENT;
    if (Date.now() - stats.ctimeMs > SETTLED_MS) this.hashes.set(path, { stamp, value });
    return value;
  }

  callbacks({ fs: { serverFS } }: NativeModules): FileSystemCallbacks {
    return {
      readFile: (path) => {
        this.use(`text:${path}`);
        return this.memory.get(path)?.text ?? serverFS.useOS;
      },
      getAccessibleEntries: (path) => {
        this.use(`list:${path}`);
        return serverFS.useOS;
      },
      fileExists: (path) => this.use(`type:${path}`) === "file",
      directoryExists: (path) => this.use(`type:${path}`) === "folder",
      realpath: (path) => {
        this.use(`link:${path}`);
        return this.memory.realPath(path) ?? serverFS.useOS;
      },
      stat: serverFS.useOS,
      writeFile: serverFS.error,
      removeFile: serverFS.error,
    };
  }

  private inspect(input: Input): string {
    const { aspect, path } = splitInput(input);
    if (aspect === "text") return this.hashOf(path);
    if (aspect === "list") return listingOf(path);
    if (aspect === "link") return realPath(path);
    const stats = stat(path);
    if (stats) return stats.isDirectory() ? "folder" : "file";
    return this.memory.get(path) ? "file" : this.memory.hasFolder(path) ? "folder" : ABSENT;
  }
}

function listingOf(folder: string): string {
  try {
    return hash(readdirSync(folder).sort().join("/"));
  } catch {
    return ABSENT;
  }
}
