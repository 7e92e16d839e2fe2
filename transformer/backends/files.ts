// File operations for builds.
import { createHash } from "node:crypto";
import * as fs from "node:fs";
import { basename, dirname, join, resolve } from "node:path";

export function hash(content: string | Uint8Array): string {
  return createHash("sha256").update(content).digest("base64url").slice(0, 22);
}

/** Gives nothing for a file that cannot be read. */
export function hashFile(path: string): string | undefined {
  try {
    return hash(fs.readFileSync(path));
  } catch {
    return undefined;
  }
}

/** Gives nothing for a path that cannot be reached, for whatever reason. */
export function stat(path: string): fs.Stats | undefined {
  try {
    return fs.statSync(path, { throwIfNoEntry: false });
  } catch {
    return undefined;
  }
}

/** Resolves the symbolic links in the part of `path` that exists. */
export function realPath(path: string): string {
  if (fs.existsSync(path)) return fs.realpathSync.native(path);
  return dirname(path) === path ? resolve(path) : join(realPath(dirname(path)), basename(path));
}

/** A reader sees the old text or the new one, never a part. As with a plain write, a link and the mode stay. */
export function writeAtomically(path: string, text: string): void {
  const old = stat(path);
  const target = old ? realPath(path) : path;
  const temporary = join(dirname(target), `.weft-http-${process.pid}.tmp`);
  if (!old) fs.mkdirSync(dirname(target), { recursive: true });
  try {
    fs.writeFileSync(temporary, text);
    if (old?.isFile()) fs.chmodSync(temporary, old.mode);
    fs.renameSync(temporary, target);
  } catch (error) {
    fs.rmSync(temporary, { force: true });
    throw error;
  }
}
