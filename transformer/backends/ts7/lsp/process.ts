// One process of TypeScript 7's language server. It exits when its input is closed, so it cannot outlive ours.
import { spawn, type ChildProcess } from "node:child_process";
import * as fs from "node:fs";
import { createRequire } from "node:module";
import * as path from "node:path";
import * as url from "node:url";
import { createMessageConnection, type MessageConnection } from "vscode-languageserver-protocol/node";
import { loadNative } from "../native";
import type { Session } from "../session";
import { connectTransport } from "./transport";

export class ServerProcess {
  readonly connection: MessageConnection;
  /** Says how the process ended. By then, every pending request has been rejected. */
  readonly ended: Promise<string>;
  private readonly child: ChildProcess;
  private closeSession: (() => void) | undefined;

  /** `manifest` is the path of the compiler's package.json. */
  constructor(private readonly manifest: string) {
    const child = spawn(executableOf(manifest), ["--lsp", "--stdio"], {
      stdio: ["pipe", "pipe", "inherit"],
      windowsHide: true,
    });
    this.child = child;
    this.connection = createMessageConnection(child.stdout, child.stdin);
    this.ended = new Promise<string>((resolve) => {
      child.on("error", ({ message }) => resolve(message));
      child.on("exit", (code, signal) => resolve(signal ? `signal ${signal}` : `exit code ${code}`));
    }).finally(() => this.kill());
  }

  get pid(): number | undefined {
    return this.child.pid;
  }

  /** Opens the compiler's API on this process. The server must have been initialized. */
  async openSession(): Promise<Session> {
    const { pipe } = await this.connection.sendRequest<{ pipe: string }>("custom/initializeAPISession", {});
    const transport = await connectTransport(pipe);
    this.closeSession = () => transport.close();
    removeSocket(pipe);
    const modules = loadNative(this.manifest);
    const api = new modules.sync.API({ transport });
    // The API learns how file names are compared with its first request.
    api.parseCommandLine([]);
    return { modules, api };
  }

  /** A message to a process that has died is dropped. `ended` reports the death. */
  notify(method: string, params: object): void {
    const send = async (): Promise<void> => this.connection.sendNotification(method, params);
    send().catch(() => this.kill());
  }

  /**
   * Resolves once the server has handled every message sent so far, with which the API's socket has no order.
   * `uri` is any open file. Without one, the server logs an error.
   */
  async catchUp(uri = "untitled:none"): Promise<void> {
    await this.connection
      .sendRequest("custom/projectInfo", { textDocument: { uri } })
      .catch((error: unknown) => {
        // Any answer will do, but a lost connection is none.
        if (!isAnswer(error)) throw error;
      });
  }

  /** Node sees an exit only some time after a request has failed, so this sends another. */
  responds(): Promise<boolean> {
    return this.catchUp().then(
      () => true,
      () => false,
    );
  }

  kill(): void {
    this.closeSession?.();
    this.connection.dispose();
    this.child.kill("SIGKILL");
  }
}

/** The codes from -32099 to -32000 are the connection's own. */
function isAnswer(error: unknown): boolean {
  const { code } = error as { code?: unknown };
  return typeof code === "number" && code < -32099;
}

/** The `tsc` script would run the compiler as its own child, which could not be ended from here. */
function executableOf(manifest: string): string {
  const finder = createRequire(manifest)("./lib/getExePath.js") as { default(modules: object): string };
  return finder.default({ fs, module: { createRequire }, path, url });
}

/** The connection outlives the socket's file, which a process that dies would leave behind with its folder. */
function removeSocket(pipe: string): void {
  if (!path.basename(path.dirname(pipe)).startsWith("typescript-api-")) return;
  try {
    fs.rmSync(pipe, { force: true });
    fs.rmdirSync(path.dirname(pipe));
  } catch {
    // The folder is in use, or the compiler has removed it.
  }
}
