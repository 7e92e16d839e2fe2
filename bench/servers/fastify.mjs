// Fastify, with schemas for input and for replies, and callback hooks.
import Fastify from "fastify";
import { LIST, ORIGIN, ready, ROUTES, SESSIONS, sink } from "./data.mjs";
import { boolean, integer, jsonUser, number, object, string } from "./schemas.mjs";

const app = Fastify();
const named = object({ id: integer, name: string });

async function protect() {
  await app.register(import("@fastify/cors"), { origin: [ORIGIN] });
  app.decorateRequest("user", null);
  app.addHook("onRequest", (request, reply, done) => {
    const { authorization = "" } = request.headers;
    request.user = authorization.startsWith("Bearer ") && SESSIONS.get(authorization.slice(7));
    if (request.user) done();
    else reply.code(401).send({ error: "Unauthorized" });
  });
}

const apps = {
  hello: () => app.get("/", (_, reply) => void reply.send("Hello, world")),
  params() {
    const schema = {
      params: object({ user: integer, post: integer }),
      querystring: object({ limit: integer }, []),
      response: { 200: object({ user: integer, post: integer, limit: integer }, []) },
    };
    app.get("/users/:user/posts/:post", { schema }, ({ params, query }, reply) => {
      reply.send({ user: params.user, post: params.post, limit: query.limit });
    });
  },
  post() {
    app.post("/users", { schema: { body: jsonUser, response: { 201: named } } }, ({ body }, reply) => {
      reply.code(201).send({ id: 1, name: body.name });
    });
  },
  routes() {
    const schema = {
      params: object({ id: integer }),
      response: { 200: object({ route: integer, id: integer }) },
    };
    for (let route = 0; route < ROUTES; route++) {
      app.get(`/r${route}/:id`, { schema }, ({ params }, reply) => void reply.send({ route, id: params.id }));
    }
  },
  list() {
    const items = object({ id: integer, name: string, price: number, inStock: boolean });
    app.get(
      "/items",
      { schema: { response: { 200: { type: "array", items } } } },
      (_, reply) => void reply.send(LIST),
    );
  },
  async auth() {
    await protect();
    app.get("/me", { schema: { response: { 200: named } } }, async ({ user }) => user);
  },
  async service() {
    await protect();
    // A hook and not Fastify's logger, which would also format two lines of JSON for each request.
    app.addHook("onResponse", (request, reply, done) => {
      const { statusCode: status, elapsedTime: milliseconds } = reply;
      sink({ method: request.method, route: request.routeOptions.url, status, milliseconds });
      done();
    });
    const schema = { body: jsonUser, response: { 201: named } };
    app.post("/users", { schema }, async ({ user, body }, reply) => {
      reply.code(201);
      return { id: user.id, name: body.name };
    });
  },
};

await apps[process.argv[2]]();
await app.listen({ port: 0, host: "127.0.0.1" });
ready(app.server.address().port);
