// Connects the synchronous API to a running language server, so that both see the same programs. The server offers
// JSON-RPC on a socket, for which TypeScript has only an asynchronous client.
import { once } from "node:events";
import { closeSync, openSync, readSync, writeSync } from "node:fs";
import { Socket } from "node:net";
import type { SyncTransport } from "@typescript/native/sync/transport" with { "resolution-mode": "import" };

interface Response {
  readonly id?: number;
  readonly result?: unknown;
  readonly error?: { readonly message: string };
}

/** Node has no public way to a socket's descriptor. TypeScript's own synchronous client uses the same fields. */
interface SocketInternals {
  readonly _handle: { readonly fd: number; setBlocking(isBlocking: boolean): void };
}

const HEADER_END = "\r\n\r\n";

/** `path` is a Unix socket or a named pipe. */
export async function connectTransport(path: string): Promise<SyncTransport> {
  if (process.platform === "win32") {
    const fd = openSync(path, "r+");
    return new BlockingTransport(fd, () => closeSync(fd));
  }
  // While the socket is paused, the event loop does not read from it.
  const socket = new Socket().pause().connect(path).unref();
  await once(socket, "connect");
  const { _handle: handle } = socket as object as SocketInternals;
  handle.setBlocking(true);
  return new BlockingTransport(handle.fd, () => socket.destroy());
}

class BlockingTransport implements SyncTransport {
  lastBytesSent = 0;
  lastBytesReceived = 0;
  private id = 0;
  private isClosed = false;
  private buffer = Buffer.allocUnsafe(1 << 16);
  private filled = 0;

  constructor(
    private readonly fd: number,
    private readonly release: () => void,
  ) {}

  requestSync(method: string, payload: string | undefined): string {
    return JSON.stringify(this.request(method, payload) ?? undefined) ?? "";
  }

  requestBinarySync(method: string, payload: Uint8Array): Uint8Array {
    const result = this.request(method, Buffer.from(payload).toString()) as { data: string } | null;
    // A copy, because the decoder needs aligned memory and small buffers share a pool.
    return new Uint8Array(Buffer.from(result?.data ?? "", "base64"));
  }

  close(): void {
    if (!this.isClosed) this.release();
    this.isClosed = true;
  }

  private request(method: string, params = "null"): unknown {
    // The descriptor may by now belong to another file.
    if (this.isClosed) throw new Error("The connection to the compiler is closed.");
    const id = ++this.id;
    const body = `{"jsonrpc":"2.0","id":${id},"method":${JSON.stringify(method)},"params":${params}}`;
    this.lastBytesSent = Buffer.byteLength(body);
    const message = Buffer.from(`Content-Length: ${this.lastBytesSent}${HEADER_END}${body}`);
    for (let sent = 0; sent < message.length;) sent += restarting(() => writeSync(this.fd, message, sent));
    const response = this.receive();
    if (response.id !== id) throw new Error(`The compiler did not answer ${method} in turn.`);
    if (response.error) throw new Error(response.error.message);
    return response.result;
  }

  private receive(): Response {
    let headerEnd: number;
    while ((headerEnd = this.buffer.subarray(0, this.filled).indexOf(HEADER_END)) < 0)
      this.read(this.filled + 1);
    const length = /Content-Length: *(\d+)/i.exec(this.buffer.toString("latin1", 0, headerEnd))?.[1];
    if (length === undefined) throw new Error("The compiler sent a message with no length.");
    const start = headerEnd + HEADER_END.length;
    const end = start + (this.lastBytesReceived = Number(length));
    while (this.filled < end) this.read(end);
    const body = this.buffer.toString("utf8", start, end);
    this.filled = this.buffer.copy(this.buffer, 0, end, this.filled);
    return JSON.parse(body) as Response;
  }

  private read(capacity: number): void {
    if (capacity > this.buffer.length) this.buffer = Buffer.concat([this.buffer], capacity);
    const { fd, buffer, filled } = this;
    const count = restarting(() => readSync(fd, buffer, filled, buffer.length - filled, null));
    if (count === 0) throw new Error("The compiler has closed its connection.");
    this.filled += count;
  }
}

/** Repeats a system call that a signal has interrupted. */
function restarting(call: () => number): number {
  for (;;) {
    try {
      return call();
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code !== "EINTR") throw error;
    }
  }
}
