export type { Closure, Message, Socket } from "./socket.js";
export type { WsOptions } from "./options.js";
export { sendJson } from "./send-json.js";
export { ws, type Handshake } from "./ws.js";
