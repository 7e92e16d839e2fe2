// Watch mode: builds again whenever an input changes, and keeps running after a build fails.
import { CommandError } from "../../command";
import { closeSession, CompilerStopped, explainFailure } from "./context";
import { splitInput, type Disk, type Inputs } from "./disk";
import { FolderWatcher } from "./folder-watcher";
import { countErrors } from "./reporter";
import type { Projects, Solution } from "./solution";

export class Watch {
  private readonly watcher = new FolderWatcher(() => this.look());
  private readonly disk: Disk;
  /** The root files of the last round. Absent if it failed. */
  private listed: string | undefined;

  /** `restart` gives a solution with a new compiler process, on the same `Disk`. */
  constructor(
    private solution: Solution,
    private readonly restart: () => Solution,
  ) {
    this.disk = solution.context.disk;
  }

  start(): void {
    this.runRound("Starting compilation in watch mode...");
  }

  /** The watchers start before the comparison, so no change falls between the two. */
  private look(): void {
    const { seen } = this.disk;
    const count = seen.size;
    this.watcher.watch(seen);
    const changes = this.disk.changesTo(seen);
    if (changes.size > 0 && this.matters(changes)) {
      this.runRound("File change detected. Starting incremental compilation...");
    } else {
      for (const [input, value] of changes) seen.set(input, value);
      if (seen.size > count) this.watcher.schedule();
    }
  }

  /** A new entry in a folder matters only if `include` finds it. */
  private matters(changes: Inputs): boolean {
    if ([...changes.keys()].some((input) => splitInput(input).aspect !== "list")) return true;
    try {
      return rootFilesOf(this.solution.readProjects()) !== this.listed;
    } catch {
      // The round meets the same failure, and reports it.
      return true;
    }
  }

  private runRound(message: string): void {
    const before = [...this.disk.seen.keys()];
    this.disk.seen.clear();
    let hasStarted = false;
    const start = (): void => {
      if (!hasStarted) this.solution.reporter.startRound(message);
      hasStarted = true;
    };

    let count: number | undefined;
    for (let attempt = 1; count === undefined; attempt++) {
      try {
        const projects = this.solution.readProjects();
        start();
        count = countErrors(this.solution.build(projects).errors);
        this.listed = rootFilesOf(projects);
      } catch (error) {
        start();
        const failure = this.recover(error);
        if (failure instanceof CompilerStopped && attempt === 1) continue;
        count = 1;
        this.listed = undefined;
        // The failed build may not have read every input, and a change to any of them may fix it.
        for (const input of before) this.disk.use(input);
      }
    }
    this.solution.reporter.status(
      `Found ${count} ${count === 1 ? "error" : "errors"}. Watching for file changes.`,
    );
    this.watcher.schedule(0);
  }

  /** Reports a failure, and restarts the compiler to discard the failed build's state. */
  private recover(error: unknown): unknown {
    const { session } = this.solution.context;
    const failure = explainFailure(session, error);
    console.error(failure instanceof CommandError ? failure.message : failure);
    closeSession(session);
    this.disk.memory.clear();
    this.solution = this.restart();
    return failure;
  }
}

function rootFilesOf({ configs }: Projects): string {
  return JSON.stringify([...configs.values()].map((config) => config?.rootFiles));
}
