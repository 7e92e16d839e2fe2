import { dirname } from "node:path";

/** The projects that one tool has opened, by the path of their tsconfig.json. */
export class Projects<Project extends { refresh(): void; dispose?(): void }> {
  private readonly opened = new Map<string | undefined, Project>();

  /** `open` is also given the folder from which the project's compiler is looked up. */
  constructor(
    private readonly findConfig: (path: string) => string | undefined,
    private readonly open: (config: string | undefined, folder: string) => Project,
  ) {}

  /** The project of the file at `path`: that of `tsconfig`, or else the nearest. */
  of(path: string, tsconfig?: string): Project {
    const config = tsconfig ?? this.findConfig(path);
    const project = this.opened.get(config) ?? this.open(config, dirname(tsconfig ?? path));
    this.opened.set(config, project);
    return project;
  }

  refresh(): void {
    for (const [config, project] of this.opened) {
      try {
        project.refresh();
      } catch {
        // An invalid tsconfig.json is reported for the first file that needs it, where the tool can watch it.
        this.opened.delete(config);
        project.dispose?.();
      }
    }
  }
}
