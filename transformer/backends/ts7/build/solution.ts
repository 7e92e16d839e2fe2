// The projects of one command, in the order of their references. Without `--build` there is only one.
import type { Native } from "../native";
import { configPathOf } from "../references";
import { Builder, type Plan } from "./builder";
import { readConfig, type Config } from "./config";
import type { Context } from "./context";
import { generalError, relativePath, Reporter } from "./reporter";

/** tsc's exit codes. */
export const EXIT = { success: 0, outputsSkipped: 1, outputsGenerated: 2, referenceCycle: 4 } as const;

export interface Outcome {
  readonly errors: readonly Native.Diagnostic[];
  readonly exitCode: number;
}

export interface Projects {
  /** By path, each after those that it refers to. A tsconfig.json that does not exist has no config. */
  readonly configs: ReadonlyMap<string | undefined, Config | undefined>;
  readonly cycles: readonly Native.Diagnostic[];
}

export class Solution {
  /** Without `--build`, options such as `pretty` may also come from the tsconfig.json. */
  reporter: Reporter;
  private readonly builders = new Map<string | undefined, Builder>();

  /** `roots` are tsconfig.json files. `undefined` stands for the source files of the command line. */
  constructor(
    readonly context: Context,
    private readonly roots: readonly (string | undefined)[],
  ) {
    this.reporter = new Reporter(context.session.modules, context.session.api, context.args.options);
  }

  readProjects(): Projects {
    const { session, disk, args } = this.context;
    const configs = new Map<string | undefined, Config | undefined>();
    const cycles: Native.Diagnostic[] = [];
    const visit = (
      path: string | undefined,
      trail: readonly (string | undefined)[],
      mayCycle: boolean,
    ): void => {
      if (configs.has(path)) return;
      if (trail.includes(path)) {
        const text = `Project references may not form a circular graph. Cycle detected: ${trail.join("\n")}`;
        if (!mayCycle) cycles.push(generalError(6202, text));
        return;
      }
      const exists = path === undefined || disk.use(`type:${path}`) === "file";
      const config = exists ? readConfig(session.api, path, args) : undefined;
      for (const reference of (args.build && config?.projectReferences) || [])
        visit(configPathOf(reference), [...trail, path], mayCycle || reference.circular === true);
      configs.set(path, config);
    };
    for (const root of this.roots) visit(root, [], false);
    const options = args.build ? undefined : configs.get(this.roots[0])?.compilerOptions;
    if (options) this.reporter = new Reporter(session.modules, session.api, options);
    return { configs, cycles };
  }

  /** Builds what is out of date, and prints its errors. */
  build({ configs, cycles }: Projects): Outcome {
    const list = [...configs.keys()].map((path) => `\r\n    * ${relativePath(path ?? "")}`);
    this.explain(`Projects in this build: ${list.join("")}`);
    if (cycles.length > 0) return this.fail(cycles, EXIT.referenceCycle);
    for (const [path, builder] of this.builders) {
      if (configs.get(path)) continue;
      builder.dispose();
      this.builders.delete(path);
    }

    const outcomes = new Map<string | undefined, Outcome>();
    for (const [path, config] of configs) {
      const failed = config?.projectReferences?.find((each) => outcomes.get(configPathOf(each))?.exitCode);
      if (!config) {
        outcomes.set(path, this.fail([generalError(6053, `File '${path}' not found.`)], EXIT.outputsSkipped));
      } else if (failed && this.context.args.build?.stopBuildOnErrors) {
        const [name, dependency] = [relativePath(path!), relativePath(failed.path)];
        this.explain(`Skipping build of project '${name}' because its dependency '${dependency}' has errors`);
        outcomes.set(path, { errors: [], exitCode: EXIT.outputsSkipped });
      } else {
        outcomes.set(path, this.buildProject(config));
      }
    }
    const all = [...outcomes.values()];
    return {
      errors: all.flatMap(({ errors }) => errors),
      exitCode: Math.max(...all.map(({ exitCode }) => exitCode)),
    };
  }

  private buildProject(config: Config): Outcome {
    const { build } = this.context.args;
    const isContainer = config.rootFiles.length === 0 && config.projectReferences !== undefined;
    if (build && isContainer) return this.fail(config.errors, EXIT.outputsSkipped);
    const builder = this.builders.get(config.path) ?? new Builder(this.context);
    this.builders.set(config.path, builder);
    const plan = builder.plan(config);
    if (build) this.announce(plan);
    if (build?.dry) return this.fail(config.errors, EXIT.outputsSkipped);

    const { errors, isEmitSkipped, written, files } = builder.build(plan);
    const { listEmittedFiles, listFiles } = config.compilerOptions;
    this.reporter.diagnostics(errors);
    if (listEmittedFiles) this.reporter.lines(written.map((path) => `TSFILE: ${path}`));
    if (listFiles && (!build || plan.reason)) this.reporter.lines(files);
    const failure = isEmitSkipped ? EXIT.outputsSkipped : EXIT.outputsGenerated;
    return { errors, exitCode: errors.length > 0 ? failure : EXIT.success };
  }

  private announce({ config: { path = "" }, reason }: Plan): void {
    const { dry, force } = this.context.args.build!;
    const name = relativePath(path);
    if (reason === undefined) this.explain(`Project '${name}' is up to date`);
    else
      this.explain(
        `Project '${name}' is ${force ? "being forcibly rebuilt" : `out of date because ${reason}`}`,
      );
    if (dry)
      this.reporter.status(
        reason ? `A non-dry build would build project '${path}'` : `Project '${path}' is up to date`,
      );
    else if (reason) this.explain(`Building project '${name}'...`);
  }

  private explain(message: string): void {
    if (this.context.args.build?.verbose) this.reporter.status(message);
  }

  /** With no errors, this is a success. */
  private fail(errors: readonly Native.Diagnostic[], exitCode: number): Outcome {
    this.reporter.diagnostics(errors);
    return { errors, exitCode: errors.length > 0 ? exitCode : EXIT.success };
  }
}
