// `weft-http build` and `check` on TypeScript 7.
import { mkdirSync, writeFileSync } from "node:fs";
import { dirname, resolve } from "node:path";
import { CommandError, type Command } from "../../command";
import { semanticDiagnostics, syntacticDiagnostics } from "../diagnostics";
import { emitDeclarations, emitJavaScript } from "../emit";
import { readPluginConfig } from "../plugin-options";
import { Project } from "../project";
import { configPathOf } from "../references";
import { startSession } from "../session";

export function runCommand(manifest: string, { name, args }: Command): void {
  const session = startSession(manifest);
  const { api, modules } = session;
  const line = api.parseCommandLine(args);
  if (line.errors.length > 0) throw new CommandError(modules.sync.formatDiagnostics(line.errors, api));
  if ("watch" in line.options) throw new CommandError("--watch is not supported on TypeScript 7.");
  const path = configPathOf({ path: resolve(line.options.project ?? ".") });
  const config = api.parseConfigFile(path);
  const options = { ...config.options, ...line.options, ...(name === "check" && { noEmit: true }) };
  const project = new Project(session, {
    rootFiles: config.fileNames,
    compilerOptions: options,
    projectReferences: config.projectReferences,
    plugin: readPluginConfig(api, path).options,
  });
  const lowered = project.lower();
  let found = syntacticDiagnostics(lowered);
  if (found.length === 0)
    found = [...lowered.native.getProgramDiagnostics(), ...lowered.native.getGlobalDiagnostics()];
  if (found.length === 0) found = semanticDiagnostics(lowered);
  const errors = [...config.errors, ...found];
  const isSkipped = options.noEmit || (options.noEmitOnError && errors.length > 0);
  if (!isSkipped) {
    const names = project.sources.files.filter(
      (each) => project.sources.trees.has(each) || each.endsWith(".json"),
    );
    const results = [
      ...(options.emitDeclarationOnly ? [] : [emitJavaScript(lowered, names)]),
      ...(options.declaration || options.composite ? [emitDeclarations(lowered, names)] : []),
    ];
    errors.push(...results.flatMap(({ diagnostics }) => diagnostics));
    for (const file of results.flatMap(({ files }) => files)) {
      mkdirSync(dirname(file.path), { recursive: true });
      writeFileSync(file.path, file.text);
    }
  }
  process.stdout.write(modules.sync.formatDiagnostics(errors, api));
  process.exitCode = errors.length === 0 ? 0 : isSkipped ? 1 : 2;
  api.close();
}
