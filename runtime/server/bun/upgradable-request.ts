// A request to a `Bun.serve` that has WebSocket routes.
import { isAbort } from "../../errors/rejection.js";
import type { Reply } from "../../reply/reply.js";
import type { Opened, Terms, Upgrade } from "../../request/upgrade.js";
import type { Answer } from "../native/native-request.js";
import { BunRequest } from "./bun-request.js";
import { BunWire } from "./bun-wire.js";

export class UpgradableRequest extends BunRequest {
  #upgrade: Upgrade | undefined;

  override get upgrade(): Upgrade | "unfit" {
    const hasBody =
      this.headerValue("transfer-encoding") !== undefined ||
      Number(this.headerValue("content-length") ?? 0) !== 0;
    return hasBody ? "unfit" : (this.#upgrade ??= { takeOver: undefined });
  }

  override answerWith(reply: Reply): Answer {
    const takeOver = this.#upgrade?.takeOver;
    if (reply.status !== 101 || !takeOver) return super.answerWith(reply);
    const { responder, shutdown } = this.context;
    let isUpgraded = false;
    let unwatch: (() => void) | undefined;
    const closed = (): void => {
      unwatch?.();
      this.cancelled();
    };
    takeOver({
      connection: (terms, opened) => void (isUpgraded = this.#open(terms, opened, closed)),
      headers: reply.fields,
      report: (error) => {
        // A handler that waits on the signal throws an abort error whenever its socket closes.
        if (!(isAbort(error) && this.signal.aborted)) responder.report(error, this);
      },
      onShutdown: (end) => void (unwatch = shutdown.watch(end)),
    });
    return isUpgraded ? undefined : new Response(null, { status: 400 });
  }

  #open(terms: Terms, opened: Opened, closed: () => void): boolean {
    // Bun forgets the address at the upgrade, and the socket's handler may ask for it.
    this.keepDetails();
    const wire = new BunWire(terms, () => {
      const start = (): void => opened(wire, () => wire.traffic);
      if (this.inContext) this.inContext(start);
      else start();
    });
    wire.once("close", closed);
    const headers = new Headers(terms.headers);
    // Without this header, Bun agrees to the client's first subprotocol. It leaves an empty one out.
    headers.set("sec-websocket-protocol", wire.protocol);
    return this.server.upgrade(this.native, { headers, data: wire });
  }
}
