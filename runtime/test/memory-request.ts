// An in-memory request, with no network connection.
import { Readable } from "node:stream";
import type { Limits } from "../request/limits.js";
import { hostsInTarget, Incoming, type RemoteAddress } from "../request/request.js";

export interface Parts {
  readonly method: string;
  readonly target: string;
  readonly headers: ReadonlyMap<string, string>;
  readonly body: Buffer | undefined;
  readonly remote: RemoteAddress | undefined;
  /** Each attaches one `ext` value to the native request. */
  readonly extensions: readonly ((native: object) => void)[];
  readonly limits: Limits;
}

export class MemoryRequest extends Incoming {
  readonly signal: AbortSignal = new AbortController().signal;
  readonly httpVersion = "1.1";
  readonly native: object = this;

  constructor(private readonly parts: Parts) {
    super(parts.method, parts.target);
    for (const attach of parts.extensions) attach(this.native);
  }

  get remote(): RemoteAddress | undefined {
    return this.parts.remote;
  }

  get scheme(): "http" | "https" {
    return this.parts.target.startsWith("https:") ? "https" : "http";
  }

  headerValue(name: string): string | undefined {
    return this.parts.headers.get(name);
  }

  headerRecord(): Record<string, string> {
    return Object.fromEntries(this.parts.headers);
  }

  hosts(): string[] {
    return [...hostsInTarget(this.parts.target), this.headerValue("host") ?? ""];
  }

  openBody(): Readable {
    return Readable.from(this.parts.body ? [this.parts.body] : [], { objectMode: false });
  }
}
