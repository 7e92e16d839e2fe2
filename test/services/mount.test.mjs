// Real libraries behind `mount`, called over sockets.
import assert from "node:assert/strict";
import { createTRPCClient, httpBatchLink, httpBatchStreamLink } from "@trpc/client";
import { initTRPC, TRPCError } from "@trpc/server";
import { fetchRequestHandler } from "@trpc/server/adapters/fetch";
import { betterAuth } from "better-auth";
import { memoryAdapter } from "better-auth/adapters/memory";
import { createSchema, createYoga } from "graphql-yoga";
import { test } from "uvu";
import { body, compression, mount, path, reject, webRequest } from "weft-http";
import { at } from "../support/filters.mjs";
import { eventually, open, withServer } from "../support/http.mjs";

const post = (value, headers) => ({
  headers: { "content-type": "application/json", ...headers },
  body: JSON.stringify(value),
});

test("better-auth signs up, in and out, and its session guards a route of ours", async () => {
  const origin = "https://app.example";
  const auth = betterAuth({
    baseURL: origin,
    secret: "a secret for this test only, 0123456789 QWERTY",
    database: memoryAdapter({ user: [], session: [], account: [], verification: [] }),
    emailAndPassword: { enabled: true },
    telemetry: { enabled: false },
    logger: { disabled: true },
  });
  const user = webRequest().andThen(
    async ({ headers }) => (await auth.api.getSession({ headers }))?.user ?? reject(401),
  );
  const note = at("POST /notes").and(user).and(body.text());
  const mounted = path("api").and(path("auth")).and(mount(auth.handler, { origin }));
  await withServer(mounted.or(note.map(({ name }, text) => `${name}: ${text}`)), async ({ send, errors }) => {
    const call = (name, value, headers) => send(`/api/auth/${name}`, post(value, { origin, ...headers }));
    const account = { email: "ada@example.com", password: "correct horse" };
    assert.equal((await call("sign-up/email", { name: "Ada", ...account })).status, 200);
    assert.equal((await call("sign-in/email", { ...account, password: "wrong horse" })).status, 401);
    const { headers } = await call("sign-in/email", account);
    const cookie = headers["set-cookie"].map((line) => line.split(";")[0]).join("; ");
    assert.equal((await send("/api/auth/get-session", { headers: { cookie } })).json.user.name, "Ada");

    const write = () => send("/notes", { headers: { cookie }, body: "milk" });
    assert.equal((await write()).text, "Ada: milk");
    assert.equal((await call("sign-out", {}, { cookie, origin: "https://other.example" })).status, 403);
    assert.ok((await call("sign-out", {}, { cookie })).headers["set-cookie"].length > 1);
    assert.equal((await write()).status, 401);
    assert.deepEqual(errors, []);
  });
});

const t = initTRPC.create();
let subscribed = 0;
const router = t.router({
  double: t.procedure.input(Number).query(({ input }) => input * 2),
  shout: t.procedure.input(String).mutation(({ input }) => input.toUpperCase()),
  secret: t.procedure.query(() => Promise.reject(new TRPCError({ code: "FORBIDDEN" }))),
  ticks: t.procedure.subscription(async function* ({ signal }) {
    subscribed++;
    signal.addEventListener("abort", () => subscribed--);
    yield "tick";
    await new Promise(() => {});
  }),
});
const trpc = path("trpc").and(mount((req) => fetchRequestHandler({ endpoint: "/trpc", req, router })));

test("tRPC's own client batches queries, mutates and gets errors", async () => {
  await withServer(trpc.with(compression()), async ({ url }) => {
    for (const link of [httpBatchLink, httpBatchStreamLink]) {
      const client = createTRPCClient({ links: [link({ url: `${url}/trpc` })] });
      assert.deepEqual(await Promise.all([client.double.query(1), client.double.query(2)]), [2, 4]);
      assert.equal(await client.shout.mutate("é"), "É");
      await assert.rejects(client.secret.query(), ({ data }) => data.httpStatus === 403);
    }
  });
});

test("a tRPC subscription streams, and is aborted when the client leaves", async () => {
  await withServer(trpc, async ({ port, errors }) => {
    const { write, until, socket } = await open(port);
    write("GET /trpc/ticks HTTP/1.1\r\nHost: a\r\n\r\n");
    await until(/data: "tick"/);
    assert.equal(subscribed, 1);
    socket.destroy();
    await eventually(() => subscribed === 0);
    assert.deepEqual(errors, []);
  });
});

let stopped = false;
const yoga = createYoga({
  logging: false,
  schema: createSchema({
    typeDefs: `scalar File
      type Query { hello(name: String!): String }
      type Mutation { read(file: File!): String }
      type Subscription { tick: Int }`,
    resolvers: {
      Query: { hello: (_, { name }) => `Hello, ${name}` },
      Mutation: { read: (_, { file }) => file.text() },
      Subscription: {
        tick: {
          subscribe() {
            const events = [{ value: { tick: 1 }, done: false }];
            const next = async () => events.pop() ?? new Promise(() => {});
            const iterator = { next, return: async () => ({ done: (stopped = true) }) };
            return { ...iterator, [Symbol.asyncIterator]: () => iterator };
          },
        },
      },
    },
  }),
});
const graphql = path("graphql").and(mount(yoga));

test("Yoga answers queries by GET and POST, and takes an upload", async () => {
  await withServer(graphql, async ({ send, url }) => {
    const query = '{ hello(name: "Ada") }';
    const data = { hello: "Hello, Ada" };
    assert.deepEqual((await send(`/graphql?query=${encodeURIComponent(query)}`)).json, { data });
    assert.deepEqual((await send("/graphql", post({ query }))).json, { data });
    assert.match((await send("/graphql", post({ query: "{ other }" }))).json.errors[0].message, /other/);

    const form = new FormData();
    const mutation = { query: "mutation ($file: File!) { read(file: $file) }", variables: { file: null } };
    form.set("operations", JSON.stringify(mutation));
    form.set("map", '{"0":["variables.file"]}');
    form.set("0", new Blob(["a".repeat(200_000)]));
    const response = await fetch(`${url}/graphql`, { method: "POST", body: form });
    assert.equal((await response.json()).data.read, "a".repeat(200_000));
  });
});

test("a Yoga subscription streams, and is stopped when the client leaves", async () => {
  await withServer(graphql, async ({ port, errors }) => {
    const { write, until, socket } = await open(port);
    write(
      "GET /graphql?query=subscription%7Btick%7D HTTP/1.1\r\nHost: a\r\nAccept: text/event-stream\r\n\r\n",
    );
    await until(/"tick":1/);
    socket.destroy();
    await eventually(() => stopped);
    assert.deepEqual(errors, []);
  });
});

test("a chunked body above our limit is a 413 in both", async () => {
  await withServer(body.limit(100).and(trpc.or(graphql)), async ({ send }) => {
    for (const target of ["/trpc/shout", "/graphql"]) {
      const { status, json } = await send(target, { ...post(), body: ['"', "a".repeat(200), '"'] });
      assert.deepEqual([status, json.detail], [413, "The body is larger than the limit of 100 bytes."]);
    }
  });
});

test.run();
