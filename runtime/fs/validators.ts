// The ETag and Last-Modified of a file. Size and mtime are not enough: reproducible builds give every version
// of a file the same mtime.
import { createHash } from "node:crypto";
import type { BigIntStats } from "node:fs";
import type { FileHandle } from "node:fs/promises";
import { CHUNK_BYTES, readRange } from "./content.js";

export interface Validators {
  /** A strong ETag, including its quotes. */
  readonly etag: string;
  /** In milliseconds, rounded down to a whole second as in a header. `undefined` if dates are not used. */
  readonly modified: number | undefined;
}

interface Version {
  readonly etag: string;
  /**
   * In milliseconds. The mtime, or the time a change was detected if the content changed and the mtime did not
   * advance.
   */
  readonly modified: number;
  readonly mtime: number;
}

interface Entry {
  /** The `stampOf` value for which `version` is valid. `undefined` if the file must be read again. */
  readonly stamp: string | undefined;
  readonly version: Promise<Version>;
}

const MAX_ENTRIES = 10_000;

/** Caches the validators of recently served files, so that each version is hashed once. */
export class ValidatorCache {
  /** By path, the least recently used first. */
  readonly #entries = new Map<string, Entry>();
  readonly #maxHashSize: number;
  readonly #usesDates: boolean;

  constructor(maxHashSize: number, usesDates: boolean) {
    this.#maxHashSize = maxHashSize;
    this.#usesDates = usesDates;
  }

  /** `handle` must stay open until this settles. */
  async validatorsOf(path: string, handle: FileHandle, stats: BigIntStats): Promise<Validators> {
    const stamp = stampOf(stats);
    const known = this.#entries.get(path);
    const entry =
      known?.stamp === stamp
        ? known
        : { stamp: isJustChanged(stats) ? undefined : stamp, version: this.#read(handle, stats, known) };
    this.#entries.delete(path);
    this.#entries.set(path, entry);
    if (this.#entries.size > MAX_ENTRIES) this.#entries.delete(this.#entries.keys().next().value!);
    try {
      const { etag, modified } = await entry.version;
      return { etag, modified: this.#usesDates ? wholeSecond(Math.min(modified, Date.now())) : undefined };
    } catch (error) {
      if (this.#entries.get(path) === entry) this.#entries.delete(path);
      throw error;
    }
  }

  async #read(handle: FileHandle, stats: BigIntStats, known: Entry | undefined): Promise<Version> {
    const size = Number(stats.size);
    const hash = createHash("sha256");
    if (size > this.#maxHashSize) hash.update(stampOf(stats));
    else {
      for (let start = 0; start < size; start += CHUNK_BYTES)
        hash.update(await readRange(handle, { start, end: Math.min(start + CHUNK_BYTES, size) }));
    }
    const etag = `"${size.toString(36)}-${hash.digest("base64url").slice(0, 22)}"`;
    const mtime = Number(stats.mtimeMs);
    const before = await known?.version.catch(() => undefined);
    if (before?.etag === etag && before.mtime === mtime) return before;
    // If the mtime were used, If-Modified-Since and If-Range would mistake the new content for the old.
    const isBackdated = before && before.etag !== etag && wholeSecond(mtime) <= before.modified;
    return { etag, mtime, modified: isBackdated ? Date.now() : mtime };
  }
}

/** Changes whenever the content may have. A program can set the mtime, but not the ctime. */
function stampOf({ dev, ino, size, mtimeNs, ctimeNs }: BigIntStats): string {
  return `${dev} ${ino} ${size} ${mtimeNs} ${ctimeNs}`;
}

/** A second write within one tick of the file system's clock leaves the ctime unchanged. A tick can be 2 s. */
function isJustChanged({ ctimeMs }: BigIntStats): boolean {
  const changed = Number(ctimeMs);
  return Math.abs(Date.now() - changed) < (changed % 1000 === 0 ? 2000 : 50);
}

function wholeSecond(milliseconds: number): number {
  return Math.floor(milliseconds / 1000) * 1000;
}
