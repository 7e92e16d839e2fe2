// The program that loads the user's module, sends its document to the parent process, and exits.
import { Server } from "node:net";
import { pathToFileURL } from "node:url";
import { inspect } from "node:util";
import { CommandError } from "../../../backends/command";
import type { Document } from "../client-types/document";
import { documentOf } from "./exports";
import { shown, type Source } from "./job";

export type Result = { readonly document: Document } | { readonly failure: string };

export interface ResultMessage {
  readonly weftResult: Result;
}

/** How long a loaded module that keeps the event loop busy, as with a database pool, is watched for a late server. */
const GRACE_MS = 500;

const source = JSON.parse(process.argv.splice(2)[0]!) as Source;
const name = shown(source.module);
const exit = process.exit.bind(process);
const send = process.send!.bind(process);
let loaded: Result | undefined;
let isFinished = false;

function finish(weftResult: Result): void {
  if (isFinished) return;
  isFinished = true;
  process.channel?.ref();
  send({ weftResult } satisfies ResultMessage, () => exit(0));
}

function fail(error: unknown): void {
  if (error instanceof CommandError) return finish({ failure: error.message });
  // Frames inside Node and this package would only bury those of the user's code.
  const text = error instanceof Error ? (error.stack ?? error.message) : inspect(error);
  finish({ failure: `${name} could not be loaded:\n${text.replace(/\n +at .*\bnode:.*/g, "")}` });
}

// Every HTTP, HTTP/2 and TLS server listens through this method.
Server.prototype.listen = function (this: Server): Server {
  finish({
    failure:
      `${name} starts a server when it is loaded. No port was opened. ` +
      "Export the filter from a module that does not call serve() or listen(), and name that module instead.",
  });
  return this;
};

// The parent has died, and cannot end this process and those that it started.
process.on("disconnect", () =>
  process.platform === "win32" ? exit(1) : process.kill(-process.pid, "SIGKILL"),
);
process.channel?.unref();
process.on("uncaughtException", fail);
// Waiting until nothing is left to run also finds a `serve()` that is not awaited.
process.on("beforeExit", () =>
  finish(
    loaded ?? {
      failure: `${name} never finishes loading: it awaits a promise that nothing can settle. Move that await out of the modules that define the routes.`,
    },
  ),
);

import(pathToFileURL(source.module).href)
  .then((exports: Record<string, unknown>) => {
    const result = (loaded = { document: documentOf(exports, source) });
    setTimeout(() => finish(result), GRACE_MS).unref();
  })
  .catch((error: unknown) => {
    // A module that starts a server often exports no filter, and the server is then the cause to report.
    if (!(error instanceof CommandError)) return fail(error);
    loaded = { failure: error.message };
    setTimeout(() => fail(error), GRACE_MS).unref();
  });
