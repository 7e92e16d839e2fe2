// Turns events into the chunks of a reply, and sends a keep-alive comment when the stream is idle.
import { openSource, type Source } from "../reply/chunks.js";
import type { Write } from "../reply/serializer.js";
import { formatEvent, type ServerEvent } from "./event.js";

export interface KeepAlive {
  readonly interval: number;
  /** The comment, ready to send. */
  readonly chunk: string;
}

type Next = Awaited<ReturnType<Source<ServerEvent>["next"]>>;

const DONE = { done: true, value: undefined } as const;

/** Not a generator, because a generator cannot be stopped while it waits. */
export class EventChunks implements AsyncIterator<string, undefined> {
  readonly #source: Source<ServerEvent>;
  readonly #keepAlive: KeepAlive | undefined;
  readonly #write: Write | undefined;
  /** Whether a call to the producer's `next()` is pending. */
  #asked = false;
  #arrived: Promise<Next> | undefined;
  #stopped = false;
  #wake: (() => void) | undefined;

  constructor(
    events: AsyncIterable<ServerEvent>,
    keepAlive: KeepAlive | undefined,
    write: Write | undefined,
  ) {
    this.#write = write;
    this.#source = openSource(events);
    this.#keepAlive = keepAlive;
  }

  async next(): Promise<IteratorResult<string, undefined>> {
    try {
      if (!this.#stopped && !this.#arrived) await this.#wait();
      if (this.#stopped) return DONE;
      const arrived = this.#arrived;
      if (!arrived) return { value: this.#keepAlive!.chunk };
      this.#arrived = undefined;
      const { done, value } = await arrived;
      return done ? DONE : { value: formatEvent(value!, this.#write) };
    } catch (error) {
      void this.return();
      throw error;
    }
  }

  return(): Promise<typeof DONE> {
    if (!this.#stopped) {
      this.#stopped = true;
      this.#wake?.();
      this.#source.stop();
    }
    return Promise.resolve(DONE);
  }

  /** Waits until the producer yields, the stream is stopped or a keep-alive comment is due. */
  #wait(): Promise<void> {
    // Racing the same promise against each new timer would keep every race in memory until an event came.
    if (!this.#asked) this.#ask();
    return new Promise((resolve) => {
      const timer = this.#keepAlive && setTimeout(resolve, this.#keepAlive.interval);
      this.#wake = () => {
        clearTimeout(timer);
        resolve();
      };
    });
  }

  #ask(): void {
    const pending = Promise.resolve(this.#source.next());
    const arrive = (): void => {
      this.#asked = false;
      this.#arrived = pending;
      this.#wake?.();
    };
    this.#asked = true;
    pending.then(arrive, arrive);
  }
}
