// Keeps `process.nextTick` fast, which node:http calls several times for each request.
//
// A full garbage collection in an idle process frees the hidden classes of Node's tick objects. From then on V8 builds
// each one through a slow runtime call, and a small request costs about a quarter more. One live object prevents that.
import { executionAsyncResource } from "node:async_hooks";

let kept: object | undefined;

export function keepOneTick(): void {
  if (!kept && !("Bun" in globalThis || "Deno" in globalThis))
    process.nextTick(() => (kept = executionAsyncResource()));
}
