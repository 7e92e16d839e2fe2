// Runs the work for the editor's messages one task at a time, and background work in the pauses between them.

/** How long no task must have started before background work does. That work blocks, so it should miss keystrokes. */
const MIN_QUIET_MS = 50;
const MAX_QUIET_MS = 1000;

export class Scheduler {
  private last: Promise<unknown> = Promise.resolve();
  private readonly waiting = new Map<string, () => Promise<void>>();
  /** As long as the background work last took, so that slow work waits for a real pause. */
  private quietMs = MIN_QUIET_MS;
  private timer: NodeJS.Timeout | undefined;

  /** Runs `task` after all earlier ones have ended. */
  readonly inTurn = <T>(task: () => Promise<T>): Promise<T> => {
    this.timer?.refresh();
    const result = this.last.then(task);
    this.last = result.catch(() => {});
    return result;
  };

  /** `task` replaces any with the same key that has not started. */
  whenQuiet(key: string, task: () => Promise<void>): void {
    this.waiting.set(key, task);
    this.timer ??= setTimeout(() => void this.runWaiting(), this.quietMs);
  }

  stop(): void {
    this.waiting.clear();
  }

  private async runWaiting(): Promise<void> {
    const tasks = [...this.waiting.values()];
    this.waiting.clear();
    this.timer = undefined;
    const began = performance.now();
    await Promise.all(tasks.map((task) => task()));
    this.quietMs = Math.min(MAX_QUIET_MS, Math.max(MIN_QUIET_MS, performance.now() - began));
  }
}
