// The main entry under the export condition "bun". It differs from index.ts only in the server that `serve` starts.
import { BUN } from "./server/bun/server.js";
import { serveOn } from "./server/native/serve.js";

export * from "./index.js";
export const serve = /* @__PURE__ */ serveOn(BUN);
