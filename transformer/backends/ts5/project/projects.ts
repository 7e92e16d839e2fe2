import { dirname } from "node:path";
import { compilerFor } from "../load";
import { findConfig } from "./config";
import { Project, type Needs } from "./project";

/** The projects that one tool has met. */
export class Projects {
  private readonly known = new Map<string | undefined, Project>();

  constructor(private readonly needs: Needs) {}

  /** The project of the file at `path`: that of `tsconfig`, or else the nearest. */
  of(path: string, tsconfig?: string): Project {
    const ts = compilerFor(dirname(tsconfig ?? path));
    const config = tsconfig ?? findConfig(ts, path);
    const project = this.known.get(config) ?? new Project(ts, config, this.needs);
    this.known.set(config, project);
    return project;
  }

  refresh(): void {
    for (const [config, project] of this.known) {
      try {
        project.refresh();
      } catch {
        // A broken tsconfig.json is reported for the first file that needs it, where a tool can watch it.
        this.known.delete(config);
      }
    }
  }
}
