import { test } from "uvu";
import * as assert from "uvu/assert";
import { any, redirect } from "weft-http";
import { ask } from "../support/http.mjs";

test("the status is 302 unless given", async () => {
  for (const given of [undefined, 301, 302, 303, 307, 308]) {
    const { status, headers, text } = await ask(any().map(() => redirect("/a", given)));
    assert.equal([status, headers.location, text], [given ?? 302, "/a", ""]);
  }
});

for (const [location, wanted] of [
  ["../a?b=c&d[]=e+f#g", "../a?b=c&d[]=e+f#g"],
  ["/café 😀", "/caf%C3%A9%20%F0%9F%98%80"],
  ["/a%20b/50%", "/a%20b/50%25"],
  ["/a\r\nb: c", "/a%0D%0Ab:%20c"],
  ["/\\a", "/%5Ca"],
  ["/\uD800", "/%EF%BF%BD"],
  [new URL("http://[::1]:8080/a b"), "http://[::1]:8080/a%20b"],
]) {
  test(`the location ${wanted}`, async () => {
    assert.is((await ask(any().map(() => redirect(location)))).headers.location, wanted);
  });
}

test("misuse is refused", () => {
  for (const status of [200, 304]) assert.throws(() => redirect("/", status), /301, 302, 303, 307 or 308/);
  assert.throws(() => redirect(undefined), /expects a URL/);
});

test.run();
