// A stand-in for @types/node, whose 2 MB take much of a small build to parse and bind. It declares the names that the
// package's declarations use, so that none of them becomes `any`, and the members that the tests' programs call.
/* eslint-disable no-var -- Only `var` merges with the globals of lib.dom. */
/// <reference lib="es2020" />

interface Console {
  log(...values: unknown[]): void;
}
declare var console: Console;
declare var process: { argv: string[] };

declare namespace NodeJS {
  interface AsyncIterator<Item> extends AsyncIterableIterator<Item> {
    [Symbol.asyncIterator](): AsyncIterator<Item>;
  }
  interface Timeout {
    unref(): this;
  }
  interface ErrnoException extends Error {
    code?: string;
  }
}

interface Buffer<Backing extends ArrayBufferLike = ArrayBufferLike> extends Uint8Array<Backing> {
  readUInt8(offset?: number): number;
}
interface AbortSignal {
  readonly aborted: boolean;
}
interface ReadableStream<Chunk = unknown> {
  readonly locked: boolean;
  [Symbol.asyncIterator](): AsyncIterator<Chunk>;
}
interface URLSearchParams {
  getAll(name: string): string[];
}
interface URL {
  href: string;
  readonly searchParams: URLSearchParams;
}
declare var Headers: new (init?: Headers | Record<string, string> | string[][]) => Headers;
interface Headers {
  getSetCookie(): string[];
}
declare var Request: new (
  url: string,
  init?: { method?: string; headers?: Record<string, string>; body?: string },
) => Request;
interface Request {
  readonly method: string;
  readonly url: string;
  readonly headers: Headers;
}
declare var Response: new (body?: string) => Response;
interface Response {
  readonly ok: boolean;
  readonly status: number;
  readonly headers: Headers;
  text(): Promise<string>;
}

declare module "node:buffer" {
  class File {
    readonly name: string;
    readonly lastModified: number;
  }
}
declare module "node:crypto" {
  class X509Certificate {
    readonly fingerprint256: string;
  }
}
declare module "node:fs" {
  interface BigIntStats {
    mtimeNs: bigint;
  }
}
declare module "node:fs/promises" {
  interface FileHandle {
    readonly fd: number;
  }
}
declare module "node:stream" {
  class Readable {
    readonly readableEnded: boolean;
  }
  class Transform extends Readable {
    readonly writableEnded: boolean;
  }
}
declare module "node:net" {
  class Socket {
    readonly remoteAddress?: string;
  }
  class Server {
    readonly listening: boolean;
  }
  function isIPv4(text: string): boolean;
}
declare module "node:tls" {
  import { Socket } from "node:net";
  class TLSSocket extends Socket {
    authorized: boolean;
  }
  interface TlsOptions {
    key?: string | Buffer;
    cert?: string | Buffer;
  }
}
declare module "node:http" {
  import { Server as NetServer } from "node:net";
  import { Readable } from "node:stream";
  class IncomingMessage extends Readable {
    rawHeaders: string[];
  }
  class ServerResponse {
    statusCode: number;
  }
  class Server extends NetServer {
    headersTimeout: number;
  }
  interface ServerOptions {
    maxHeaderSize?: number;
  }
}
declare module "node:http2" {
  type IncomingHttpHeaders = Record<string, string | string[] | undefined>;
  type OutgoingHttpHeaders = Record<string, number | string | string[] | undefined>;
  interface ServerHttp2Stream {
    readonly headersSent: boolean;
  }
}
