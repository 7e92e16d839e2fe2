// Changes where and when tsc's driver writes.
import type TS from "typescript";
import { writeAtomically } from "../../files";
import { MemoryFiles } from "../../memory-files";

const BYTE_ORDER_MARK = "\uFEFF";
/** tsc's exit code for errors after which some outputs were written. */
const OUTPUTS_GENERATED = 2;

/** The compiler reads back what it has written, and the disk is left as it is. */
export function writeToMemory(system: TS.System): void {
  const disk = { ...system };
  const memory = new MemoryFiles();
  system.writeFile = (path, text) => memory.set(path, text);
  system.createDirectory = () => undefined;
  system.readFile = (path, encoding) => memory.get(path)?.text ?? disk.readFile(path, encoding);
  system.fileExists = (path) => disk.fileExists(path) || memory.get(path) !== undefined;
  system.directoryExists = (path) => disk.directoryExists(path) || memory.hasFolder(path);
  system.realpath = (path) => memory.realPath(path) ?? disk.realpath?.(path) ?? path;
  system.getModifiedTime = (path) => memory.get(path)?.modified ?? disk.getModifiedTime?.(path);
  system.setModifiedTime = (path, time) => {
    const file = memory.get(path);
    if (file) file.modified = time;
  };
}

/**
 * Holds a project's outputs back until all are computed, then writes each atomically. That is when the returned
 * function is called, or sooner if the driver prints its report or exits.
 */
export function deferWrites(system: TS.System): () => void {
  const disk = { ...system };
  const pending = new Map<string, { readonly text: string; modified?: Date }>();
  let failure: string | undefined;

  // The build info comes last, so after a failure it is not written. A watcher tries the rest again next time.
  const flush = (): void => {
    for (const [path, { text, modified }] of pending) {
      try {
        writeAtomically(path, text);
      } catch (error) {
        const message = `error TS5033: Could not write file '${path}': ${(error as Error).message}.`;
        if (message !== failure) disk.write(message + system.newLine);
        failure = message;
        return;
      }
      if (modified) disk.setModifiedTime?.(path, modified);
      pending.delete(path);
    }
    failure = undefined;
  };

  system.writeFile = (path, text, hasMark) => {
    pending.delete(path);
    pending.set(path, { text: hasMark ? BYTE_ORDER_MARK + text : text });
  };
  system.setModifiedTime = (path, time) => {
    const file = pending.get(path);
    if (file) file.modified = time;
    else disk.setModifiedTime?.(path, time);
  };
  system.write = (text) => {
    flush();
    disk.write(text);
  };
  system.exit = (code) => {
    flush();
    disk.exit(code || (failure === undefined ? 0 : OUTPUTS_GENERATED));
  };
  return flush;
}
