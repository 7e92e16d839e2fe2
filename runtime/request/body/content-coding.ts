// The Content-Encoding of a request.
import type { Transform } from "node:stream";
import { createBrotliDecompress, createGunzip, createInflate } from "node:zlib";
import { reject, type Rejection } from "../../errors/rejection.js";

const DECODERS = new Map<string, () => Transform>([
  ["gzip", createGunzip],
  ["x-gzip", createGunzip],
  ["deflate", createInflate],
  ["br", createBrotliDecompress],
]);
const MAX_CODINGS = 3;

/** `coding` must come from `codingsOf`. */
export function createDecoder(coding: string): Transform {
  return DECODERS.get(coding)!();
}

/** The content codings to decode, outermost first. */
export function codingsOf(header: string | undefined): string[] | Rejection {
  if (header === undefined) return [];
  const codings = header
    .split(",")
    .map((coding) => coding.trim().toLowerCase())
    .filter((coding) => coding !== "" && coding !== "identity");
  const unknown = codings.find((coding) => !DECODERS.has(coding));
  if (unknown === undefined && codings.length <= MAX_CODINGS) return codings.reverse();
  const detail =
    unknown === undefined
      ? `The body has ${codings.length} content codings; at most ${MAX_CODINGS} are undone.`
      : `The content coding "${unknown}" is not supported. Use gzip, deflate or br.`;
  return reject(415, detail).withHeader("accept-encoding", "gzip, deflate, br");
}
