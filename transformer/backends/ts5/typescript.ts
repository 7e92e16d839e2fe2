import type TS from "typescript";

/** The `typescript` module, version 5 or 6, of whoever loaded the plugin. It is a `Compiler` as it is. */
export type TypeScript = typeof TS;
