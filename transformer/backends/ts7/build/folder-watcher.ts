// Calls back when something may have happened to the inputs of a build.
import { watch, type FSWatcher } from "node:fs";
import { basename, dirname, resolve } from "node:path";
import { realPath, stat } from "../../files";
import { ABSENT, splitInput, type Inputs } from "./disk";

/** An editor or a checkout changes several things in a row. */
const QUIET_MS = 30;
const POLL_MS = 500;

/** Watches folders and not files, since editors save by replacing a file. */
export class FolderWatcher {
  private watchers: FSWatcher[] = [];
  private timer: NodeJS.Timeout | undefined;

  constructor(private readonly onEvent: () => void) {}

  /** Starts afresh, since a folder that was deleted and made again needs a new watcher. */
  watch(inputs: Inputs): void {
    const old = this.watchers;
    this.watchers = [];
    for (const [folder, names] of namesByFolder(inputs)) {
      try {
        const watcher = watch(folder, (_event, name) => {
          if (name === null || names === "all" || names.has(name) || name === basename(folder))
            this.schedule();
        });
        this.watchers.push(watcher.on("error", () => this.schedule(POLL_MS)));
      } catch {
        // The system has no watchers left, or none for this folder.
        this.schedule(POLL_MS);
      }
    }
    for (const watcher of old) watcher.close();
  }

  schedule(delay = QUIET_MS): void {
    clearTimeout(this.timer);
    this.timer = setTimeout(this.onEvent, delay);
  }
}

/** A path that does not exist is watched from the nearest folder that does. */
function namesByFolder(inputs: Inputs): Map<string, Set<string> | "all"> {
  const folders = new Map<string, Set<string> | "all">();
  const add = (path: string): void => {
    const folder = dirname(path);
    if (folder === path) return;
    if (!folders.has(folder) && !stat(folder)?.isDirectory()) return add(folder);
    const names = folders.get(folder) ?? new Set<string>();
    if (names !== "all") folders.set(folder, names.add(basename(path)));
  };
  for (const [input, value] of inputs) {
    const { aspect, path } = splitInput(input);
    add(resolve(path));
    if (aspect === "text" && value !== ABSENT) add(realPath(path));
    if (aspect === "list" && value !== ABSENT) folders.set(resolve(path), "all");
  }
  return folders;
}
