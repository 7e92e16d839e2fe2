// Starts the compiler's language server, passes its messages to the editor, and starts another if it dies.
import {
  MessageType,
  type InitializeParams,
  type InitializeResult,
  type MessageConnection,
  type RegistrationParams,
  type UnregistrationParams,
} from "vscode-languageserver-protocol";
import { ServerProcess } from "../../backends/ts7/lsp/process";
import { Compiler } from "./compiler";

/** The server gives up once the compiler has died this often within `CRASH_WINDOW_MS`. */
const MAX_CRASHES = 5;
const CRASH_WINDOW_MS = 60_000;

/** The compiler's own level for warnings. Below it, it logs a dozen messages for each edit. */
const LOG_WARNINGS = 4;

export interface SupervisorEvents {
  /** A new compiler needs the open files. */
  started(compiler: Compiler): void;
  /** The compiler has seen a change that may alter diagnostics. */
  changed(): void;
  gaveUp(): void;
}

export class Supervisor {
  private process: ServerProcess;
  private running: Promise<Compiler> | undefined;
  private crashes: number[] = [];
  private isStopped = false;
  /** The method of each capability that the compiler has registered with the editor, by its id. */
  private readonly registrations = new Map<string, string>();

  constructor(
    private readonly editor: MessageConnection,
    private readonly manifest: string,
    private readonly params: InitializeParams,
    private readonly events: SupervisorEvents,
  ) {
    this.process = this.spawn();
  }

  initialize(): Promise<InitializeResult> {
    const { capabilities } = this.params;
    return this.process.connection.sendRequest<InitializeResult>("initialize", {
      ...this.params,
      processId: process.pid,
      // Our offsets count UTF-16 code units, which every editor must support.
      capabilities: { ...capabilities, general: { ...capabilities.general, positionEncodings: ["utf-16"] } },
      initializationOptions: { logVerbosity: LOG_WARNINGS, ...(this.params.initializationOptions as object) },
    });
  }

  /** The running compiler. The first call must come after the editor's `initialized`. */
  compiler(): Promise<Compiler> {
    return (this.running ??= this.attach());
  }

  stop(): Promise<unknown> {
    this.isStopped = true;
    this.process.kill();
    return this.process.ended;
  }

  private spawn(): ServerProcess {
    const { editor } = this;
    const started = new ServerProcess(this.manifest);
    started.connection.onNotification((method, params) => void editor.sendNotification(method, params));
    started.connection.onRequest((method, params) => {
      if (method === "workspace/diagnostic/refresh") this.events.changed();
      if (method === "client/registerCapability") return this.register(params as RegistrationParams);
      if (method === "client/unregisterCapability") return this.unregister(params as UnregistrationParams);
      return editor.sendRequest(method, ...(params ? [params] : []));
    });
    started.connection.listen();
    void started.ended.then((cause) => this.isStopped || this.restart(cause));
    return started;
  }

  /** The compiler registers for changes of settings even with an editor that does not allow it. */
  private register(params: RegistrationParams): Promise<unknown> | null {
    const isAllowed = this.params.capabilities.workspace?.didChangeConfiguration?.dynamicRegistration;
    const registrations = params.registrations.filter(
      ({ method }) => isAllowed || method !== "workspace/didChangeConfiguration",
    );
    for (const { id, method } of registrations) this.registrations.set(id, method);
    return registrations.length > 0
      ? this.editor.sendRequest("client/registerCapability", { registrations })
      : null;
  }

  /** The protocol misspells this field. */
  private unregister(params: UnregistrationParams): Promise<unknown> | null {
    const unregisterations = params.unregisterations.filter(({ id }) => this.registrations.delete(id));
    return unregisterations.length > 0
      ? this.editor.sendRequest("client/unregisterCapability", { unregisterations })
      : null;
  }

  private async attach(): Promise<Compiler> {
    const { process } = this;
    process.notify("initialized", {});
    const logError = (message: string): void => this.tell("window/logMessage", MessageType.Error, message);
    const watches = this.params.capabilities.workspace?.didChangeWatchedFiles?.dynamicRegistration === true;
    const compiler = new Compiler(process, await process.openSession(), logError, watches);
    this.tell(
      "window/logMessage",
      MessageType.Info,
      `TypeScript's language server is process ${process.pid}.`,
    );
    this.events.started(compiler);
    return compiler;
  }

  private restart(cause: string): void {
    const now = Date.now();
    this.crashes = [...this.crashes.filter((time) => now - time < CRASH_WINDOW_MS), now];
    const problem = `TypeScript's language server stopped (${cause})`;
    if (this.crashes.length >= MAX_CRASHES) {
      const message = `${problem}, ${MAX_CRASHES} times within a minute. weft-http lsp is exiting; its log may say why.`;
      this.tell("window/showMessage", MessageType.Error, message);
      return this.events.gaveUp();
    }
    this.tell("window/showMessage", MessageType.Warning, `${problem}. weft-http has restarted it.`);
    // The next process registers the same ids.
    const unregisterations = [...this.registrations].map(([id, method]) => ({ id, method }));
    this.unregister({ unregisterations })?.catch(() => {});
    this.process = this.spawn();
    this.running = this.initialize().then(() => this.attach());
    // A start that fails ends in another restart.
    const { process } = this;
    this.running.catch(() => process.kill());
  }

  private tell(method: string, type: MessageType, message: string): void {
    void this.editor.sendNotification(method, { type, message });
  }
}
