// Finds the tsconfig.json that a file belongs to, and caches what was parsed.
import { dirname, join } from "node:path";
import { isFile, stampOf } from "./files";

export interface Config<Options> {
  /** Undefined for files that have no tsconfig.json above them. */
  readonly path: string | undefined;
  readonly options: Options;
  readonly files: ReadonlySet<string>;
  /** The paths of the referenced projects' tsconfig.json files. */
  readonly references: readonly string[];
  /** The stamps of the file and of those that it extends, taken when they were read. */
  readonly stamps: ReadonlyMap<string, string | undefined>;
}

/** Excludes "No inputs were found" and "The 'files' list is empty", since a runner names its files one by one. */
export function isFatalConfigError({ code }: { readonly code: number }): boolean {
  return code !== 18002 && code !== 18003;
}

export class Configs<Options> {
  private readonly cache = new Map<string | undefined, Config<Options>>();

  /** `parse` throws a `CompileError` for an invalid file. `defaults` are the options where there is no file. */
  constructor(
    private readonly parse: (path: string) => Config<Options>,
    private readonly defaults: Options,
  ) {}

  /** With `fresh`, the included folders are listed again even if the tsconfig.json is unchanged. */
  read(path: string | undefined, fresh = false): Config<Options> {
    const cached = fresh ? undefined : this.cache.get(path);
    if (cached && [...cached.stamps].every(([name, stamp]) => stampOf(name) === stamp)) return cached;
    const config: Config<Options> =
      path === undefined
        ? { path, options: this.defaults, files: new Set(), references: [], stamps: new Map() }
        : this.parse(path);
    this.cache.set(path, config);
    return config;
  }

  /** The nearest tsconfig.json, or the project among its references that includes the file. */
  find(file: string): string | undefined {
    const nearest = findAbove(file, "tsconfig.json");
    return nearest && this.choose(file, [nearest]);
  }

  /** The first of `paths`, or of their references, that includes the file. Otherwise the first with any files. */
  choose(file: string, paths: readonly string[]): string | undefined {
    const candidates = new Set(paths);
    for (const path of candidates) {
      const { files, references } = this.read(path);
      if (files.has(file)) return path;
      for (const reference of references) if (isFile(reference)) candidates.add(reference);
    }
    if (candidates.size === 1) return paths[0];
    // The file may have been created after the cached lists were made.
    const now = [...candidates].map((path) => this.read(path, true));
    return (
      (now.find(({ files }) => files.has(file)) ?? now.find(({ files }) => files.size > 0))?.path ?? paths[0]
    );
  }

  optionsFor(file: string): Options {
    return this.read(this.find(file)).options;
  }
}

/** The nearest file called `name` in the folders above `path`. */
export function findAbove(path: string, name: string): string | undefined {
  const folder = dirname(path);
  if (folder === path) return undefined;
  return isFile(join(folder, name)) ? join(folder, name) : findAbove(folder, name);
}
