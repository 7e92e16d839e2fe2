import assert from "node:assert/strict";
import { test } from "uvu";
import { and, any, cookie, int, reply } from "weft-http";
import { ask, open, withServer } from "../support/http.mjs";

const sent = (filter, line) => ask(filter, "/", { headers: line === undefined ? {} : { cookie: line } });
const abc = and(cookie("a"), cookie("b"), cookie("c", int)).map((...values) => values);
const lineOf = (...args) =>
  reply()
    .withCookie(...args)
    .header("set-cookie");

test("quotes go, and a stray percent sign stays", async () => {
  assert.deepEqual((await sent(abc, 'a="x y"; b=50%; c=1')).json, ["x y", "50%", 1]);
});

test("values are read as browsers and other servers write them", async () => {
  const cases = [
    ["a=x%20%C3%A9+", "x é+"],
    [Buffer.from("a=é").toString("latin1"), "é"],
    ["a=b=c==", "b=c=="],
    ["a=1; a=2", "1"],
    ["ba=1;A=2;flag;; a = 3 ", "3"],
    ["\xa0a=1; a=2", "2"],
    ['a="', '"'],
    ["a=", ""],
  ];
  for (const [line, value] of cases) assert.equal((await sent(cookie("a"), line)).text, value, line);
});

test("several Cookie lines are one list", () =>
  withServer(abc, async ({ port }) => {
    const { write, until } = await open(port);
    write("GET / HTTP/1.1\r\nHost: a\r\nCookie: a=1\r\nCookie: b=2; c=3\r\n\r\n");
    assert.match(await until(/\]$/), /\["1","2",3\]$/);
  }));

test("a missing or malformed cookie is a 400 that names it; optional forgives only the first", async () => {
  assert.equal((await sent(abc)).json.detail, "The cookie a is missing.");
  assert.equal((await sent(cookie.optional("c", int), "a=1")).status, 204);
  const { json } = await sent(cookie.optional("c", int), "c=x");
  assert.deepEqual([json.status, json.detail], [400, "The cookie c is not valid: expected a safe integer."]);
});

test("two cookies are two lines, and any text survives the trip", async () => {
  const text = 'a b;c="é"\r\n%41';
  const setting = any().map(() => reply().withCookie("a", text).withoutCookie("b", { path: "/app" }));
  const [first, second] = (await ask(setting)).headers["set-cookie"];
  assert.equal((await sent(cookie("a"), first.split(";")[0])).text, text);
  assert.equal(
    second,
    "b=; Max-Age=0; Expires=Thu, 01 Jan 1970 00:00:00 GMT; Path=/app; HttpOnly; SameSite=Lax",
  );
});

test("the defaults are safe, and each attribute can be set", () => {
  assert.equal(lineOf("a", "1"), "a=1; Path=/; HttpOnly; SameSite=Lax");
  assert.equal(lineOf("__Host-a", "1"), "__Host-a=1; Path=/; HttpOnly; Secure; SameSite=Lax");
  assert.equal(
    lineOf("a", "1", {
      maxAge: 60,
      domain: "a.example",
      httpOnly: false,
      sameSite: "none",
      partitioned: true,
    }),
    "a=1; Max-Age=60; Domain=a.example; Path=/; Secure; SameSite=None; Partitioned",
  );
});

test("a cookie that a browser would drop or misread is refused", () => {
  assert.throws(() => lineOf("a b", "1"), /a cookie name/);
  assert.throws(() => lineOf("a", "x".repeat(4096)), /at most 4096/);
  const wrong = [
    { path: "/;x" },
    { domain: "a;b" },
    { maxAge: 1.5 },
    { expires: new Date(NaN) },
    { httponly: true },
  ];
  wrong.push({ sameSite: "none", secure: false }, { sameSite: true });
  for (const options of wrong) assert.throws(() => lineOf("a", "1", options), /The cookie a /);
  assert.throws(() => lineOf("__Host-a", "1", { path: "/x" }), /must have the path/);
});

const utf8 = (text) => Buffer.from(text).toString("latin1");

test("any name that a browser sends back can be read", async () => {
  for (const name of [
    "app:lang",
    "cart[0]",
    "a/b@c",
    '"q"',
    "a,b",
    "(a){b}<c>?\\",
    "a b",
    "a\tb",
    "é",
    "语言",
    "a%3Ab",
  ]) {
    assert.equal((await sent(cookie(name), `x${utf8(name)}=0; ${utf8(name)}=1`)).text, "1", name);
  }
  assert.equal((await sent(cookie("é"), "\xe9=1")).text, "1");
  assert.equal((await sent(cookie("a:b"), "a%3Ab=1")).json.detail, "The cookie a:b is missing.");
  assert.equal((await sent(cookie.optional("语言"), "a=1")).status, 204);
});

test("a name of any visible ASCII characters can be set and cleared", async () => {
  for (const name of ["app:lang", "cart[0]"]) {
    const setting = any().map(() => reply.text("é").withCookie(name, "1").withoutCookie(name));
    const pairs = (await ask(setting)).headers["set-cookie"].map((line) => line.split(";")[0]);
    assert.deepEqual(pairs, [`${name}=1`, `${name}=`]);
  }
  assert.throws(() => lineOf("语言", "1"), /ASCII characters with no space/);
});

test("a name that no Cookie header can hold is refused", () => {
  for (const name of ["", "a=b", "a;b", " a", "a ", "a\t", "a\n", "a\r\nb", "a\0", "a\x7f", 5, undefined]) {
    assert.throws(() => cookie(name), /cookie expects a cookie name/);
    assert.throws(() => lineOf(name, "1"), /a cookie name/);
  }
});

test.run();
