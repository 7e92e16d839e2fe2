import type { Socket } from "node:net";
import { unref } from "../../async/timers.js";

/** Destroys `socket` unless it closes within `delay` milliseconds. The timer does not keep the process alive. */
export function destroyAfter(socket: Socket, delay: number): void {
  const timer = unref(setTimeout(() => socket.destroy(), delay));
  socket.once("close", () => clearTimeout(timer));
}
