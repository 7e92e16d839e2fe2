// Prevents a loop of awaits from starving the event loop.
import { setImmediate } from "node:timers/promises";

/** The clock is read once per this many steps, so short streams never check it. */
const STEPS_PER_LOOK = 16;
const LONGEST_TURN_MS = 4;

/**
 * Writes to a fast client and reads from a ready producer both complete immediately. A loop of the two never
 * yields to the event loop, so no other request would be served until it ends.
 */
export class TimeSlice {
  #steps = 0;
  #since = performance.now();

  /** Call on each iteration. Returns a promise to await when it is time to yield to the event loop. */
  step(): Promise<void> | undefined {
    if (++this.#steps % STEPS_PER_LOOK !== 0 || performance.now() - this.#since < LONGEST_TURN_MS) {
      return undefined;
    }
    return setImmediate().then(() => void (this.#since = performance.now()));
  }
}
