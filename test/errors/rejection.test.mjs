import { test } from "uvu";
import * as assert from "uvu/assert";
import { any, HttpError, or, reject, Rejection } from "weft-http";
import { request } from "weft-http/test";
import { ask } from "../support/http.mjs";

const giving = (rejection) => any().andThen(() => rejection);
class Overdrawn {}
class Frozen {}

test("a rejection is a plain value", () => {
  const rejection = reject(403, "No.");
  assert.instance(rejection, Rejection);
  assert.is(rejection.stack, undefined);
  const { status, detail, isNotFound, errors, allow } = rejection;
  assert.equal([status, detail, isNotFound, errors, allow], [403, "No.", false, [], []]);
  assert.equal([reject().status, reject().isNotFound], [404, true]);
});

test("only an error status and a textual detail are taken", () => {
  for (const make of [reject, (...args) => new HttpError(...args)]) {
    for (const status of [200, 399, 600, 400.5, "400"]) assert.throws(() => make(status), /from 400 to 599/);
    assert.throws(() => make(400, {}), /detail as a string/);
  }
});

test("it is sent as a problem document, with its headers", async () => {
  const plain = reject(429, "Slow down.");
  const { status, headers, json } = await ask(giving(plain.withHeader("Retry-After", 30)));
  assert.equal(
    [status, headers["content-type"], headers["retry-after"]],
    [429, "application/problem+json", "30"],
  );
  assert.equal(json, { type: "about:blank", title: "Too Many Requests", status: 429, detail: "Slow down." });
  assert.is((await ask(giving(plain))).headers["retry-after"], undefined);
});

test("find gives the first custom value of a class among all alternatives", async () => {
  const first = new Overdrawn();
  const all = [reject(400), reject.custom(first), reject.custom(new Overdrawn())];
  const rejection = await request().filter(or(...all.map(giving)));
  assert.is(rejection.status, 400);
  assert.is(rejection.find(Overdrawn), first);
  assert.is(rejection.find(Frozen), undefined);
});

test("an unrecovered custom value is a 500 that goes to onError", async () => {
  const value = new Frozen();
  const { json, errors } = await ask(giving(reject.custom(value)));
  assert.equal(json, { type: "about:blank", title: "Internal Server Error", status: 500 });
  assert.equal(errors, [value]);
});

test("a custom HttpError gives its status", async () => {
  const { status, json, errors } = await ask(giving(reject.custom(new HttpError(409, "Taken."))));
  assert.equal([status, json.detail, errors], [409, "Taken.", []]);
});

test("HttpError is an Error with a cause", () => {
  const error = new HttpError(502, "Upstream.", { cause: "why" });
  assert.instance(error, Error);
  assert.equal([error.name, error.message, error.cause], ["HttpError", "Upstream.", "why"]);
});

test("a 5xx HttpError with a cause goes to onError, and the cause stays hidden", async () => {
  const failing = (options) => any().map(() => Promise.reject(new HttpError(502, "Down.", options)));
  const { text, errors } = await ask(failing({ cause: "secret" }));
  assert.equal([text.includes("secret"), errors.map(({ cause }) => cause)], [false, ["secret"]]);
  assert.equal((await ask(failing())).errors, []);
});

test.run();
