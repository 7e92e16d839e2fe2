// Tells VS Code's own TypeScript support which folders to leave alone.
import { extensions } from "vscode";

/** The name in `contributes.typescriptServerPlugins`. */
const PLUGIN = "weft-http-vscode-tsserver";

interface BuiltIn {
  getAPI(version: 0): { configurePlugin(name: string, configuration: object): void } | undefined;
}

export async function silenceBuiltIn(folders: readonly string[]): Promise<void> {
  // It is missing if the user has disabled it.
  const builtIn = await extensions.getExtension<BuiltIn>("vscode.typescript-language-features")?.activate();
  builtIn?.getAPI(0)?.configurePlugin(PLUGIN, { folders });
}
