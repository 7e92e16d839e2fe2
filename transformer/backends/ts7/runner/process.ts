// A compiler process that reports which files it reads. The compiler's API leaves the process unreferenced, so it
// does not keep the program alive, and it exits when its input is closed, so it does not outlive the program.
import type { ChildProcess } from "node:child_process";
import { subscribe, unsubscribe } from "node:diagnostics_channel";
import { resolve } from "node:path";
import { loadNative, type Native, type NativeModules } from "../native";
import type { Session } from "../session";

type ServerFS = NativeModules["fs"]["serverFS"];
type Callbacks = Native.ClientSpawnOptions["fs"];

/** A method that returns undefined leaves the question to the disk. */
export interface FileObserver {
  readFile(path: string): string | undefined;
  fileExists?(path: string): boolean | undefined;
}

export class CompilerProcess {
  readonly session: Session;
  private child: ChildProcess | undefined;
  private observer: FileObserver | undefined;

  /** `manifest` is the path of the compiler's package.json. */
  constructor(manifest: string) {
    const modules = loadNative(manifest);
    const useOS: ServerFS["useOS"] = modules.fs.serverFS.useOS;
    const fs: Callbacks = {
      readFile: (name) => this.observer?.readFile(resolve(name)) ?? useOS,
      fileExists: (name) => this.observer?.fileExists?.(resolve(name)) ?? useOS,
      directoryExists: useOS,
      getAccessibleEntries: useOS,
      realpath: useOS,
      stat: useOS,
      writeFile: useOS,
      removeFile: useOS,
    };
    // The API does not expose the process that it spawns, but Node announces it.
    const onSpawn = (message: unknown): void => {
      this.child = (message as { process: ChildProcess }).process;
    };
    subscribe("child_process", onSpawn);
    try {
      this.session = { modules, api: new modules.sync.API({ cwd: process.cwd(), fs }) };
    } finally {
      unsubscribe("child_process", onSpawn);
    }
  }

  /**
   * Whether Node has seen the process exit. The session must not be used after that, not even closed: the API
   * keeps the numbers of the closed pipes, which may by then belong to the program's own files or sockets.
   */
  get hasExited(): boolean {
    return this.child !== undefined && (this.child.exitCode !== null || this.child.signalCode !== null);
  }

  /** Node sees an exit only on a later turn of the event loop, so this sends a request. */
  responds(): boolean {
    if (this.hasExited) return false;
    try {
      this.session.api.parseCommandLine([]);
      return true;
    } catch {
      return false;
    }
  }

  kill(): void {
    this.child?.kill();
  }

  observe<T>(observer: FileObserver, action: () => T): T {
    const outer = this.observer;
    this.observer = observer;
    try {
      return action();
    } finally {
      this.observer = outer;
    }
  }
}
