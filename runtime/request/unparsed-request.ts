import { Readable } from "node:stream";
import { Incoming } from "./request.js";

/** Stands for a request whose head could not be read. Its method and path are empty, and it has no headers. */
class UnparsedRequest extends Incoming {
  override readonly path = "";
  readonly signal = new AbortController().signal;
  readonly httpVersion = undefined;
  readonly remote = undefined;
  readonly scheme = "http";
  readonly native = {};

  headerValue(): undefined {
    return undefined;
  }

  headerRecord(): Record<string, string> {
    return {};
  }

  hosts(): string[] {
    return [];
  }

  openBody(): Readable {
    return Readable.from([]);
  }
}

export function unparsedRequest(): Incoming {
  return new UnparsedRequest("", "");
}
