// The types of the sign-in filters, and their use with schemas that the compiler plugin makes.
import assert from "node:assert/strict";
import { pathToFileURL } from "node:url";
import { test } from "uvu";
import { openapi } from "weft-http/openapi";
import { summarize } from "../openapi/conformance.mjs";
import { withServer } from "../support/http.mjs";
import { EXPECT_TYPE, Project } from "../support/project.mjs";

const APP = `
import { auth, csrf, redirect, reject, reply, route, schema, type Filter } from "weft-http";
import { jwt, type JwtClaims } from "weft-http/jwt";
import { cookieSession, signedCookie } from "weft-http/session";
import { expectType } from "./expect.js";

type User = { name: string };
type Claims = { sub: string; exp: number };
const users = new Map<string, User>([["1", { name: "Ada" }]]);
const secret = "s".repeat(32);

const tokens = jwt({ secret, algorithms: ["HS256"], claims: schema<Claims>() });
const user = tokens.bearer(async ({ sub }) => users.get(sub), { scheme: "Token" });
const session = cookieSession("sid", { secret, data: schema<{ id: string; since: Date }>() });

export const api =
  route\`POST /token/{id}\`.map((sub) => tokens.sign({ sub })) |
  (route\`GET /feed\` & user.optional()).map((reader) => reader?.name ?? "public") |
  (route\`POST /session\` & csrf()).map(() => session.set(redirect("/", 303), { id: "1", since: new Date(5) })) |
  (route\`GET /since\` & session.read()).map(({ since }) => since.getTime());

export function neverCalled(dated: { "~standard": { version: 1; vendor: ""; types?: { input: string; output: Date }; validate(value: unknown): { value: Date } } }) {
  const provider = jwt({ jwks: "https://id.invalid", algorithms: ["RS256"], audience: "api" });
  const seen = signedCookie("seen", { secret: [secret, undefined], data: dated });
  expectType<Filter<[User]>>()(user);
  expectType<Filter<[Claims]>>()(tokens.bearer({ scopes: ["read"] }));
  expectType<Filter<[string]>>()(tokens.cookie("token", ({ sub }) => (sub ? sub : reject(403))));
  expectType<Filter<[Claims]>>()(auth.apiKey(tokens.verify, { query: "token" }));
  expectType<Filter<[JwtClaims]>>()(provider.bearer());
  expectType<Filter<[User]>>()(session.read(({ id }) => users.get(id)));
  expectType<Filter<[Date]>>()(seen.read());
  expectType<Filter<[]>>()(csrf());
  void seen.set(reply(), "2030-01-01");
  void jwt({ secret, algorithms: ["HS256"] }).sign({ sub: "1", role: "admin" });
  // @ts-expect-error a claim of the wrong type
  void tokens.sign({ sub: 1 });
  // @ts-expect-error a missing claim
  void tokens.sign({});
  // @ts-expect-error public keys cannot sign
  void provider.sign;
  // @ts-expect-error no algorithms
  jwt({ secret });
  // @ts-expect-error an algorithm that needs keys
  jwt({ secret, algorithms: ["RS256"] });
  // @ts-expect-error no audience
  jwt({ jwks: "https://id.invalid", algorithms: ["RS256"] });
  // @ts-expect-error a missing field
  void session.set(reply(), { id: "1" });
  // @ts-expect-error two places
  void auth.apiKey(Boolean, { header: "a", query: "b" });
}
`;

const project = new Project(
  { "src/app.ts": APP, "src/expect.ts": EXPECT_TYPE },
  { compilerOptions: { declaration: true } },
);
const load = async () => (await import(pathToFileURL(project.path("dist/app.js")).href)).api;

test("claims, users and sessions have their types, and misuse does not compile", () => project.build());

test("tokens and sessions are checked against plain types", async () =>
  withServer(await load(), async ({ send }) => {
    const post = (target) => send(target, { method: "POST" });
    const feed = async (id) =>
      send("/feed", { headers: { authorization: `Token ${(await post(`/token/${id}`)).text}` } });
    assert.deepEqual(
      [(await feed(1)).text, (await feed(2)).status, (await send("/feed")).text],
      ["Ada", 401, "public"],
    );
    const [cookie] = (await post("/session")).headers["set-cookie"][0].split(";");
    assert.equal((await send("/since", { headers: { cookie } })).json, 5);
  }));

test("a reply keeps its status in the document when a session is set on it", async () => {
  const { paths } = openapi(await load(), { title: "", version: "" });
  assert.equal(summarize(paths["/session"].post), "303, 403!");
});

test.run();
