// A request to `Bun.serve`.
import { plainAddress } from "../../formats/ip-address.js";
import type { RemoteAddress } from "../../request/request.js";
import type { Context } from "../context/context.js";
import { NativeRequest, type Answer } from "../native/native-request.js";
import type { BunServer } from "./api.js";

/** Bun has one timer for a silent connection. Between requests it stands in for `keepAliveTimeout`. */
export const IDLE_SECONDS = 75;
/** During a streamed reply it stands in for `sendTimeout`. This is the most that Bun allows. */
const SEND_SECONDS = 255;

export class BunRequest extends NativeRequest {
  protected readonly server: BunServer;
  #timeout = IDLE_SECONDS;

  constructor(native: Request, context: Context, server: BunServer) {
    super(native, context);
    this.server = server;
  }

  protected override get peer(): RemoteAddress | undefined {
    const found = this.server.requestIP(this.native);
    return found ? { address: plainAddress(found.address), port: found.port } : undefined;
  }

  override answer(): Answer {
    const answer = super.answer();
    // The timer would also cut a slow handler, or a body that `limits.bodyTimeout` still allows.
    if (answer instanceof Promise) this.#setTimeout(0);
    return answer;
  }

  waitFor(party: "producer" | "client"): void {
    this.#setTimeout(party === "client" ? SEND_SECONDS : 0);
  }

  override complete(): void {
    this.#setTimeout(IDLE_SECONDS);
    super.complete();
  }

  #setTimeout(seconds: number): void {
    if (seconds === this.#timeout) return;
    this.#timeout = seconds;
    this.server.timeout(this.native, seconds);
  }
}
