// Detects a stalled request body. Only the time that a reader spends waiting for the client counts, so neither a
// long upload nor a slow handler causes a timeout.
import type { Limits } from "../limits.js";
import type { Incoming } from "../request.js";
import { canShareTimers, unref } from "../../async/timers.js";

const LONGEST_EXTENSION_MS = 60_000;

/** The sampling interval. A timeout is detected late by at most a quarter of its length, or one second. */
function checkInterval(timeout: number): number {
  return Math.min(Math.ceil(timeout / 4), 1000);
}

/** One timer samples all the waiting bodies of a server. Most bodies complete before the first sample. */
class Watch {
  readonly #interval: number;
  /** An array and not a set, because nearly every body is added and removed. */
  readonly #waiting: BodyTimeout[] = [];
  #timer: NodeJS.Timeout | undefined;

  constructor(timeout: number) {
    this.#interval = checkInterval(timeout);
  }

  add(body: BodyTimeout): void {
    body.index = this.#waiting.push(body) - 1;
    this.#timer ??= unref(setInterval(() => this.#sample(), this.#interval));
  }

  remove(body: BodyTimeout): void {
    const last = this.#waiting.pop()!;
    if (last !== body) {
      this.#waiting[body.index] = last;
      last.index = body.index;
    }
    body.index = -1;
  }

  #sample(): void {
    for (const body of [...this.#waiting]) body.charge(this.#interval);
    if (this.#waiting.length > 0) return;
    clearInterval(this.#timer);
    this.#timer = undefined;
  }
}

const watches = new WeakMap<Limits, Watch>();

function watchFor(limits: Limits): Watch {
  let watch = watches.get(limits);
  if (watch) return watch;
  watch = new Watch(limits.bodyTimeout);
  if (canShareTimers()) watches.set(limits, watch);
  return watch;
}

/** The progress of one body. */
export class BodyTimeout {
  /** Bytes that have arrived since the last sample. */
  received = 0;
  /** Its index in the list of waiting bodies, or -1. */
  index = -1;
  /**
   * Milliseconds of waiting, less the time earned by received bytes. Never negative, so a fast start earns no
   * credit.
   */
  #behind = 0;
  readonly #request: Incoming;
  readonly #limits: Limits;
  readonly #watch: Watch;
  readonly #body: { stall(): void };
  /** Milliseconds added to the timeout. */
  #extension = 0;

  constructor(request: Incoming, limits: Limits, body: { stall(): void }) {
    this.#request = request;
    this.#limits = limits;
    this.#watch = watchFor(limits);
    this.#body = body;
  }

  wait(): void {
    if (this.index < 0) this.#watch.add(this);
  }

  rest(): void {
    if (this.index >= 0) this.#watch.remove(this);
  }

  /**
   * For a body whose progress cannot be seen: grants at once the time that its `size` bytes could earn. Refuses, and
   * returns false, if that is longer than the timeout itself or than a minute.
   */
  extendFor(size: number): boolean {
    const { bodyTimeout, minBodyRate } = this.#limits;
    const earned = (size * 1000) / minBodyRate;
    if (earned > Math.min(bodyTimeout, LONGEST_EXTENSION_MS)) return false;
    this.#extension = earned;
    return true;
  }

  /** Counts `elapsed` milliseconds of waiting. */
  charge(elapsed: number): void {
    if (this.#request.isQueued) return;
    const { bodyTimeout, minBodyRate } = this.#limits;
    const earned = this.received === 0 ? 0 : (this.received * 1000) / minBodyRate;
    this.received = 0;
    // The newest interval is added after the comparison, since the wait may have begun at its very end.
    this.#behind = Math.max(0, this.#behind - earned);
    if (this.#behind < bodyTimeout + this.#extension) this.#behind += elapsed;
    else this.#body.stall();
  }
}
