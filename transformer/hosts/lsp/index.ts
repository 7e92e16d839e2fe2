// `weft-http lsp`: a language server that stands between the editor and that of TypeScript 7.
import { fileURLToPath } from "node:url";
import {
  createMessageConnection,
  ErrorCodes,
  LSPErrorCodes,
  ResponseError,
  type InitializeParams,
} from "vscode-languageserver-protocol/node";
import { CommandError } from "../../backends/command";
import { explainMissingCompiler, findCompilers } from "../../backends/installed";
import type { Params } from "./request";
import { Server } from "./server";

const USAGE = `Usage: weft-http lsp [--stdio]

Runs a language server on standard input and output, for a project that has TypeScript 7. An editor starts it.`;

/** What editors add to the command of any language server. */
const KNOWN_ARGUMENT = /^--(?:stdio|clientProcessId=\d+)$/;

export function lsp(args: readonly string[]): void {
  if (args.some((arg) => /^--?(?:h|help)$/.test(arg))) return console.log(USAGE);
  const unknown = args.find((arg) => !KNOWN_ARGUMENT.test(arg));
  if (unknown !== undefined) throw new CommandError(`weft-http lsp does not take ${unknown}.\n\n${USAGE}`);

  const editor = createMessageConnection(process.stdin, process.stdout);
  let server: Server | undefined;
  let isShutDown = false;
  const exit = (code = isShutDown ? 0 : 1): void =>
    void Promise.resolve(server?.stop()).then(() => setImmediate(() => process.exit(code)));

  editor.onRequest(async (method, params, token) => {
    if (isShutDown) throw new ResponseError(ErrorCodes.InvalidRequest, "The server has been shut down.");
    if (method === "initialize" && !server) {
      const given = params as InitializeParams;
      server = new Server(editor, findManifest(given), given, exit);
      return server.initialize();
    }
    if (!server)
      throw new ResponseError(ErrorCodes.ServerNotInitialized, "The first request must be initialize.");
    if (method !== "shutdown") return server.request(method, params as Params, token);
    isShutDown = true;
    await server.stop();
    return null;
  });
  editor.onNotification((method, params) => {
    if (method === "exit") exit();
    else if (!isShutDown) server?.notification(method, params ?? {});
  });
  editor.onClose(() => exit());
  for (const signal of ["SIGINT", "SIGTERM", "SIGHUP"]) process.on(signal, () => exit());
  // Background work fails when the compiler dies under it, which must not end the server. Editors log this stream.
  process.on("unhandledRejection", (error) => isShutDown || console.error(error));
  editor.listen();
}

/** The package.json of the compiler in the first workspace folder that has one, or in the working directory. */
function findManifest({ workspaceFolders, rootUri }: InitializeParams): string {
  const uris = [...(workspaceFolders ?? []).map(({ uri }) => uri), rootUri ?? ""];
  const folders = [
    ...uris.filter((uri) => uri.startsWith("file:")).map((uri) => fileURLToPath(uri)),
    process.cwd(),
  ];
  const compilers = folders.flatMap(findCompilers);
  const native = compilers.find(({ backend }) => backend === "ts7");
  if (native) return native.manifest;
  const older = compilers.find(({ backend }) => backend === "ts5");
  const message = older
    ? `weft-http lsp needs TypeScript 7.1 or later, but this project has ${older.version}. ` +
      'Use the editor\'s own TypeScript support, with the plugin that "npx weft-http init" sets up.'
    : explainMissingCompiler(compilers);
  throw new ResponseError(LSPErrorCodes.RequestFailed, message, { retry: false });
}
