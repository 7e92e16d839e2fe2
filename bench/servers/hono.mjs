// Hono with compiled zod: on its Node adapter, or on the server of Bun or Deno.
// Each app loads only what it uses, since start-up and memory are measured.
import { LIST, ORIGIN, ready, ROUTES, serveFetch, SESSIONS } from "./data.mjs";
import { zodUser } from "./schemas.mjs";

const isNode = !globalThis.Bun && !globalThis.Deno;
// Hono 5 needs Node 22.
const hono = isNode ? "hono" : "hono5";
const { Hono } = await import(hono);
const { TrieRouter } = await import(`${hono}/router/trie-router`);

// The default router makes one pattern of all routes. With 1,000, the trie starts and matches ten times as fast.
const app = new Hono(process.argv[2] === "routes" ? { router: new TrieRouter() } : {});

const apps = {
  hello: () => app.get("/", (c) => c.text("Hello, world")),
  async params() {
    const { z } = await import("zod");
    const search = z.compile(z.object({ limit: z.coerce.number().int().optional() }));
    // A lone handler that does not wait takes the fast paths of Hono and its adapter, which a middleware would lose.
    app.get("/users/:user{[0-9]+}/posts/:post{[0-9]+}", (c) => {
      const { data } = search.safeParse({ limit: c.req.query("limit") });
      if (!data) return c.json({ error: "Bad Request" }, 400);
      return c.json({
        user: Number(c.req.param("user")),
        post: Number(c.req.param("post")),
        limit: data.limit,
      });
    });
  },
  async post() {
    const { z } = await import("zod");
    const schema = z.compile(zodUser(z));
    app.post("/users", async (c) => {
      const { data } = schema.safeParse(await c.req.json().catch(() => undefined));
      return data ? c.json({ id: 1, name: data.name }, 201) : c.json({ error: "Bad Request" }, 400);
    });
  },
  routes() {
    for (let route = 0; route < ROUTES; route++) {
      app.get(`/r${route}/:id{[0-9]+}`, (c) => c.json({ route, id: Number(c.req.param("id")) }));
    }
  },
  list: () => app.get("/items", (c) => c.json(LIST)),
  async auth() {
    const { cors } = await import(`${hono}/cors`);
    app.use(cors({ origin: [ORIGIN] }), (c, next) => {
      const authorization = c.req.header("authorization") ?? "";
      const user = authorization.startsWith("Bearer ") && SESSIONS.get(authorization.slice(7));
      if (!user) return c.json({ error: "Unauthorized" }, 401);
      c.set("user", user);
      return next();
    });
    app.get("/me", async (c) => c.json(c.get("user")));
  },
};

await apps[process.argv[2]]();
if (!isNode) serveFetch(app.fetch);
else {
  const { serve } = await import("@hono/node-server");
  serve({ fetch: app.fetch, port: 0, hostname: "127.0.0.1" }, ({ port }) => ready(port));
}
