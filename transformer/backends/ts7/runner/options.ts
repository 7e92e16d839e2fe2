// What a project's compiler options mean for a runner.
import { readFileSync } from "node:fs";
import { parse } from "jsonc-parser";
import type { Consumer, ModuleFormat } from "../../runner/backend";
import { findAbove } from "../../runner/configs";
import { RUNNER_OPTIONS } from "../../runner/output";
import type { Native, NativeModules } from "../native";

/** What `lib.<target>.full.d.ts` adds to the language's library. The `lib` option cannot name that file. */
const HOST_LIBRARIES = ["dom", "dom.iterable", "dom.asynciterable", "webworker.importscripts", "scripthost"];

export function adaptOptions(
  { sync }: NativeModules,
  options: Native.RawCompilerOptions,
  consumer: Consumer,
): Native.RawCompilerOptions {
  const { JsxEmit, ModuleKind, ModuleResolutionKind, ScriptTarget } = sync;
  // The target becomes ES2022, so that decorators are compiled for Node 20. The defaults that depend on the
  // project's own target are therefore made explicit. The default target is the latest standard.
  const standards = Object.entries(ScriptTarget).filter(([name]) => /^ES\d+$/.test(name));
  const target = options.target ?? Math.max(...standards.map(([, value]) => Number(value)));
  const language =
    standards.find(([, value]) => Number(value) === Number(target))?.[0].toLowerCase() ?? "esnext";
  const defaultLib = [language, ...HOST_LIBRARIES].map((name) => `lib.${name}.d.ts`);
  const adapted = {
    ...options,
    ...RUNNER_OPTIONS,
    suppressOutputPathCheck: true,
    target: ScriptTarget.ES2022,
    lib: options.noLib ? undefined : (options.lib ?? defaultLib),
    useDefineForClassFields: options.useDefineForClassFields ?? target >= Number(ScriptTarget.ES2022),
    module: options.module ?? ModuleKind.ESNext,
  };
  if (consumer === "node") return adapted;
  return {
    ...adapted,
    module: ModuleKind.Preserve,
    moduleResolution: ModuleResolutionKind.Bundler,
    jsx: JsxEmit.Preserve,
    // The bundler may itself compile a file that uses a `const enum`, and then needs the enum's object.
    preserveConstEnums: true,
  };
}

export function moduleFormat(
  { sync: { ModuleKind } }: NativeModules,
  { module = ModuleKind.ESNext }: Native.RawCompilerOptions,
  path: string,
): ModuleFormat {
  if (/\.[cm]ts$/.test(path)) return path.endsWith(".mts") ? "module" : "commonjs";
  if (module < ModuleKind.Node16 || module > ModuleKind.NodeNext)
    return module >= ModuleKind.ES2015 ? "module" : "commonjs";
  const manifest = findAbove(path, "package.json");
  const content = manifest && (parse(readFileSync(manifest, "utf8")) as { type?: unknown } | undefined);
  return content && content.type === "module" ? "module" : "commonjs";
}
