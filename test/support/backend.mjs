// Which of the transformer's back ends this process tests. test/run.mjs sets it.

/** The folder of examples/ that each back end builds into. */
export const EXAMPLE_OUTPUT = { ts5: "dist", ts7: "dist-ts7" };

export const BACKEND = process.env.WEFT_BACKEND || "ts5";
if (!Object.hasOwn(EXAMPLE_OUTPUT, BACKEND)) throw new Error(`WEFT_BACKEND is ts5 or ts7, not ${BACKEND}.`);

/** The expected value, where the compilers rightly differ. */
export function byBackend(values) {
  if (!Object.hasOwn(values, BACKEND)) throw new Error(`No value is given for ${BACKEND}.`);
  return values[BACKEND];
}
