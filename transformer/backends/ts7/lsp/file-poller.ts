// Finds changes on disk for an editor that does not report them. The compiler would keep the texts that it first read.
import { pathToFileURL } from "node:url";
import { FileChangeType, type FileEvent } from "vscode-languageserver-protocol";
import { isInstalled, stampOf } from "../../runner/files";

export class FilePoller {
  /** A deleted file stays here, so that its return is seen. */
  private readonly stamps = new Map<string, string | undefined>();

  /** Installed packages are left out: they are most of a program's files, and seldom change. */
  add(names: readonly string[]): void {
    for (const name of names)
      if (!isInstalled(name) && !this.stamps.has(name)) this.stamps.set(name, stampOf(name));
  }

  /** The changes since the last call. */
  poll(): FileEvent[] {
    const { Created, Changed, Deleted } = FileChangeType;
    return [...this.stamps].flatMap(([name, old]) => {
      const stamp = stampOf(name);
      if (stamp === old) return [];
      this.stamps.set(name, stamp);
      const type = stamp === undefined ? Deleted : old === undefined ? Created : Changed;
      return { uri: pathToFileURL(name).href, type };
    });
  }
}
