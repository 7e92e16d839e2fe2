import type TS from "typescript";
import type { TypeScript } from "../typescript";

/** Runs `run`. If it throws, logs the error to tsserver's log and returns undefined. Cancellation is rethrown. */
export type TryOrLog = <T>(what: string, run: () => T) => T | undefined;

export function createTryOrLog(ts: TypeScript, logger: TS.server.Logger): TryOrLog {
  return (what, run) => {
    try {
      return run();
    } catch (error) {
      if (error instanceof ts.OperationCanceledException) throw error;
      const detail = error instanceof Error ? (error.stack ?? error.message) : String(error);
      logger.msg(`weft-http/editor failed to ${what}: ${detail}`, ts.server.Msg.Err);
      return undefined;
    }
  };
}
