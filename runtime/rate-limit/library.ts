// Loads rate-limiter-flexible, which is an optional peer dependency.
import type * as Flexible from "rate-limiter-flexible";
import { withPeer } from "../usage/optional-peer.js";

const NAME = "rate-limiter-flexible";

export const flexible = withPeer(NAME, "weft-http/rate-limit", (load) => load(NAME) as typeof Flexible);
