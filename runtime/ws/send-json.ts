import { toJson } from "../message/json.js";
import { writerOf, type Serializer } from "../reply/serializer.js";
import type { Socket } from "./socket.js";

type Sender = Pick<Socket, "send">;

interface SendJson {
  <T>(socket: Sender, value: T): Promise<boolean>;
  /** Exists in types only. The compiler plugin uses it to identify this function. */
  readonly "~weft/message"?: true;
}

/**
 * Sends `value` as a text message of JSON, and resolves as `socket.send` does. Under `"replies": "declared"`, the
 * message holds only the properties that its type declares.
 *
 * @example await sendJson<PublicUser>(socket, row)
 */
export const sendJson: SendJson = /* @__PURE__ */ Object.assign(
  (socket: Sender, value: unknown) => socket.send(toJson(value)),
  {
    serializedBy: (serializer: Serializer) => (socket: Sender, value: unknown) =>
      socket.send(toJson(value, writerOf(serializer))),
  },
);
