// Edits the scripts in package.json so that they build with the plugin.
import type { BuildTool, CompilerSetup } from "./compiler";
import type { JsonFile } from "./json-file";

/** The command `tsc`, and not a word such as the one in "vue-tsc" or "npm run tsc". */
const TSC = /(?<=(?:^|&&|;|\bnpx)\s*)tsc(?=$|[\s;&])/g;

/** The command `tspc`, also after a wrapper such as cross-env, but not a script of that name. */
const TSPC = /(?<=^|[\s;&|("'])(?<!\brun(?:-script|-s|-p)?\s+)tspc(?=$|[\s;&|)"'])/g;

function toolIn(script: unknown): BuildTool | undefined {
  if (typeof script !== "string") return undefined;
  if (/\bweft-http build\b/.test(script)) return "weft-http build";
  return /\btspc\b/.test(script) ? "tspc" : undefined;
}

function scriptsOf(manifest: JsonFile): [name: string, script: string][] {
  // Reading one script checks that `scripts` is an object.
  manifest.get("scripts", "build");
  const entries = Object.entries(manifest.get("scripts") ?? {});
  return entries.filter((entry): entry is [string, string] => typeof entry[1] === "string");
}

function setScript(manifest: JsonFile, name: string, script: string): string {
  manifest.set(["scripts", name], script);
  return `Set the script "${name}" to: ${script}`;
}

/** For a project that has moved to TypeScript 7, where neither tspc nor `ts-patch install` can run. */
function replaceTspc(manifest: JsonFile): string[] {
  return scriptsOf(manifest).flatMap(([name, script]) => {
    const replaced = script
      .replace(new RegExp(`${TSPC.source} --noEmit(?! (?:true|false))\\b`, "g"), "weft-http check")
      .replace(TSPC, "weft-http build");
    const messages = replaced === script ? [] : [setScript(manifest, name, replaced)];
    if (/\bts-patch (?:install|patch)\b|\/tspc\b/.test(replaced)) {
      messages.push(
        `Note: the script "${name}" runs ts-patch, which cannot patch TypeScript 7. Remove that.`,
      );
    }
    return messages;
  });
}

/** Gives the messages for the user, and the tool that the project now builds with. */
export function addBuildScript(
  manifest: JsonFile,
  compiler: CompilerSetup,
  flags: string,
): { messages: string[]; tool: BuildTool } {
  const before = manifest.get("scripts", "build");
  const messages = compiler.isNative ? replaceTspc(manifest) : [];
  const build = manifest.get("scripts", "build");
  const toolOf = (script: unknown): BuildTool | undefined =>
    compiler.isNative && toolIn(script) ? compiler.tool : toolIn(script);

  const present = toolOf(build);
  if (present) {
    if (build === before) messages.push(`The script "build" runs ${toolIn(build)} already.`);
    return { messages, tool: present };
  }

  const command = compiler.tool + flags;
  const replaced = typeof build === "string" ? build.replace(TSC, compiler.tool) : command;
  if (replaced !== build) {
    return { messages: [...messages, setScript(manifest, "build", replaced)], tool: compiler.tool };
  }

  if (manifest.get("scripts", "build:weft") === undefined) manifest.set(["scripts", "build:weft"], command);
  const tool = toolOf(manifest.get("scripts", "build:weft")) ?? compiler.tool;
  messages.push(
    `The script "build" runs another tool, and is left alone. The script "build:weft" runs ${tool}.`,
  );
  return { messages, tool };
}
