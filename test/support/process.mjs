// Servers in processes of their own.
import { spawn } from "node:child_process";
import { eventually } from "./http.mjs";

/** Starts a process that ends with the test file at the latest. `output()` is what it has printed. */
export function start(command, args, { env, ...options } = {}) {
  const child = spawn(command, args, { ...options, env: { ...process.env, ...env } });
  const kill = () => child.kill();
  process.on("exit", kill);
  let printed = "";
  for (const stream of [child.stdout, child.stderr]) stream.on("data", (chunk) => (printed += chunk));
  child.on("error", (error) => (printed += error.message));
  const closed = new Promise((resolve) => child.once("close", (...ending) => resolve(ending)));
  closed.then(() => process.off("exit", kill));
  return {
    child,
    closed,
    output: () => printed,
    running: () => child.exitCode === null && child.signalCode === null,
    stop: () => (kill(), closed),
  };
}

/** Like `start`, for a server that prints "Listening on" and its URL. Resolves once it has. */
export async function launch(command, args, options) {
  const started = start(command, args, options);
  const findUrl = () => /Listening on (\S+)\n/.exec(started.output())?.[1];
  const failure = () => `${args.join(" ")} did not start:\n${started.output()}`;
  await eventually(() => findUrl() || !started.running(), failure);
  const url = findUrl();
  if (!url) throw new Error(await started.closed.then(failure));
  return { ...started, url, port: Number(/:(\d+)$/.exec(url)?.[1]) };
}
