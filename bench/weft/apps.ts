// weft-http, with operators and plain types.
import { auth, body, cors, log, or, path, query, reply, route, type Filter, type Int } from "weft-http";
import { LIST, ORIGIN, ROUTES, SESSIONS, sink } from "../servers/data.mjs";
import type { NewUser } from "./user.js";

export const apps: Record<string, () => Filter<[unknown]>> = {
  hello: () => route`GET /`.map(() => "Hello, world"),
  params: () =>
    (route`GET /users/{user:int}/posts/{post:int}` & query<{ limit?: Int }>()).map(
      (user, post, { limit }) => ({ user, post, limit }),
    ),
  post: () =>
    (route`POST /users` & body.json<NewUser>()).map(({ name }) =>
      reply.json({ id: 1, name }, { status: 201 }),
    ),
  routes() {
    let api: Filter<[unknown]> = or();
    for (let index = 0; index < ROUTES; index++) {
      api |= route`GET /${path(`r${index}`)}/{id:int}`.map((id) => ({ route: index, id }));
    }
    return api;
  },
  list: () => route`GET /items`.map(() => LIST),
  auth: () =>
    (route`GET /me` & auth.bearer((token) => SESSIONS.get(token)))
      .map(async (user) => user)
      .with(cors({ origins: [ORIGIN] })),
  service: () =>
    (route`POST /users` & auth.bearer((token) => SESSIONS.get(token)) & body.json<NewUser>())
      .map(async (user, { name }) => reply.json({ id: user.id, name }, { status: 201 }))
      .with(cors({ origins: [ORIGIN] }))
      .with(
        log(({ request, route, status, milliseconds }) =>
          sink({ method: request.method, route, status, milliseconds }),
        ),
      ),
};
