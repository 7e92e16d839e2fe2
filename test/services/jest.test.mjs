// Follows the Jest recipe of docs/guides/testing.md, with TypeScript 7 as the only compiler.
import assert from "node:assert/strict";
import { cpSync, readFileSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { test } from "uvu";
import { installedProject } from "../support/installed.mjs";
import { ROOT } from "../support/project.mjs";

const guide = readFileSync(join(ROOT, "docs/guides/testing.md"), "utf8");
const files = Object.fromEntries(
  [...guide.matchAll(/^```[jt]s\n\/\/ (\S+)\n(.*?)^```/gms)].map(([, name, code]) => [
    name.endsWith(".ts") ? `src/${name}` : name,
    code.replace('"vitest"', '"@jest/globals"'),
  ]),
);

const SIGN_IN = `
  import { expect, test } from "@jest/globals";
  import { body, reply, route, schema } from "weft-http";
  import { jwt } from "weft-http/jwt";
  import { cookieSession } from "weft-http/session";
  import { request } from "weft-http/test";

  const secret = "0123456789abcdef".repeat(4);

  test("a token signs in", async () => {
    const tokens = jwt({ secret, algorithms: ["HS256"], claims: schema<{ sub: string }>() });
    const api = (route\`POST /notes\` & tokens.bearer() & body.json<{ text: string }>()).map(
      ({ sub }, { text }) => sub + ": " + text,
    );
    const post = (token: string, text: unknown) =>
      request().method("POST").path("/notes").header("authorization", "Bearer " + token).json({ text }).reply(api);
    const token = await tokens.sign({ sub: "Ada" });
    expect(await (await post(token, "Hi")).text()).toBe("Ada: Hi");
    expect((await post(token, 1)).status).toBe(400);
    expect((await post("a.b.c", "Hi")).status).toBe(401);
  });

  test("a session signs in", async () => {
    const session = cookieSession("session", { secret, data: schema<{ name: string }>() });
    const [cookie] = String((await session.set(reply(), { name: "Ada" })).header("set-cookie")).split(";");
    expect(await request().header("cookie", cookie).filter(session.read())).toEqual({ name: "Ada" });
  });`;

test("Jest runs the guide's test, and tests that sign in", async () => {
  const project = installedProject({ ...files, "src/sign-in.test.ts": SIGN_IN }, { backend: "ts7" });
  for (const name of ["jest", "@jest", "@babel"])
    symlinkSync(
      join(import.meta.dirname, "node_modules", name),
      project.path(`node_modules/${name}`),
      "junction",
    );
  cpSync(join(ROOT, "node_modules/jose"), project.path("node_modules/jose"), { recursive: true });
  await project.build();
  const cache = `--cacheDirectory=${project.path(".jest")}`;
  const { code, output } = await project.node("node_modules/jest/bin/jest.js", "--runInBand", cache);
  assert.equal(code, 0, output);
  assert.match(output, /Tests: +3 passed, 3 total/);
});

test.run();
