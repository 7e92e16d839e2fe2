// Pings periodically, so that proxies keep an idle connection open and a dead peer is disconnected.
import { unref } from "../async/timers.js";
import type { Traffic, Wire } from "../request/upgrade.js";

export function keepAlive(ws: Wire, traffic: Traffic, interval: number): void {
  let readAtLastPing: number | undefined;
  let sentAtLastPing = 0;
  let backlogAtLastPing = 0;
  const timer = setInterval(() => {
    const { read, sent } = traffic();
    // A ping is queued behind earlier messages. A peer that is reading them, with no growing backlog, is alive.
    const isCatchingUp = sent > sentAtLastPing && ws.bufferedAmount <= backlogAtLastPing;
    if (read === readAtLastPing && !ws.isPaused && !isCatchingUp) return ws.terminate();
    // While reading is paused, a lack of incoming data does not mean that the peer is dead.
    readAtLastPing = ws.isPaused ? undefined : read;
    const isBehind = ws.bufferedAmount > 0;
    ws.ping();
    sentAtLastPing = sent;
    backlogAtLastPing = isBehind ? ws.bufferedAmount : -1;
  }, interval);
  unref(timer);
  ws.once("close", () => clearInterval(timer));
}
