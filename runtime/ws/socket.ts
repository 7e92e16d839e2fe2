/** A string for a text message, and bytes for a binary one. */
export type Message = string | Uint8Array;

/** How a WebSocket closed. */
export interface Closure {
  /** Such as 1000 (normal), 1001 (going away), 1005 (none given), 1006 (connection lost) or 1009 (too large). */
  readonly code: number;
  readonly reason: string;
}

/**
 * An open WebSocket. Iterating yields its messages, and ends when it closes for any reason. Backpressure slows the
 * peer to the rate at which messages are consumed. Leaving the loop early keeps the socket open.
 *
 * @example for await (const message of socket) await socket.send(message);
 */
export interface Socket<
  Protocol extends string | undefined = string | undefined,
> extends AsyncIterable<Message> {
  /** The negotiated subprotocol. */
  readonly protocol: Protocol;
  /** Resolves when the socket has closed. Never rejects. */
  readonly closed: Promise<Closure>;
  /** The next message, or `undefined` once the socket has closed and none is left. */
  receive(): Promise<Message | undefined>;
  /**
   * Resolves with `true` once the message is written, or with `false` if the socket closed first. Awaiting it
   * applies backpressure. Never rejects, so a broadcast need not await it.
   */
  send(message: Message): Promise<boolean>;
  /**
   * Resolves with `true` when a pong arrives, or with `false` if the socket closes first. Incoming pings are
   * answered automatically.
   */
  ping(): Promise<boolean>;
  /** Closes after pending messages, with code 1000 by default. The reason may be up to 123 bytes. Returns `closed`. */
  close(code?: number, reason?: string): Promise<Closure>;
}
