// The address and TLS certificate of a socket's peer.
import type { Socket } from "node:net";
import type { TLSSocket } from "node:tls";
import type { Credentials, RemoteAddress } from "../../request/request.js";
import { plainAddress } from "../../formats/ip-address.js";

/** A cache: decoding a certificate is slow, and a connection carries many requests. */
const shown = new WeakMap<Socket, Credentials | undefined>();

export function isEncrypted(socket: Socket): socket is TLSSocket {
  return (socket as Partial<TLSSocket>).encrypted === true;
}

export function peerOf({ remoteAddress, remotePort }: Socket): RemoteAddress | undefined {
  return remoteAddress === undefined ? undefined : { address: plainAddress(remoteAddress), port: remotePort };
}

export function credentialsOf(socket: Socket): Credentials | undefined {
  if (!isEncrypted(socket)) return undefined;
  if (!shown.has(socket)) {
    // `authorized` alone is not enough: it is also true for a resumed session that never had a certificate.
    const certificate = socket.getPeerX509Certificate();
    const verdict =
      certificate && (socket.authorized ? { certificate } : { fault: String(socket.authorizationError) });
    shown.set(socket, verdict);
  }
  return shown.get(socket);
}
