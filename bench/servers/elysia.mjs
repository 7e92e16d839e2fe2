// Elysia on Bun, with its own schemas for input. Schemas for replies would only add a check.
// Every route has a handler: a constant in its place is answered by Bun without running any JavaScript.
import { Elysia, t } from "elysia";
import { LIST, ready, ROUTES } from "./data.mjs";

// Integers are `t.Number` with `multipleOf`: `t.Integer` adds a conversion that doubles the time of the POST.
const app = new Elysia();

// A schema for path parameters throws in Elysia 1.4.32 on Bun 1.5.0, so the handlers check those.
const DIGITS = /^\d+$/;

const apps = {
  hello: () => app.get("/", () => "Hello, world"),
  params: () =>
    app.get(
      "/users/:user/posts/:post",
      ({ params: { user, post }, query, status }) =>
        DIGITS.test(user) && DIGITS.test(post)
          ? { user: Number(user), post: Number(post), limit: query.limit }
          : status(404),
      { query: t.Object({ limit: t.Optional(t.Number({ multipleOf: 1 })) }) },
    ),
  post() {
    const body = t.Object({
      name: t.String({ minLength: 1 }),
      email: t.String(),
      age: t.Number({ minimum: 0, multipleOf: 1 }),
      active: t.Boolean(),
      tags: t.Array(t.String()),
      address: t.Object({ street: t.String(), city: t.String(), zip: t.String() }),
    });
    app.post("/users", ({ body, status }) => status(201, { id: 1, name: body.name }), { body });
  },
  routes() {
    for (let route = 0; route < ROUTES; route++) {
      app.get(`/r${route}/:id`, ({ params: { id }, status }) =>
        DIGITS.test(id) ? { route, id: Number(id) } : status(404),
      );
    }
  },
  list: () => app.get("/items", () => LIST),
};

apps[process.argv[2]]();
app.listen({ port: 0, hostname: "127.0.0.1" }, ({ port }) => ready(port));
