// Runs the work for the editor's messages one task at a time, and background work in the pauses between them.

/** How long no task must have started before background work does. That work blocks, so it should miss keystrokes. */
const QUIET_MS = 50;

export class Scheduler {
  private last: Promise<unknown> = Promise.resolve();
  private readonly waiting = new Map<string, () => Promise<void>>();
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
    this.timer ??= setTimeout(() => this.runWaiting(), QUIET_MS);
  }

  stop(): void {
    this.waiting.clear();
  }

  private runWaiting(): void {
    const tasks = [...this.waiting.values()];
    this.waiting.clear();
    this.timer = undefined;
    for (const task of tasks) void task();
  }
}
