// What auth refuses before it calls `verify`, which verdicts let a client in, and what each refusal says.
import assert from "node:assert/strict";
import { test } from "uvu";
import { auth } from "weft-http";
import { openapi } from "weft-http/openapi";
import { request } from "weft-http/test";
import { at } from "../support/filters.mjs";

const sending = (authorization) => request().header("authorization", authorization);
const base64 = (text) => Buffer.from(text).toString("base64");

async function refusalOf(filter, sent) {
  const response = await sent.reply(filter);
  return [response.status, (await response.json()).detail];
}

test("an empty token is refused though verify would accept any", async () => {
  const open = auth.bearer(() => "user");
  for (const header of ["Bearer", "Bearer ", "bearer \t"]) {
    assert.deepEqual(await refusalOf(open, sending(header)), [401, "The bearer token is empty."], header);
  }
});

test("credentials that are not base64 from end to end are refused though verify would accept any", async () => {
  const open = auth.basic(() => "user");
  const valid = base64("ada:pw");
  assert.equal(await sending(`Basic ${valid}`).filter(open), "user");
  for (const encoded of [`!${valid}`, `${valid}!`, `!!!! ${valid}`, `${valid}===`, base64("ada"), ""]) {
    assert.deepEqual(
      await refusalOf(open, sending(`Basic ${encoded}`)),
      [401, 'The Basic credentials are not "name:password" in base64.'],
      encoded,
    );
  }
});

test("a scheme counts only as the first whole word of the header", async () => {
  const open = auth.bearer(() => "user");
  for (const header of [
    "Digest Bearer",
    "Digest a Bearer",
    "Digest Bearer t",
    "\xa0Bearer t",
    "Bearer-a t",
  ]) {
    assert.deepEqual(
      await refusalOf(open, sending(header)),
      [401, "Send the header Authorization with the scheme Bearer."],
      header,
    );
  }
});

test("an empty user name reaches verify, for keys that are sent as the password", async () => {
  const echo = auth.basic((name, password) => ({ name, password }));
  assert.deepEqual(await sending(`Basic ${base64(":key")}`).filter(echo), { name: "", password: "key" });
});

test("an Error that verify returns is reported, and the route does not run", async () => {
  const failure = new Error("The session store is down.");
  for (const verify of [() => failure, async () => failure]) {
    for (const [guard, header] of [
      [auth.bearer(verify), "Bearer t"],
      [auth.basic(verify), `Basic ${base64("ada:pw")}`],
    ]) {
      const errors = [];
      const secret = guard.map(() => "secret");
      const response = await sending(header).reply(secret, { onError: (error) => errors.push(error) });
      assert.deepEqual([response.status, errors], [500, [failure]]);
    }
  }
});

test("a bigint zero is a user's id", async () => {
  assert.equal(await sending("Bearer 0").filter(auth.bearer(BigInt)), 0n);
});

test("the detail tells missing credentials from wrong ones", async () => {
  const [bearer, basic] = [auth.bearer(() => false), auth.basic(() => false)];
  for (const [filter, sent, detail] of [
    [bearer, request(), "Send the header Authorization with the scheme Bearer."],
    [basic, request(), "Send the header Authorization with the scheme Basic."],
    [bearer, sending("Bearer t"), "The bearer token is not valid."],
    [basic, sending(`Basic ${base64("ada:pw")}`), "The user name or password is not right."],
  ]) {
    assert.deepEqual(await refusalOf(filter, sent), [401, detail]);
  }
});

for (const scheme of ["bearer", "basic"]) {
  test(`auth.${scheme} names itself when it is misused`, () => {
    assert.throws(() => auth[scheme]("secret"), {
      message: `auth.${scheme} expects a function, but got "secret".`,
    });
    assert.throws(() => auth[scheme](String, { realm: 5 }), {
      message: `auth.${scheme} expects a realm in ASCII, but got 5.`,
    });
  });

  test(`auth.${scheme} is documented with its own scheme and its 401`, () => {
    const { components, paths } = openapi(at("GET /a").and(auth[scheme](String)), {
      title: "Test",
      version: "1",
    });
    assert.deepEqual(Object.values(components.securitySchemes), [{ type: "http", scheme }]);
    assert.ok("401" in paths["/a"].get.responses);
  });
}

test.run();
