// Binds a server to a port, a Unix socket or an inherited descriptor.
import { once } from "node:events";
import { connect } from "node:net";
import { usageError } from "../usage/usage-error.js";
import { checkInteger } from "./context/connection-options.js";
import type { ServeOptions } from "./serve.js";

export type Endpoint = { port: number; host: string } | { path: string } | { fd: number };

/** Some versions of Node silently truncate a longer path, and listen on the result. */
const LONGEST_SOCKET_PATH = process.platform === "linux" ? 107 : process.platform === "win32" ? 256 : 103;

const PORT_ADVICE: Partial<Record<string, string>> = {
  EADDRINUSE: "the port is in use. Stop what is listening there, or choose another port (0 picks a free one)",
  EACCES: "permission was denied. Ports below 1024 need privileges, so choose a higher one",
  EADDRNOTAVAIL: 'this machine has no such address. Use one of its own as host, or "0.0.0.0" for all',
  ENOTFOUND: "the host name is unknown. Use a name or an address of this machine",
};

const PATH_ADVICE: Partial<Record<string, string>> = {
  EADDRINUSE: "another server is listening there, or the file is not a socket. Choose another path",
  EACCES: "its directory is missing or cannot be written to. Create it, or choose another path",
  ENOENT: "its directory is missing. Create it, or choose another path",
};

export function endpointOf({ port, host, path, fd }: ServeOptions): Endpoint {
  if ([port ?? host, path, fd].filter((given) => given !== undefined).length > 1) {
    throw new TypeError("serve was given more than one place to listen. Give port and host, or path, or fd.");
  }
  if (fd !== undefined) {
    checkInteger("serve", "a file descriptor", fd, 0, 2 ** 31 - 1);
    return { fd };
  }
  if (path !== undefined) {
    if (typeof path === "string" && path && Buffer.byteLength(path) <= LONGEST_SOCKET_PATH) return { path };
    throw usageError("serve", `a socket path of 1 to ${LONGEST_SOCKET_PATH} bytes`, path);
  }
  if (port !== undefined) checkInteger("serve", "a port", port, 0, 65535);
  // Node treats an empty host as every interface.
  if (host !== undefined && (typeof host !== "string" || !host)) {
    throw usageError("serve", 'a host such as "127.0.0.1" or "0.0.0.0"', host);
  }
  return { port: port ?? 3030, host: host ?? "127.0.0.1" };
}

export function hostAndPort(host: string, port: number): string {
  return `${host.includes(":") ? `[${host}]` : host}:${port}`;
}

/** Calls `bind` once the endpoint is free of a stale socket file, and explains its failure. */
export async function listen<T>(endpoint: Endpoint, bind: () => Promise<T>): Promise<T> {
  try {
    if ("path" in endpoint) await removeIfStale(endpoint.path);
    return await bind();
  } catch (error) {
    throw explain(error as NodeJS.ErrnoException, endpoint);
  }
}

/** Removes the socket file that a killed server left behind. Any other file is left alone. */
async function removeIfStale(path: string): Promise<void> {
  const { lstat, rm } = process.getBuiltinModule("node:fs/promises");
  const stats = await lstat(path).catch(() => undefined);
  if (!stats?.isSocket()) return;
  const probe = connect({ path });
  const refused = await once(probe, "connect").then(
    () => false,
    (error: NodeJS.ErrnoException) => error.code === "ECONNREFUSED",
  );
  probe.destroy();
  if (refused) await rm(path, { force: true });
}

function explain(cause: NodeJS.ErrnoException, endpoint: Endpoint): Error {
  const { code = "" } = cause;
  const [use, advice] =
    "port" in endpoint
      ? [hostAndPort(endpoint.host, endpoint.port), PORT_ADVICE[code]]
      : "path" in endpoint
        ? [endpoint.path, PATH_ADVICE[code]]
        : [
            `file descriptor ${endpoint.fd}`,
            "it is not a bound socket. Check what the parent process passes",
          ];
  const message = `Cannot listen on ${use} (${code}): ${advice ?? cause.message}.`;
  return Object.assign(new Error(message, { cause }), { code });
}
