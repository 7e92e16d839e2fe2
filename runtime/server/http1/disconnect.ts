// Detects that an HTTP/1.1 client disconnected before its reply was complete.
import type { ServerResponse } from "node:http";
import type { Socket } from "node:net";

/** One listener for each connection, however many requests are pipelined on it. */
const queued = new WeakMap<Socket, Set<() => void>>();

export function onDisconnect(res: ServerResponse, socket: Socket): AbortController {
  const controller = new AbortController();
  const check = (): void => {
    if (!res.writableFinished) controller.abort();
  };
  if (res.destroyed || socket.destroyed) check();
  else {
    res.once("close", check);
    // A pipelined response has no socket until its turn, and gets no event when the connection closes.
    if (!res.socket && !res.writableFinished) {
      const checks = queued.get(socket) ?? watchQueue(socket);
      checks.add(check);
      res.once("close", () => checks.delete(check));
    }
  }
  return controller;
}

function watchQueue(socket: Socket): Set<() => void> {
  const checks = new Set<() => void>();
  queued.set(socket, checks);
  socket.once("close", () => checks.forEach((check) => check()));
  return checks;
}
