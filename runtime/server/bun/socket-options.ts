// The WebSocket settings of `Bun.serve`, which all of a server's routes share.
import { nodeUsesOf } from "../../dispatch/node-uses.js";
import type { Tree } from "../../tree/tree.js";
import type { UpgradingLeaf } from "../http1/upgrade-support.js";
import { subtreesOf } from "../native/subtrees.js";
import type { BunSocketOptions } from "./api.js";

/** `undefined` if `tree` has no WebSocket route. */
export function socketOptionsFor(tree: Tree): BunSocketOptions | undefined {
  if (!nodeUsesOf(tree).upgradingLeaf) return undefined;
  return {
    // Each socket checks its own route's limit, once Bun has the whole message.
    maxPayloadLength: largestMessageSize(tree),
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

function largestMessageSize(tree: Tree): number {
  return subtreesOf(tree)
    .filter((each): each is UpgradingLeaf => "upgrades" in each)
    .reduce((largest, leaf) => Math.max(largest, leaf.maxMessageSize), 0);
}
