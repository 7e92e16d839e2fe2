import type TS from "typescript";

/** The `typescript` module, version 5 or 6, that loaded the plugin. It satisfies `Compiler` without an adapter. */
export type TypeScript = typeof TS;
