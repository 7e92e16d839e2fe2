// One running TypeScript 7 process.
import { loadNative, type Native, type NativeModules } from "./native";

export interface Session {
  readonly modules: NativeModules;
  /** `api.close()` ends the process. It is also ended when this one exits. */
  readonly api: Native.API;
}

/** `manifest` is the path of the compiler's package.json. */
export function startSession(manifest: string, cwd = process.cwd()): Session {
  const modules = loadNative(manifest);
  return { modules, api: new modules.sync.API({ cwd }) };
}
