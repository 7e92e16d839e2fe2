// Keeps a loop of awaits from holding the process.
import { setImmediate } from "node:timers/promises";

/** Short streams end before the first look at the clock. */
const STEPS_PER_LOOK = 16;
const LONGEST_TURN_MS = 4;

/**
 * A write to a client that keeps up completes at once, and so does a producer that has its next chunk ready.
 * A loop of the two never returns to the event loop, and no other request is served until it ends.
 */
export class TimeSlice {
  #steps = 0;
  #since = performance.now();

  /** Call it for each step of the loop. It gives a promise to wait for where others are due a turn. */
  step(): Promise<void> | undefined {
    if (++this.#steps % STEPS_PER_LOOK !== 0 || performance.now() - this.#since < LONGEST_TURN_MS) {
      return undefined;
    }
    return setImmediate().then(() => void (this.#since = performance.now()));
  }
}
