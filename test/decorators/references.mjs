// A project whose decorated methods name values in types alone, in each way that they can be reached.
const constant = (text) => `any().map(() => "${text}")`;
export const FILES = {
  "src/filters.ts": `import { any } from "weft-http";
    export const named = ${constant("named")}, spaced = ${constant("spaced")}, group = { inner: ${constant("inner")} };
    export default ${constant("default")};
    export class Session { static fromRequest = any().map(() => new Session()); id = "session"; }`,
  "src/deep.ts": `import { any } from "weft-http";\nexport const deep = ${constant("deep")};`,
  "src/model.ts": "export interface Search { /** @maximum 5 */ n?: number }",
  "src/aliases.ts": `import type { From, Query } from "weft-http/decorators";
    import type { deep } from "./deep.js";
    import type { Search } from "./model.js";
    export { deep as renamed } from "./deep.js";
    export type Deep = From<typeof deep>;
    export type Input = Query<Search>;`,
  "src/main.ts": `import { any, routes, serve } from "weft-http";
    import * as weft from "weft-http/decorators";
    import { Get as Read, type From as Via } from "weft-http/decorators";
    import fallback, { named as other, Session } from "./filters.js";
    import type * as all from "./filters.js";
    import type { Deep, Input } from "./aliases.js";

    export const exported = ${constant("exported")};
    const Get = (_path: string) => (_target: unknown, _context: unknown) => {};
    namespace Inside {
      export const near = ${constant("near")};
      export function make(given: typeof near) {
        @weft.Router("/api")
        class Api {
          static own = ${constant("own")};
          #secret = ${constant("secret")};
          @Read("/imported")
          imported(a: Via<typeof other>, b: Via<typeof fallback>, c: Via<typeof all.spaced>,
            d: Via<typeof all.group.inner>, e: Session, f: all.Session, g: Deep) { return [a, b, c, d, e.id, f.id, g].join(); }
          @(weft.Get("/local"))
          local(a: Via<typeof exported>, b: Via<typeof near>, c: Via<typeof given>, d: Via<typeof Api.own>,
            e: Via<typeof this.secret>) { return [a, b, c, d, e].join(); }
          get secret() { return this.#secret; }
          @Read("/socket") socket(handshake: weft.Ws) { return handshake.accept(() => {}); }
          @weft.Post("/parts") parts(_parts: weft.Multipart) {}
          @Read("/search") search(input: Input) { return input; }
          @Get("not ours") ignored(_value: symbol) {}
        }
        return routes(new Api());
      }
    }
    void serve(Inside.make(${constant("given")}), { port: 0 }).then(({ url }) => console.log(url));`,
};
