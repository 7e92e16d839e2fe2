// Keeps one server for each project, and the built-in support silent exactly where a server is up.
import type { LogOutputChannel } from "vscode";
import { State } from "vscode-languageclient/node";
import { silenceBuiltIn } from "./built-in";
import { Client } from "./client";
import { contains, type Project } from "./project";

export class Servers {
  private readonly clients = new Map<string, Client>();

  constructor(private readonly log: LogOutputChannel) {}

  /** Does nothing if a server has the project's files already. One that failed stays until `stop`. */
  async start(project: Project): Promise<void> {
    if ([...this.clients.keys()].some((folder) => contains(folder, project.folder))) return;
    // Workspace folders may be nested.
    await this.stop((folder) => contains(project.folder, folder));
    const client = new Client(project, this.log);
    this.clients.set(project.folder, client);
    client.onDidChangeState(() => this.updateBuiltIn());
    // The client shows the user why a start failed.
    await client.start().catch((error: unknown) => this.log.error(String(error)));
  }

  async stop(matches: (folder: string) => boolean = () => true): Promise<void> {
    for (const [folder, client] of this.clients) {
      if (!matches(folder)) continue;
      this.clients.delete(folder);
      await client.dispose().catch((error: unknown) => this.log.error(String(error)));
    }
  }

  private updateBuiltIn(): void {
    const up = [...this.clients].filter(
      ([, { state }]) => state === State.Starting || state === State.Running,
    );
    silenceBuiltIn(up.map(([folder]) => folder)).catch((error: unknown) => this.log.error(String(error)));
  }
}
