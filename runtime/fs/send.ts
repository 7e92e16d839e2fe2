// The reply to a request for one regular file.
import { randomUUID } from "node:crypto";
import type { BigIntStats } from "node:fs";
import type { FileHandle } from "node:fs/promises";
import { extname } from "node:path";
import { contentType } from "mime-types";
import type { Answer } from "../tree/metadata.js";
import { errorAnswer } from "../request/error-answers.js";
import { reject, type Rejection } from "../errors/rejection.js";
import { Reply } from "../reply/reply.js";
import type { Incoming } from "../request/request.js";
import { contentRange, parseRanges, type ByteRange } from "../formats/range.js";
import { allowsRange, unmetCondition } from "./conditions.js";
import { CHUNK_BYTES, lengthOf, openToRead, readRange, streamPieces, type Piece } from "./content.js";
import { NO_FILE } from "./rejections.js";
import { FileReply } from "./file-reply.js";
import type { Settings } from "./options.js";

/** The possible responses of `sendFile`, for API descriptions. */
export const FILE_ANSWERS: readonly Answer[] = [
  { status: 200, media: "*/*" },
  { status: 206, media: "*/*" },
  { status: 304 },
  { status: 412, media: "application/problem+json" },
  { status: 416, media: "application/problem+json" },
];

export interface Target {
  /** The requested path, which determines the media type. */
  readonly path: string;
  /** The path to open. */
  readonly real: string;
}

/** The file is closed again before this settles. Fails with the file system's errors. */
export async function sendFile(
  target: Target,
  request: Incoming,
  settings: Settings,
): Promise<FileReply | Rejection> {
  const handle = await openToRead(target.real);
  try {
    const stats = await handle.stat({ bigint: true });
    if (!stats.isFile()) return NO_FILE;
    return new FileReply(await replyFor({ ...target, handle, stats }, request, settings), target.path);
  } finally {
    await handle.close();
  }
}

interface OpenFile extends Target {
  readonly handle: FileHandle;
  readonly stats: BigIntStats;
}

async function replyFor(file: OpenFile, request: Incoming, settings: Settings): Promise<Reply> {
  const validators = await settings.validators.validatorsOf(file.path, file.handle, file.stats);
  const unmet = unmetCondition(request, validators);
  if (typeof unmet === "object") return errorAnswer(unmet, request);
  const headers = ["etag", validators.etag, ...settings.cacheHeaders(file.path)];
  if (unmet === 304) return new Reply(304, headers, undefined);

  const size = Number(file.stats.size);
  const ranges = allowsRange(request, validators)
    ? parseRanges(request.headerValue("range"), size)
    : undefined;
  if (ranges?.length === 0) {
    const detail = `The header range asks for none of the file's ${size} bytes.`;
    return errorAnswer(reject(416, detail).withHeader("content-range", `bytes */${size}`), request);
  }

  const type = contentType(extname(file.path)) || "application/octet-stream";
  if (validators.modified !== undefined)
    headers.push("last-modified", new Date(validators.modified).toUTCString());
  headers.push("accept-ranges", "bytes");
  if (ranges && ranges.length > 1) {
    const boundary = randomUUID();
    headers.push("content-type", `multipart/byteranges; boundary=${boundary}`);
    return streamed(206, headers, file, multipart(ranges, size, type, boundary));
  }

  const status = ranges ? 206 : 200;
  const range = ranges?.[0] ?? { start: 0, end: size };
  const length = range.end - range.start;
  headers.push("content-type", type);
  if (ranges) headers.push("content-range", contentRange(range, size));
  if (length > CHUNK_BYTES) return streamed(status, headers, file, [range]);
  // Content that fits in one chunk is read now, and sent in one write with its headers.
  const bytes = await readRange(file.handle, range);
  if (bytes.length === length) return new Reply(status, headers, bytes);
  // The file was just truncated, so the headers above describe an outdated version.
  const stats = await file.handle.stat({ bigint: true });
  if (stats.size < file.stats.size) return replyFor({ ...file, stats }, request, settings);
  return streamed(status, headers, file, [range]);
}

function streamed(status: number, headers: string[], file: OpenFile, pieces: readonly Piece[]): Reply {
  const body = streamPieces(file.real, file.stats, pieces);
  return new Reply(status, [...headers, "content-length", String(lengthOf(pieces))], body);
}

/** RFC 9110, section 14.6. */
function multipart(ranges: readonly ByteRange[], size: number, type: string, boundary: string): Piece[] {
  const parts = ranges.flatMap((range) => [
    `--${boundary}\r\nContent-Type: ${type}\r\nContent-Range: ${contentRange(range, size)}\r\n\r\n`,
    range,
    "\r\n",
  ]);
  return [...parts, `--${boundary}--\r\n`];
}
