import assert from "node:assert/strict";
import { gzipSync } from "node:zlib";
import { test } from "uvu";
import { body } from "weft-http";
import { multipart } from "weft-http/multipart";
import { anything } from "../support/filters.mjs";
import { ask, eventually, open, withServer } from "../support/http.mjs";
import { disposition, echo, field, file, form, part, post, requestHead, TYPE } from "./forms.mjs";

const names = (options) =>
  multipart(options).map(async (parts) => {
    const seen = [];
    for await (const { name } of parts) seen.push(name);
    return seen;
  });

/** Every way of reading must refuse alike: reading files, skipping them, and buffering. */
async function refused(status, detail, sent, { headers, options } = {}) {
  for (const filter of [echo(options), names(options), multipart(anything, options)]) {
    const answer = await post(filter, sent, headers);
    assert.deepEqual([answer.status, answer.errors], [status, []], String(detail));
    assert.match(answer.json.detail, detail);
  }
}

test("headers that call for a refusal", async () => {
  const typed = (type) => ({ headers: { "content-type": type } });
  await refused(
    415,
    /"multipart\/mixed"; expected multipart\/form-data/,
    form(),
    typed("multipart/mixed; boundary=XX"),
  );
  await refused(415, /coding "zip"/, form(), { headers: { "content-encoding": "zip" } });
  await refused(400, /has no boundary/, form(), typed("multipart/form-data"));
  await refused(400, /has no boundary/, form(), typed('multipart/form-data; boundary=""'));
  await refused(400, /1 to 200 ASCII/, form(), typed(`multipart/form-data; boundary=${"a".repeat(300)}`));
});

test("broken framing", async () => {
  await refused(400, /no part that starts with the boundary "--XX"/, "\r\n");
  await refused(400, /text other than spaces/, `--XX x\r\n${disposition("name=a")}\r\n\r\n1\r\n--XX--`);
  await refused(400, /text other than spaces/, form(field("a", "1\r\n--XX-2")));
  await refused(400, /no part that starts with the boundary "--XX"/, "--YY\r\n\r\n--YY--");
  await refused(400, /cut short/, file("a", "a", "1"));
  await refused(400, /no blank line/, `--XX\r\n${disposition("name=a")}\r\n--XX--`);
  await refused(400, /no blank line/, form(field("a", "1"), Buffer.from("--XX\r\n"), field("b", "2")));
  await refused(400, /not valid gzip/, gzipSync(form()).subarray(0, -4), {
    headers: { "content-encoding": "gzip" },
  });
});

test("a body that stops anywhere before its closing boundary is refused", () =>
  withServer(echo(), async ({ send, errors }) => {
    const whole = form(field("a", "1"), file("b", "b", "2"));
    for (let length = 1; length < whole.length - "\r\n".length; length++) {
      assert.equal(
        (await send("/", { headers: TYPE, body: whole.subarray(0, length) })).status,
        400,
        `${length}`,
      );
    }
    assert.deepEqual(errors, []);
  }));

test("malformed parts", async () => {
  for (const [head, detail] of [
    ["Content-Type: text/plain", /no name/],
    ['Content-Disposition: attachment; name="a"', /no name/],
    [disposition('filename="a"'), /no name/],
    [`${disposition("name=a")}\r\nno colon`, /not "Name: value"/],
    [`${disposition("name=a")}\nContent-Type: text/plain`, /not "Name: value"/],
    [disposition('name=""'), /no name/],
    [disposition('name="a'), /malformed/],
    [disposition('name="a"b'), /malformed/],
    [disposition("name=a; name=b"), /"name" twice/],
    [`${disposition("name=a")}\r\n${disposition("name=b")}`, /more than one/],
    [Buffer.from(disposition('name=a; filename="\xe9"'), "latin1"), /not valid UTF-8/],
    [disposition('name=a; filename="a\0b"'), /NUL/],
    [disposition("name=a; filename*=b"), /names no charset/],
    [`${disposition("name=a")}\r\nContent-Transfer-Encoding: base64`, /transfer encoding "base64"/],
  ]) {
    await refused(400, detail, form(field("ok", "1"), part(head, "x")));
  }
});

test("text is never given with replacement characters", async () => {
  await refused(400, /field "a" has bytes that are not valid UTF-8/, form(field("a", Buffer.of(0xff))));
  const unknown = part(`${disposition("name=a")}\r\nContent-Type: text/plain; charset=klingon`, "x");
  await refused(415, /charset "klingon"/, form(unknown));
  assert.match(
    (await post(echo(), form(file("f", "f", Buffer.of(0xff))))).json.detail,
    /file in "f" has bytes/,
  );
});

test("each limit admits exactly its size, and names itself beyond", async () => {
  const options = { maxFileSize: 4, maxFieldSize: 3, maxParts: 2 };
  assert.equal((await post(echo(options), form(file("f", "f", "1234"), field("a", "123")))).status, 200);
  await refused(413, /file in "f" is larger than the limit of 4 bytes/, form(file("f", "f", "12345")), {
    options,
  });
  await refused(413, /field "a" is larger than the limit of 3 bytes/, form(field("a", "éé")), { options });
  await refused(413, /more parts than the limit of 2/, form(...Array(3).fill(field("a", ""))), { options });
});

test("the default limits", async () => {
  const big = form(field("a", Buffer.alloc(1024 * 1024 + 1)));
  await refused(413, /body is larger than the limit of 1048576 bytes/, big);
  await refused(413, /body is larger/, [form(file("f", "f", Buffer.alloc(1_100_000)))]);
  await refused(413, /body is larger/, gzipSync(big), { headers: { "content-encoding": "gzip" } });
  await refused(413, /limit of 1000\./, form(...Array(1001).fill(field("a", ""))));
  for (const padding of [`\r\nX: ${"a".repeat(100_000)}`, "\r\na:".repeat(20_000)]) {
    await refused(413, /headers of a part/, form(part(disposition("name=a") + padding, "")));
  }
  const roomy = body.limit(4_000_000).and(names());
  assert.match((await post(roomy, big)).json.detail, /field "a" is larger than the limit of 1048576/);
  assert.deepEqual((await post(roomy, form(file("f", "f", Buffer.alloc(3_000_000))))).json, ["f"]);
});

test("a failure that the handler swallows comes up again at the next part", async () => {
  const careless = multipart({ maxFileSize: 1 }).map(async (parts) => {
    for await (const each of parts)
      await each
        .stream()
        .toArray()
        .catch(() => {});
  });
  assert.equal((await post(careless, form(file("f", "f", "12")))).status, 413);
});

test("a declared length above the limit is refused without 100 Continue", () =>
  withServer(echo(), async ({ port }) => {
    const client = await open(port);
    client.write(requestHead(2_000_000, "Expect: 100-continue\r\n"));
    assert.match(await client.until(/}$/), /^HTTP\/1.1 413/);
    client.socket.destroy();
  }));

test("a client that leaves fails the read, and is no error of the server's", async () => {
  let started, failure;
  const reading = multipart().map(async (parts) => {
    for await (const each of parts) {
      started = true;
      await each.bytes().catch((error) => Promise.reject((failure = error)));
    }
  });
  await withServer(reading, async ({ port, errors }) => {
    const client = await open(port);
    client.write(requestHead(9999) + file("f", "f", "some"));
    await eventually(() => started);
    client.socket.destroy();
    await eventually(() => failure);
    assert.deepEqual([failure.status, errors], [400, []]);
  });
});

test("optional forgives only a request with no body", async () => {
  const maybe = multipart()
    .optional()
    .map((parts) => typeof parts);
  assert.equal((await ask(maybe, "/", { method: "POST" })).text, "undefined");
  assert.equal((await ask(maybe, "/", { body: ["x"] })).status, 415);
});

test("misuse throws at start-up", () => {
  assert.throws(() => multipart({ fileSize: 1 }), /maxFileSize.*body\.limit.*"fileSize"/);
  assert.throws(() => multipart({ maxParts: -1 }), /maxParts as a whole number.*-1/);
  assert.throws(() => multipart(anything, { maxFileSize: "1mb" }), /maxFileSize.*"1mb"/);
  assert.throws(() => multipart(5), /Standard Schema, or options/);
  assert.throws(() => multipart({}, {}), /Standard Schema/);
});

test.run();
