// The main entry under the export condition "deno". It differs from index.ts only in the server that `serve` starts.
import { DENO } from "./server/deno/server.js";
import { serveOn } from "./server/native/serve.js";

export * from "./index.js";
export const serve = /* @__PURE__ */ serveOn(DENO);
