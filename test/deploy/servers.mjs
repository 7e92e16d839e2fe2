// The client of fixtures/servers.mjs.
import { eventually, open, send } from "../support/http.mjs";

/** Returns a function that calls `serve` in the process that listens on `controlPort`. */
export function serversOf(controlPort) {
  const call = async (command, argument) =>
    (await send(controlPort, `/${command}`, { body: JSON.stringify(argument) })).json;

  return async (options = {}) => {
    const { id, port, url, failure } = await call("start", options);
    if (failure) throw Object.assign(new Error(), failure);
    const inspect = () => call("inspect", { id });
    return {
      port,
      url,
      inspect,
      ask: (target, init) => send(port, target, init),
      close: (closeOptions) => call("close", { id, ...closeOptions }),
      /** Lets the slow handlers go on. */
      release: () => call("release", { id }),
      noted: (note) =>
        eventually(
          async () => (await inspect()).notes.includes(note),
          () => `Never noted: ${note}`,
        ),
      /** A raw connection on which `text` has been sent. */
      async sending(text) {
        const connection = await open(port);
        connection.write(text);
        return connection;
      },
    };
  };
}
