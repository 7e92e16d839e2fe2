// The state that one command shares while its compiler process runs, and the handling of that process's death.
import { CommandError } from "../../command";
import type { InstalledPackage } from "../../installed";
import type { Session } from "../session";
import type { Arguments } from "./arguments";
import type { Disk } from "./disk";

export interface Context {
  readonly compiler: InstalledPackage;
  readonly session: Session;
  readonly disk: Disk;
  readonly args: Arguments;
  readonly isCheck: boolean;
}

export class CompilerStopped extends CommandError {
  constructor(cause: unknown) {
    const detail = cause instanceof Error ? cause.message : String(cause);
    super(
      `The TypeScript compiler's process stopped unexpectedly, so the build did not finish (${detail}).`,
      { cause },
    );
  }
}

/** The API reports a dead process as one of many pipe errors. A further request tells whether that is the cause. */
export function explainFailure({ api }: Session, error: unknown): unknown {
  if (error instanceof CommandError) return error;
  try {
    api.parseCommandLine([]);
    return error;
  } catch {
    return new CompilerStopped(error);
  }
}

export function closeSession({ api }: Session): void {
  try {
    api.close();
  } catch {
    // The process is already dead. `close` has still released its pipes.
  }
}
