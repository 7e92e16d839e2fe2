// Closes an HTTP/1 connection during a shutdown, as soon as no reply would be lost.
import type { Socket } from "node:net";
import { currentResponse, latestRequest } from "../connection/node-internals.js";

/** An upload that was already answered delays a shutdown only while it sends this many bytes in each interval. */
const MIN_UPLOAD_BYTES = 1024;
const UPLOAD_INTERVAL_MS = 1000;

/** `drain` is how many milliseconds an idle connection stays open for one last request. */
export function closeWhenIdle(socket: Socket, drain: number): void {
  if (socket.destroyed) return;
  // Node also assigns a response to a request behind the last reply, but that one is never sent.
  const res = socket.writableEnded ? undefined : currentResponse(socket);
  const req = latestRequest(socket);
  if (res) res.once("close", () => closeWhenIdle(socket, drain));
  else if (req?.complete === false) {
    // Closing during an upload that was answered early resets the connection, and the client may lose the reply.
    const timer = destroyWhenStalled(socket);
    req.once("end", () => {
      clearInterval(timer);
      closeWhenIdle(socket, drain);
    });
  }
  // A request may be in flight. Its reply will have "Connection: close", so no later request can race with the
  // close.
  else if (drain > 0) after(drain, socket, () => closeWhenIdle(socket, 0));
  else socket.destroySoon();
}

function destroyWhenStalled(socket: Socket): NodeJS.Timeout {
  let { bytesRead } = socket;
  const timer = setInterval(() => {
    const isStalled = socket.bytesRead - bytesRead < MIN_UPLOAD_BYTES;
    ({ bytesRead } = socket);
    if (isStalled && socket.writableLength === 0) socket.destroy();
  }, UPLOAD_INTERVAL_MS);
  socket.once("close", () => clearInterval(timer));
  return timer;
}

/** Calls `act` after `delay` milliseconds, unless `socket` closes first. */
export function after(delay: number, socket: Socket, act: () => void): void {
  if (delay === 0) return act();
  const timer = setTimeout(act, delay);
  socket.once("close", () => clearTimeout(timer));
}
