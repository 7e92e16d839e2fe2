// Checks and emits the files that have no cached result, in the same stages as tsc. Nothing is written here.
import { hash } from "../../files";
import { semanticDiagnostics, syntacticDiagnostics } from "../diagnostics";
import { emitDeclarations, emitJavaScript, type OutputFile } from "../emit";
import type { LoweredProgram } from "../lowered-program";
import type { Native } from "../native";
import { locateInConfig, type Config } from "./config";
import { globalErrors, isAboutBasicType } from "./global-errors";
import type { FileRecord } from "./state";

/** What to emit: every output, only the declarations that other projects need, or nothing. */
export type Wanted = "all" | "declarations" | "none";

export interface Compiled {
  readonly errors: readonly Native.Diagnostic[];
  readonly outputs: readonly OutputFile[];
  /** Whether errors kept some output from being made. */
  readonly isEmitSkipped: boolean;
}

type Records = ReadonlyMap<string, FileRecord>;

const DECLARATION_OUTPUT = /\.d\.(?:[^/]+\.)?[cm]?ts(?:\.map)?$/;

/** Fills in `records`. `config` has the options of the project, without the `noEmit` that `check` adds. */
export function compile(lowered: LoweredProgram, config: Config, records: Records, wanted: Wanted): Compiled {
  const { declaration, composite, noEmitOnError, emitDeclarationOnly } = config.compilerOptions;
  const found = check(lowered, config, records);
  const errors = [...config.errors, ...found];
  const hasDeclarations = Boolean(declaration || composite);
  const isBlocked = wanted !== "none" && noEmitOnError === true;
  if (isBlocked && errors.length > 0) return { errors, outputs: [], isEmitSkipped: wanted === "all" };
  if (wanted === "none" && (!hasDeclarations || found.length > 0))
    return { errors, outputs: [], isEmitSkipped: false };

  const pending = [...records].flatMap(([name, { emit }]) => (emit ? [] : name));
  const names = pending.filter((name) => isEmitted(lowered, name));
  const code = names.filter((name) => lowered.sources.trees.has(name));
  const results = [
    ...(names.length > 0 && wanted === "all" && !emitDeclarationOnly ? [emitJavaScript(lowered, names)] : []),
    ...(code.length > 0 && hasDeclarations ? [emitDeclarations(lowered, code)] : []),
  ];
  const fresh = results.flatMap(({ diagnostics }) => diagnostics);
  const emitErrors = [...[...records.values()].flatMap(({ emit }) => emit?.errors ?? []), ...fresh];
  // Like `tsc --noEmit`, `check` reports errors in declarations only when there are no others.
  if (wanted === "all" || found.length === 0) errors.push(...emitErrors);
  if (isBlocked && errors.length > 0) return { errors, outputs: [], isEmitSkipped: wanted === "all" };

  const made = wanted === "none" ? [] : results.flatMap(({ files }) => files);
  const outputs = made.filter(isAllowed(records, fresh, found));
  const outputsBySource = groupBy(outputs, ({ source }) => source);
  const errorsByFile = groupBy(fresh, ({ fileName }) => fileName);
  const canAttribute = fresh.every(({ fileName }) => fileName !== undefined && pending.includes(fileName));
  const withheld = new Set(made.length === outputs.length ? [] : made.map(({ source }) => source));
  for (const name of canAttribute ? pending : []) {
    if (withheld.has(name)) continue;
    const hashes = (outputsBySource.get(name) ?? []).map(({ path, text }) => [path, hash(text)] as const);
    records.get(name)!.emit = { outputs: Object.fromEntries(hashes), errors: errorsByFile.get(name) ?? [] };
  }
  const isEmitSkipped = wanted === "all" && (emitErrors.length > 0 || found.some(blocksOutput));
  const ordered = [...names, undefined].flatMap((name) => inWritingOrder(outputsBySource.get(name) ?? []));
  return { errors, outputs: ordered, isEmitSkipped };
}

/** Each stage runs only if those before it found nothing. */
function check(lowered: LoweredProgram, config: Config, records: Records): readonly Native.Diagnostic[] {
  const { native, session } = lowered;
  const syntactic = syntacticDiagnostics(lowered);
  if (syntactic.length > 0) return syntactic;
  const general = native.getProgramDiagnostics();
  if (general.length > 0) return locateInConfig(session.api, config, general);

  const pending = [...records].flatMap(([name, { errors }]) => (errors ? [] : name));
  const known = [...records.values()].flatMap(({ errors }) => errors ?? []);
  if (pending.length === 0) return known;
  const names = pending.length === records.size ? undefined : pending;
  const global = globalErrors(lowered, names);
  if (global.some(isAboutBasicType)) return global;
  const fresh = [...semanticDiagnostics(lowered, names), ...global];
  const byFile = groupBy(fresh, ({ fileName }) => fileName);
  // Errors are cached by file, so nothing is cached if one belongs to none of these files.
  if ([...byFile.keys()].every((name) => name !== undefined && pending.includes(name)))
    for (const name of pending) records.get(name)!.errors = byFile.get(name) ?? [];
  return [...known, ...fresh];
}

function isEmitted({ sources }: LoweredProgram, name: string): boolean {
  return sources.trees.has(name) || name.endsWith(".json");
}

/** "Cannot write file", because it is an input or because two inputs would both write it. */
function blocksOutput({ code }: Native.Diagnostic): boolean {
  return code === 5055 || code === 5056;
}

/** The API emits whatever it is asked for. tsc overwrites no input, and writes no declarations that have errors. */
function isAllowed(
  records: Records,
  emitErrors: readonly Native.Diagnostic[],
  errors: readonly Native.Diagnostic[],
): (file: OutputFile) => boolean {
  const failed = new Set<string | undefined>(emitErrors.map(({ fileName }) => fileName));
  const blocked = errors.filter(blocksOutput);
  return ({ path, source }) => {
    const main = path.replace(/\.map$/, "");
    if (records.has(main) || blocked.some(({ text }) => text.includes(`'${main}'`))) return false;
    return !(failed.has(source) && DECLARATION_OUTPUT.test(path));
  };
}

/** JavaScript comes before declarations, and a source map before its file. */
function inWritingOrder(files: readonly OutputFile[]): OutputFile[] {
  const rank = ({ path }: OutputFile): number =>
    (DECLARATION_OUTPUT.test(path) ? 2 : 0) + (path.endsWith(".map") ? 0 : 1);
  return files.toSorted((a, b) => rank(a) - rank(b));
}

function groupBy<T>(
  items: readonly T[],
  keyOf: (item: T) => string | undefined,
): Map<string | undefined, T[]> {
  const groups = new Map<string | undefined, T[]>();
  for (const item of items) {
    const group = groups.get(keyOf(item));
    if (group) group.push(item);
    else groups.set(keyOf(item), [item]);
  }
  return groups;
}
