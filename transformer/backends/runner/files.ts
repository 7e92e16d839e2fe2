import { statSync, type Stats } from "node:fs";

/** A value that differs after any write to the file. Undefined where there is no file. */
export function stampOf(path: string): string | undefined {
  const stats = statsOf(path);
  return stats && `${stats.mtimeMs} ${stats.ctimeMs} ${stats.size}`;
}

export function isFile(path: string): boolean {
  return statsOf(path)?.isFile() === true;
}

export function isInstalled(path: string): boolean {
  return /[\\/]node_modules[\\/]/.test(path);
}

/** Whether the runners compile the file. */
export function isSource(path: string): boolean {
  return /\.([cm]?ts|tsx)$/.test(path) && !/\.d\.[cm]?ts$/.test(path) && !isInstalled(path);
}

function statsOf(path: string): Stats | undefined {
  try {
    return statSync(path, { throwIfNoEntry: false });
  } catch {
    return undefined;
  }
}
