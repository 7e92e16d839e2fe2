// Asks before the extension replaces the editor's TypeScript support, and before it changes any setting.
import { ConfigurationTarget, window, workspace, type Memento } from "vscode";

const DECLINED = "declined";

/** The setting that starts Microsoft's TypeScript 7 extension, under its current name and its older one. */
const NATIVE_SERVER_SETTINGS = ["js/ts.experimental.useTsgo", "typescript.experimental.useTsgo"];

/** `null` until the user has chosen. */
export function isEnabled(): boolean | null {
  return workspace.getConfiguration("weft-http").get<boolean | null>("enable", null);
}

/** A refusal is kept in `state`, so that it leaves no file in the project. */
export async function askToEnable(state: Memento): Promise<void> {
  if (state.get(DECLINED)) return;
  const answer = await window.showInformationMessage(
    "This project uses weft-http on TypeScript 7. Use its language server in place of the built-in one? " +
      'This sets "weft-http.enable" in the workspace settings.',
    "Enable",
    "Never here",
  );
  if (answer === "Enable")
    await workspace.getConfiguration("weft-http").update("enable", true, ConfigurationTarget.Workspace);
  if (answer === "Never here") await state.update(DECLINED, true);
}

/** That server loads no plugins, so it cannot be silenced for one folder. */
export async function askToStopNativeServer(): Promise<void> {
  const active = NATIVE_SERVER_SETTINGS.filter((name) => workspace.getConfiguration().get(name) === true);
  if (active.length === 0) return;
  const answer = await window.showWarningMessage(
    `"${active.join('" and "')}" starts a second TypeScript 7 server, which marks operators on filters as errors.`,
    "Turn off in this workspace",
  );
  if (answer === undefined) return;
  for (const name of active)
    await workspace.getConfiguration().update(name, false, ConfigurationTarget.Workspace);
}
