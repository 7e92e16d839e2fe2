// Chooses the back end for a file from the compilers that its folder can see.
import { dirname } from "node:path";
import { explainMissingCompiler, findCompilers } from "../../backends/installed";
import type { Consumer, RunnerBackend } from "../../backends/runner/backend";
import { hasCompiler } from "../../backends/ts5/load";
import { createBackend as createTs5Backend } from "../../backends/ts5/project/backend";
import { createBackend as createTs7Backend } from "../../backends/ts7/runner/backend";

export class Backends {
  private readonly byFolder = new Map<string, RunnerBackend>();
  /** By the path of TypeScript 7's package.json. One back end, under `undefined`, serves every 5 and 6. */
  private readonly byCompiler = new Map<string | undefined, RunnerBackend>();

  constructor(private readonly consumer: Consumer) {}

  /** `path` is that of a source file or a tsconfig.json. */
  of(path: string): RunnerBackend {
    const folder = dirname(path);
    const backend = this.byFolder.get(folder) ?? this.choose(folder);
    this.byFolder.set(folder, backend);
    return backend;
  }

  refresh(): void {
    for (const backend of this.byCompiler.values()) backend.refresh();
  }

  /** A `typescript` of version 5 or 6 is preferred, so installing 7 beside it changes nothing. */
  private choose(folder: string): RunnerBackend {
    const manifest = hasCompiler(folder) ? undefined : findTypeScript7(folder);
    const backend =
      this.byCompiler.get(manifest) ??
      (manifest === undefined ? createTs5Backend(this.consumer) : createTs7Backend(manifest, this.consumer));
    this.byCompiler.set(manifest, backend);
    return backend;
  }
}

/** Looks from `folder`, or from this package if the project has no compiler at all. */
function findTypeScript7(folder: string): string {
  const own = findCompilers(folder);
  const compilers = own.length > 0 ? own : findCompilers(__dirname);
  const found = compilers.find(({ backend }) => backend === "ts7");
  if (found) return found.manifest;
  throw new Error(`weft-http cannot compile the files in ${folder}. ${explainMissingCompiler(compilers)}`);
}
