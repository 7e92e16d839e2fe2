// Starts a built example as a user would.
import { join } from "node:path";
import { BACKEND, EXAMPLE_OUTPUT } from "./backend.mjs";
import { send } from "./http.mjs";
import { launch } from "./process.mjs";

export const EXAMPLES = join(import.meta.dirname, "../../examples");

/** Starts `examples/<name>.ts`, on a free port unless `env` names one. `output()` is what it has printed. */
export async function startExample(name, env = {}) {
  const script = join(EXAMPLES, EXAMPLE_OUTPUT[BACKEND], `${name}.js`);
  const example = await launch(process.execPath, [script], { env: { PORT: "0", ...env } });
  return { ...example, send: (target, init) => send(example.port, target, init) };
}

/** Runs an example for as long as `use` runs. */
export async function withExample(name, use, env) {
  const example = await startExample(name, env);
  try {
    return await use(example);
  } finally {
    await example.stop();
  }
}
