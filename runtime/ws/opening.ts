// Validates the opening handshake (RFC 6455) up front, so that every failure is an ordinary rejection.
import { isToken } from "../message/headers.js";
import { reject, Rejection } from "../errors/rejection.js";
import type { Incoming } from "../request/request.js";
import { trimHeaderText } from "../formats/header-text.js";
import { isOwnOrigin } from "../formats/origin.js";
import type { Settings } from "./options.js";

const KEY = /^[+/0-9A-Za-z]{22}==$/;

// Node keeps a connection open whenever a reply has a Connection header without "close".
const OFFER = ["upgrade", "websocket", "connection", "upgrade, close"];

const NOT_AN_UPGRADE = new Rejection(426, {
  detail:
    'This path takes a WebSocket: a GET over HTTP/1.1 with "Connection: Upgrade" and "Upgrade: websocket".',
  fields: OFFER,
  absent: true,
});
const OTHER_VERSION = new Rejection(426, {
  detail: "The header sec-websocket-version must be 13.",
  fields: [...OFFER, "sec-websocket-version", "13"],
});
const BAD_KEY = reject(400, "The header sec-websocket-key must be 16 bytes in base64.");
const BAD_PROTOCOLS = reject(400, "The header sec-websocket-protocol must be a list of different names.");
const FOREIGN_ORIGIN = reject(403, "Pages of this origin may not open a WebSocket here.");

export function listOf(header: string | undefined): string[] {
  return header?.split(",").map(trimHeaderText) ?? [];
}

/** Validates the handshake request, and returns the subprotocol to use, if any. */
export function checkOpening(request: Incoming, settings: Settings): string | undefined | Rejection {
  const upgrades =
    request.method === "GET" &&
    request.headerValue("upgrade")?.toLowerCase() === "websocket" &&
    listOf(request.headerValue("connection")?.toLowerCase()).includes("upgrade");
  if (!upgrades) return NOT_AN_UPGRADE;
  if (request.headerValue("sec-websocket-version") !== "13") return OTHER_VERSION;
  if (!KEY.test(request.headerValue("sec-websocket-key") ?? "")) return BAD_KEY;

  // Browsers send cookies with a WebSocket from any page, and CORS does not apply. Other clients send no Origin.
  const origin = request.headerValue("origin");
  if (origin !== undefined && !isOwnOrigin(origin, request) && !settings.allowsOrigin(origin)) {
    return FOREIGN_ORIGIN;
  }

  const offered = listOf(request.headerValue("sec-websocket-protocol"));
  if (!offered.every(isToken) || new Set(offered).size < offered.length) return BAD_PROTOCOLS;
  const { protocols } = settings;
  if (!protocols) return undefined;
  return (
    protocols.find((protocol) => offered.includes(protocol)) ??
    reject(400, `The header sec-websocket-protocol must offer one of: ${protocols.join(", ")}.`)
  );
}
