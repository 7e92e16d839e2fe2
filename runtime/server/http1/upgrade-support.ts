// The `ws` filter gives the server its upgrade handling, so that a program without WebSockets does not bundle it.
import type { IncomingMessage } from "node:http";
import { nodeUsesOf } from "../../dispatch/node-uses.js";
import type { Leaf, Tree } from "../../tree/tree.js";
import type { Context } from "../context/context.js";

export interface UpgradeSupport {
  /** Returns the class for the `IncomingMessage` option of Node's server. */
  messageClass(): typeof IncomingMessage;
  /** Handles the server's "upgrade" event. */
  handle(req: IncomingMessage, head: Buffer, context: Context): void;
}

export interface UpgradingLeaf extends Leaf {
  readonly upgrades: UpgradeSupport;
  readonly maxMessageSize: number;
}

export function upgradeSupportOf(tree: Tree): UpgradeSupport | undefined {
  return (nodeUsesOf(tree).upgradingLeaf as UpgradingLeaf | undefined)?.upgrades;
}
