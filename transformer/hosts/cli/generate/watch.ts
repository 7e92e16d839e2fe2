// Runs a task again whenever a file that it used changes.
import { dirname } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { CommandError } from "../../../backends/command";
import { stat } from "../../../backends/files";
import { isInstalled, stampOf } from "../../../backends/runner/files";

/** Polling needs no special case for a file that is replaced, or that does not exist yet. */
const POLL_MS = 200;

/** Reports the files that it uses, and gives whether it succeeded. */
export type Task = (onFile: (path: string) => void) => Promise<boolean>;

type Stamps = ReadonlyMap<string, string | undefined>;

export interface WatchOptions {
  /** Whether watching keeps the process alive. */
  readonly persistent: boolean;
  readonly afterRound?: () => void;
}

/** Resolves after the first round. */
export async function watch(task: Task, { persistent, afterRound }: WatchOptions): Promise<void> {
  let stamps = await runRound(task, new Map());
  afterRound?.();
  void (async () => {
    for (;;) {
      await sleep(POLL_MS, undefined, { ref: persistent });
      if ([...stamps].every(([path, stamp]) => stampOf(path) === stamp)) continue;
      stamps = await runRound(task, stamps);
      afterRound?.();
    }
  })();
}

async function runRound(task: Task, previous: Stamps): Promise<Stamps> {
  const began = Date.now();
  const files = new Set<string>();
  const succeeded = await task((path) => void (isInstalled(path) || files.add(path))).catch(
    (error: unknown) => {
      console.error(error instanceof CommandError ? error.message : error);
      return false;
    },
  );
  // A failed round may not have reached every file, and the remedy may be a new file beside one of them.
  const extra = succeeded ? [] : [...previous.keys(), ...[...files].map((path) => dirname(path))];
  return new Map(
    [...files, ...extra].map((path) => {
      const stamp = stampOf(path);
      const stats = stat(path);
      // A file that changed during the round may have been read before the change.
      const isSuspect = stats?.isFile() && stats.ctimeMs > began + 1 && stats.ctimeMs <= Date.now() + 1;
      return [path, isSuspect ? "changed" : stamp];
    }),
  );
}
