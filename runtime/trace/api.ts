// Loads the OpenTelemetry API, which is an optional peer dependency.
import type * as OpenTelemetry from "@opentelemetry/api";
import { withPeer } from "../usage/optional-peer.js";

const NAME = "@opentelemetry/api";

export const api = withPeer(NAME, "weft-http/trace", (load) => load(NAME) as typeof OpenTelemetry);
