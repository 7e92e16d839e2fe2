// The WebSocket settings of `Bun.serve`, which all of a server's routes share.
import { nodeUsesOf, type NodeUse } from "../../dispatch/node-uses.js";
import type { Tree } from "../../tree/tree.js";
import type { UpgradingLeaf } from "../http1/upgrade-support.js";
import type { BunSocketOptions } from "./api.js";

/** `undefined` if `tree` has no WebSocket route. */
export function socketOptionsFor(tree: Tree): BunSocketOptions | undefined {
  const { root, upgradingLeaf } = nodeUsesOf(tree);
  if (!upgradingLeaf) return undefined;
  return {
    // Each socket checks its own route's limit, once Bun has the whole message.
    maxPayloadLength: largestMessageSize(root),
    backpressureLimit: 0,
    // The option `pingInterval` replaces these two.
    idleTimeout: 0,
    sendPings: false,
    open: (socket) => socket.data.opened(socket),
    message: ({ data }, message) => data.received(message),
    ping: ({ data }) => data.pinged(),
    pong: ({ data }) => data.ponged(),
    drain: ({ data }) => data.drained(),
    close: ({ data }, code, reason) => data.closed(code, reason),
  };
}

function largestMessageSize(root: NodeUse): number {
  let largest = 0;
  for (const pending = [root]; pending.length > 0;) {
    const { tree, children } = pending.pop()!;
    if ("upgrades" in tree) largest = Math.max(largest, (tree as UpgradingLeaf).maxMessageSize);
    for (const child of children) pending.push(child);
  }
  return largest;
}
