// The requests of the HTTP benchmark, and the answers that every server must give.
import { LIST, NEW_USER, ORIGIN, TOKEN } from "./servers/data.mjs";

const json = { "content-type": "application/json" };

const signedIn = { authorization: `Bearer ${TOKEN}`, origin: ORIGIN };

/**
 * `app` names the routes that a server registers. `refused` are requests that it must answer with a 4xx. `only` lists
 * the servers that have the app, if not all do.
 */
export const SCENARIOS = [
  { name: "hello", title: "Text hello", app: "hello", path: "/", answer: "Hello, world" },
  {
    name: "params",
    title: "Two parameters and a query",
    app: "params",
    path: "/users/12/posts/34?limit=10",
    answer: { user: 12, post: 34, limit: 10 },
    refused: [{ path: "/users/x/posts/34" }, { path: "/users/12/posts/34?limit=x" }],
  },
  {
    name: "post",
    title: "POST of validated JSON",
    app: "post",
    path: "/users",
    method: "POST",
    headers: json,
    body: JSON.stringify(NEW_USER),
    status: 201,
    answer: { id: 1, name: NEW_USER.name },
    refused: [{ body: JSON.stringify({ ...NEW_USER, age: "old" }) }],
  },
  {
    name: "routes",
    title: "The last of 1,000 routes",
    app: "routes",
    path: "/r999/42",
    answer: { route: 999, id: 42 },
    refused: [{ path: "/r999/x" }],
  },
  {
    name: "list",
    title: "JSON list of 100 objects",
    app: "list",
    path: "/items",
    answer: LIST,
  },
  {
    name: "auth",
    title: "Async, behind auth and CORS",
    app: "auth",
    path: "/me",
    isNodeOnly: true,
    headers: signedIn,
    answer: { id: 1, name: "Ada" },
    answerHeaders: { "access-control-allow-origin": ORIGIN },
    refused: [{ headers: { authorization: "Bearer wrong" } }],
  },
  {
    name: "service",
    title: "POST with CORS, token and log",
    app: "service",
    path: "/users",
    isNodeOnly: true,
    only: ["weft", "fastify", "idled"],
    method: "POST",
    headers: { ...json, ...signedIn },
    body: JSON.stringify(NEW_USER),
    status: 201,
    answer: { id: 1, name: NEW_USER.name },
    answerHeaders: { "access-control-allow-origin": ORIGIN },
    refused: [{ headers: json }, { body: JSON.stringify({ ...NEW_USER, age: "old" }) }],
  },
  // Each framework sends its own default error body.
  {
    name: "missing",
    title: "A 404 among 1,000 routes",
    app: "routes",
    path: "/nowhere/42",
    isNodeOnly: true,
    status: 404,
  },
];
