// `node --import weft-http/register app.ts`
import Module, { register } from "node:module";
import { pathToFileURL } from "node:url";
import { MessageChannel, receiveMessageOnPort, type MessagePort } from "node:worker_threads";
import { synchronousHooks, type SynchronousHooks } from "./import-hooks";
import { hookRequire } from "./require-hooks";

/** `node --watch` watches the files that are reported to it over IPC. Node does not report type-only files. */
const isWatched = process.env.WATCH_REPORT_DEPENDENCIES !== undefined && process.send !== undefined;

function watch(files: readonly string[]): void {
  if (isWatched) process.send?.({ "watch:require": files });
}

/** Forwards the reports of the import hooks, whose worker thread has no `process.send`. */
function openRelay(): MessagePort {
  const { port1, port2 } = new MessageChannel();
  port1.on("message", watch).unref();
  process.on("exit", () => {
    for (let next = receiveMessageOnPort(port1); next; next = receiveMessageOnPort(port1)) {
      watch(next.message as string[]);
    }
  });
  return port2;
}

process.setSourceMapsEnabled(true);
hookRequire(watch);
// Node 26 deprecates `register`. Node 20 lacks `registerHooks`, which is still experimental in 22 and 24.
if (Number.parseInt(process.versions.node, 10) >= 26) {
  (Module as unknown as { registerHooks(hooks: SynchronousHooks): void }).registerHooks(
    synchronousHooks(watch),
  );
} else {
  const relay = isWatched ? openRelay() : undefined;
  register("./import-hooks.js", pathToFileURL(__filename), {
    data: relay,
    transferList: relay ? [relay] : [],
  });
}
