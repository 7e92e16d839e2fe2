// One running TypeScript 7 process.
import { totalmem } from "node:os";
import type { FileSystemCallbacks } from "@typescript/native/fs" with { "resolution-mode": "import" };
import { loadNative, type Native, type NativeModules } from "./native";

export interface Session {
  readonly modules: NativeModules;
  /** `api.close()` ends the process. It is also ended when this one exits. */
  readonly api: Native.API;
}

/** `manifest` is the path of the compiler's package.json. `fs` sees the compiler's use of the file system. */
export function startSession(manifest: string, cwd = process.cwd(), fs?: FileSystemCallbacks): Session {
  const modules = loadNative(manifest);
  return { modules, api: withLazyCollector(() => new modules.sync.API({ cwd, fs })) };
}

/**
 * By default Go collects garbage whenever its heap has doubled, which takes about a third of a short build.
 * The API has no option for the process's environment, so ours is changed while it starts.
 */
function withLazyCollector<T>(start: () => T): T {
  const { env } = process;
  if (env.GOGC !== undefined || env.GOMEMLIMIT !== undefined) return start();
  // The limit is soft: near it, the collector runs as often as it must.
  const limit = Math.floor(Math.min(totalmem(), process.constrainedMemory() || Infinity) / 2);
  Object.assign(env, { GOGC: "400", GOMEMLIMIT: String(limit) });
  try {
    return start();
  } finally {
    delete env.GOGC;
    delete env.GOMEMLIMIT;
  }
}
