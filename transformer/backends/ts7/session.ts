// One running TypeScript 7 process.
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
  return { modules, api: new modules.sync.API({ cwd, fs }) };
}
