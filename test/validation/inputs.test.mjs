// What typed queries, forms and JSON bodies make of the input that browsers and clients send.
import assert from "node:assert/strict";
import { test } from "uvu";
import * as v from "valibot";
import { body, or, path, query, serve } from "weft-http";
import { multipart } from "weft-http/multipart";
import { openapi } from "weft-http/openapi";
import { z } from "zod";
import { check, compile, jsonSchemaOf, load } from "./support.mjs";

const DECLARATIONS = `
import { schema, type Int } from "weft-http";
/** @pattern ^[0-9]{5}$ */ type Zip = string;
/** @minLength 2 */ type Word = string;
/** @minimum 1 */ type Id = Int;
/** @timeZone Europe/Paris */ type Paris = Date;
type Payment = { card: Word; cvc: Word } | { iban: Word; bic: Word; holder: Word };
interface Tree { name?: string; child?: Tree }
`;

/** A refusal: a pattern for each error, as "pointer detail". */
class Refused {
  constructor(patterns) {
    this.patterns = patterns;
  }
}
const refused = (...patterns) => new Refused(patterns);
const at = (text) => ({ at: new Date(text) });
const deep = (levels) => (levels === 0 ? { name: "a" } : { child: deep(levels - 1) });

/** For each type or library schema, what is sent and what the handler gets. Text is a form, the rest is JSON. */
const CASES = [
  // Unions
  [
    "{ user: string } | { user: string; otp: string }",
    ["user=a&otp=1", { user: "a", otp: "1" }],
    ["user=a&otp=", { user: "a" }],
    ["user=a&csrf=1", { user: "a" }],
    [{ user: "a", otp: 1 }, refused(/^\/otp expected a string/)],
    [{ user: "a", otp: null }, { user: "a" }],
  ],
  [
    "{ email?: string } | { phone?: string }",
    [{ phone: 5 }, refused(/^\/phone expected a string/)],
    [{ phone: "5", other: 1 }, { phone: "5" }],
    ["email=&phone=5", { phone: "5" }],
    ["email=a&phone=5", { email: "a", phone: "5" }],
    [
      { email: "a", phone: "5", other: 1 },
      { email: "a", phone: "5" },
    ],
    [{ email: "a", phone: 5 }, refused(/^\/phone expected a string/)],
    [{ email: "a", phone: null }, { email: "a" }],
    [{ email: "", phone: "5" }, { phone: "5" }],
  ],
  [
    "{ at: Date; a: Int } | { at: Date; b: Int } | { at: string; c: Int }",
    ["at=2026-03-01T09:30:00Z&a=1&b=2", { ...at("2026-03-01T09:30:00Z"), a: 1, b: 2 }],
    [
      { at: "soon", a: 1, c: 3 },
      { at: "soon", c: 3 },
    ],
  ],
  [
    "{ card: string; cvc: string } | { iban: string; bic: string }",
    [{ iban: "x" }, refused(/^\/bic .* missing/)],
    ["iban=x", refused(/^\/bic .* missing/)],
    ["card=&cvc=&iban=x&bic=y", { iban: "x", bic: "y" }],
    [
      { card: "", cvc: "", iban: "x", bic: "y" },
      { iban: "x", bic: "y" },
    ],
    // With no bic this is no bank account, and a handler that tests for iban must not take it for one.
    [
      { card: "1", cvc: "2", iban: "x" },
      { card: "1", cvc: "2" },
    ],
  ],
  [
    "Payment",
    [{ iban: "xx" }, refused(/^\/bic /, /^\/holder /)],
    [{ iban: "", bic: "", holder: "" }, refused(/^\/iban /, /^\/bic /, /^\/holder /)],
    [
      { card: "aa", cvc: "bb", iban: null, bic: "", holder: null },
      { card: "aa", cvc: "bb" },
    ],
    ["card=&cvc=&iban=xx&bic=&holder=me", refused(/^\/bic expected at least 2/)],
  ],
  [
    "{ pay: Payment[] }",
    [
      "pay[0][card]=aa&pay[0][cvc]=bb&pay[1][card]=&pay[1][iban]=xx&pay[1][bic]=yy",
      refused(/^\/pay\/1\/holder /),
    ],
  ],
  [
    "{ to: { email?: string } } | { to: { phone?: Int } }",
    [{ to: { phone: "x" } }, refused(/^\/to\/phone /)],
    ["to[phone]=x", refused(/^\/to\/phone /)],
    ["to[phone]=5", { to: { phone: 5 } }],
    ["to[email]=a&to[phone]=5", { to: { email: "a", phone: 5 } }],
    [{ to: { email: "a", phone: "x" } }, refused(/^\/to\/phone /)],
  ],
  [
    "{ type: 'click'; x: Int } | { type: string }",
    [{ type: "key", x: 1 }, { type: "key" }],
    [{ type: "click", x: "1" }, refused(/^\/x /)],
    ["type=key&x=1", { type: "key" }],
    ["type=click&x=a", refused(/^\/x /)],
  ],
  ["{ user: string } | { user: string; via: 'sms' | 'app' }", ["user=a&via=fax", refused(/^\/via /)]],
  [
    "{ a: string } | { a: { x: Int } }",
    [{ a: { x: 1, other: 2 } }, { a: { x: 1 } }],
    ["a[x]=1", { a: { x: 1 } }],
  ],
  [
    "{ by: 'name'; value: string } | { by: 'id'; value: Id }",
    ["by=id&value=0", refused(/^\/value expected at least 1/)],
    ["by=age&value=0", refused(/^\/by /)],
  ],
  [
    "{ f: { a: Int; b: string } | { a: string; c: string } }",
    ["f[a]=1&f[b]=x", { f: { a: 1, b: "x" } }],
    ["f[a]=1&f[c]=x", { f: { a: "1", c: "x" } }],
  ],
  [
    "{ a: string }[] | { a: Int }[]",
    // The first member stops at the error limit, and must get no credit for the items that it did not read.
    [Array(150).fill({ a: 1, other: 1 }), Array(150).fill({ a: 1 })],
  ],

  // Lists
  [
    "{ ids?: number[] }",
    ["ids[]=1&ids[]=2", { ids: [1, 2] }],
    ["ids%5B%5D=1", { ids: [1] }],
    ["ids[]=&ids[]=2", { ids: [2] }],
    ["ids[10]=3&ids[2]=2&ids[0]=1", { ids: [1, 2, 3] }],
    ["ids=1&ids[]=2", { ids: [1, 2] }],
    ["ids[9999]=1", { ids: [1] }],
    ["ids[0]=1&ids[7]=x", refused(/^\/ids\/7 /)],
    ["ids[10000]=1", refused(/^\/ids .* limit of 9999/)],
    ["ids[99999999999999999999]=1", refused(/^\/ids .* limit of 9999/)],
    ["ids[-1]=1", refused(/^\/ids expected an array/)],
    ["ids[length]=9", refused(/^\/ids expected an array/)],
    ["ids[0=1", refused(/^\/ids has a malformed key/)],
    ["ids=1,2", refused(/^\/ids\/0 /)],
    ["other[__proto__][][=1", {}],
  ],
  [
    "{ /** @separator , */ ids?: Int[]; /** @separator | */ tags?: string[]; /** @separator space */ scope?: string[] }",
    ["ids=1,2&ids=3%2C+4&tags=a,b|c&scope=x+y", { ids: [1, 2, 3, 4], tags: ["a,b", "c"], scope: ["x", "y"] }],
    ["tags=", { tags: [] }],
    ["ids=1,x", refused(/^\/ids\/1 /)],
  ],
  ["{ ids: 'all' | Int[] }", ["ids=all", { ids: "all" }], ["ids=5", { ids: [5] }]],
  [
    "{ pair: [Int, string] }",
    ["pair[1]=2&pair[0]=1", { pair: [1, "2"] }],
    ["pair[1]=2", refused(/^\/pair\/0 /)],
  ],
  ["{ 'ids[]': Int[] }", ["ids[]=1", { "ids[]": [1] }]],

  // Nesting
  [
    "{ filter: { name: string; ids?: Int[] }; address?: { zip: Zip }; q?: string }",
    ["filter[name]=a", { filter: { name: "a" } }],
    ["filter[name]=a&filter[ids][]=1&filter[other]=1&address[zip]=", { filter: { name: "a", ids: [1] } }],
    ["filter[name]=a&address[zip]=1", refused(/^\/address\/zip /)],
    ["filter=a", refused(/^\/filter expected an object/)],
    ["filter=a&filter[name]=a", refused(/^\/filter has both a value and keys/)],
    ["filter[name]=a&q[x]=1", refused(/^\/q expected a string/)],
    ["filter[name]=a&q=1&q[x]=1", { filter: { name: "a" }, q: "1" }],
  ],
  [
    "{ rows: { n: Int; on?: boolean }[] }",
    ["rows[0][n]=1&rows[1][n]=2&rows[1][on]=0&rows[1][on]=1", { rows: [{ n: 1 }, { n: 2, on: true }] }],
    ["rows[][n]=1", refused(/^\/rows has \[\] in the middle/)],
    ["rows[0].n=1", refused(/^\/rows has a malformed key/)],
  ],
  [
    "Tree",
    [`child${"[child]".repeat(15)}[name]=a`, deep(16)],
    [`child${"[child]".repeat(16)}[name]=a`, refused(/^\/child .* more than 16 pairs/)],
  ],
  ["Record<string, string>", ["a[b]=1&c[]=2&d[=3", { "a[b]": "1", "c[]": "2", "d[": "3" }]],
  [
    "Record<string, Record<string, unknown>>",
    ["a[0]=x&a[b][]=y", { a: { 0: "x", b: ["y"] } }],
    ["constructor[prototype][polluted]=1", { constructor: { prototype: { polluted: "1" } } }],
    ["__proto__[polluted]=1", refused(/names __proto__/)],
    ["a[__proto__][polluted]=1", refused(/names __proto__/)],
  ],

  // Checkboxes
  [
    "{ on: boolean }",
    ...["1", "on", "yes", "True", "0&on=1", "true&on=false", "&on=on"].map((text) => [
      `on=${text}`,
      { on: true },
    ]),
    ...["0", "off", "no", "False"].map((text) => [`on=${text}`, { on: false }]),
    ...["2", "1&on=1", "0&on=x", "0&on=1&on=0"].map((text) => [`on=${text}`, refused(/^\/on /)]),
  ],
  ["{ n: number | boolean; all?: boolean[] }", ["n=1&all=0&all=1", { n: 1, all: [false, true] }]],

  // Dates and times
  [
    "{ at: Date }",
    ["at=2026-03-01T09:30", refused(/^\/at .* has no time zone.*@timeZone/)],
    [{ at: "2026-03-01" }, refused(/has no time zone/)],
    ...[" 08:30:00Z", "T09:30:00+0100", " 09:30:00.000+01"].map((time) => [
      { at: `2026-03-01${time}` },
      at("2026-03-01T08:30Z"),
    ]),
    [{ at: "2026-02-30 09:30:00Z" }, refused(/^\/at /)],
  ],
  ["{ at: Date | string }", [{ at: "2026-03-01 09:30:00Z" }, { at: "2026-03-01 09:30:00Z" }]],
  [
    "{ at: Paris }",
    ["at=2026-03-01T09:30", at("2026-03-01T08:30Z")],
    [{ at: "2026-07-01 09:30:15.5" }, at("2026-07-01T07:30:15.500Z")],
    ["at=2026-07-01", at("2026-06-30T22:00Z")],
    ["at=2026-03-01T09:30:00Z", at("2026-03-01T09:30Z")],
    // The clocks skip 02:30 on the first of these days, and repeat it on the second.
    ["at=2026-03-29T02:30", at("2026-03-29T01:30Z")],
    ["at=2026-03-29T03:30", at("2026-03-29T01:30Z")],
    ["at=2026-10-25T02:30", at("2026-10-25T00:30Z")],
    ["at=2026-10-25T03:30", at("2026-10-25T02:30Z")],
    ["at=2026-02-30T09:30", refused(/^\/at expected a date and time/)],
  ],
  [
    "{ /** @timeZone America/St_Johns */ at: Date | null }",
    ["at=2026-01-01T00:00", at("2026-01-01T03:30Z")],
    ["at=", { at: null }],
  ],
  [
    "{ /** @format date-time-local */ at?: string; /** @format time-local */ t?: string; /** @format time */ z?: string }",
    ["at=2026-03-01T09:30&t=09:30", { at: "2026-03-01T09:30", t: "09:30" }],
    ["at=&t=&z=", {}],
    [
      "at=2026-03-01T09:30Z&t=24:00&z=09:30",
      refused(/^\/at .* no time zone/, /^\/t /, /^\/z .* and a time zone/),
    ],
  ],

  // Blank fields
  [
    "{ zip?: Zip; nick?: Word; note?: string; /** @pattern ^a*$ */ any?: string; /** @default 00000 */ home: Zip }",
    ["zip=&nick=&note=&any=&home=", { note: "", any: "", home: "00000" }],
    [{ zip: "" }, refused(/^\/zip /)],
  ],
  [
    "{ nick: Word; zip: Zip | null }",
    ["nick=ab&zip=", { nick: "ab", zip: null }],
    ["nick=&zip=", refused(/^\/nick .* 2 char/)],
  ],

  // Numbers
  [
    "{ /** @minimum -5 */ id: bigint }",
    ["id=9007199254740992", { id: 2n ** 53n }],
    [{ id: "123456789012345678901234567890" }, { id: 123456789012345678901234567890n }],
    [{ id: -5 }, { id: -5n }],
    [{ id: "-6" }, refused(/at least -5/)],
    [{ id: 2 ** 53 }, refused(/too many digits to be exact/)],
    ...["", "1.5", "0x10", " 1", 1.5, "1".repeat(1001)].map((id) => [
      { id },
      refused(/^\/id expected an integer/),
    ]),
  ],
  [
    "{ id: bigint | null; /** @default 7 */ n: bigint }",
    [{ id: 1 }, { id: 1n, n: 7n }],
    ["id=", { id: null, n: 7n }],
  ],
  [
    "{ /** @multipleOf 0.01 */ price?: number; /** @multipleOf 5 */ n?: Int; /** @multipleOf 3 */ big?: bigint }",
    ["price=19.99&n=-10&big=9007199254740993", { price: 19.99, n: -10, big: 9007199254740993n }],
    [{ price: 1e21 }, { price: 1e21 }],
    [
      "price=1e-7&n=7&big=9007199254740992",
      refused(/^\/price expected a multiple of 0.01/, /^\/n /, /^\/big /),
    ],
  ],

  // Schemas from libraries
  [
    z.object({
      tags: z.array(z.string()).optional(),
      ids: z.array(z.coerce.number()).optional(),
      filter: z.object({ in: z.array(z.string()) }).optional(),
      email: z.email().optional(),
      on: z.stringbool().optional(),
    }),
    ["tags=a&ids=1", { tags: ["a"], ids: [1] }],
    ["tags[]=a&ids[1]=2&ids[0]=1&filter[in]=x", { tags: ["a"], ids: [1, 2], filter: { in: ["x"] } }],
    ["email=&on=0&on=1", { on: true }],
    ["ids=x", refused(/^\/ids\/0 /)],
    ["filter[__proto__][polluted]=1", refused(/names __proto__/)],
  ],
  [z.object({ name: z.string().min(1, "Say who") }), ["name=", refused(/^\/name Say who$/)]],
  [
    z.object({
      csv: z.preprocess((text) => text.split(","), z.array(z.string())),
      either: z.union([z.string(), z.array(z.string())]),
      "raw[]": z.string(),
    }),
    ["csv=a,b&either=c&raw[]=d", { csv: ["a", "b"], either: "c", "raw[]": "d" }],
  ],
  [z.object({ tags: z.array(z.string()).refine(async () => true) }), ["tags=a", { tags: ["a"] }]],
  [z.record(z.string(), z.string()), ["a[b]=1", { "a[b]": "1" }]],
  [
    v.object({ tags: v.array(v.string()), email: v.optional(v.pipe(v.string(), v.email())) }),
    ["tags=a&email=", { tags: ["a"] }],
    ["tags[]=a&tags[]=b", { tags: ["a", "b"] }],
  ],
  ...[v.object, v.strictObject, v.looseObject, v.objectAsync].map((object) => [
    object({
      ids: v.optional(v.array(v.string()), []),
      page: v.optional(v.string()),
      "page[size]": v.optional(v.string()),
    }),
    ["ids[]=1&page[size]=2", { ids: ["1"], "page[size]": "2" }],
    ["ids=1&ids[]=2", { ids: ["1", "2"] }],
    ["ids[a]=1", refused(/^\/ids /)],
  ]),
  [v.record(v.string(), v.string()), ["a=1&a[b]=2", { a: "1", "a[b]": "2" }]],
];

const types = CASES.map(([type]) => type).filter((type) => typeof type === "string");
const { main } = await load({
  "src/main.ts": `${DECLARATIONS}export const all: unknown[] = [];
    ${types.map((type) => `all.push(schema<${type}>());`).join("\n")}
    export const upload = schema<{ docs: { title: string; file: File }[]; more: File[] }>();
    export const styled = schema<{
      filter: { name: string }; rows: { n: Int }[]; ids: Int[];
      /** @separator , */ commas: Int[]; /** @separator | */ pipes: Int[]; /** @separator space */ spaces: Int[];
    }>();
    export const scalars = schema<{ id: bigint; at: Paris; /** @format time-local */ t: string; /** @multipleOf 5 */ n: Int }>();`,
});
const schemaOf = (type) => (typeof type === "string" ? main.all[types.indexOf(type)] : type);

let received;
const keep = (name, filter) =>
  path(name)
    .and(filter)
    .map((value) => void (received = value));
const routes = CASES.flatMap(([type, ...rows], index) => {
  const readers = rows.some(([sent]) => typeof sent === "string")
    ? { query, form: body.form, multipart }
    : {};
  return Object.entries({ ...readers, json: body.json }).map(([name, read]) =>
    keep(name + index, read(schemaOf(type))),
  );
});
const server = await serve(or(...routes, keep("upload", multipart(main.upload))), { port: 0 });
test.after(() => server.close());

const FORM = { "content-type": "application/x-www-form-urlencoded" };

async function assertReads(target, init, wanted) {
  received = undefined;
  const response = await fetch(`${server.url}/${target}`, { method: "POST", ...init });
  const text = await response.text();
  assert.equal(response.ok, !(wanted instanceof Refused), `${target}: ${text}`);
  if (response.ok) return assert.deepEqual(received, wanted, target);
  assert.equal(response.status, 400);
  const errors = JSON.parse(text).errors.map(({ pointer, detail }) => `${pointer} ${detail}`);
  assert.equal(errors.length, wanted.patterns.length, `${target}: ${text}`);
  errors.forEach((error, index) => assert.match(error, wanted.patterns[index]));
}

function formData(entries) {
  const data = new FormData();
  for (const [name, value] of entries) data.append(name, value);
  return data;
}

CASES.forEach(([type, ...rows], index) => {
  for (const [sent, wanted] of rows) {
    const name = typeof type === "string" ? type : type["~standard"].vendor;
    test(`${name} reads ${JSON.stringify(sent).slice(0, 100)}`, async () => {
      if (typeof sent !== "string") {
        const headers = { "content-type": "application/json" };
        return assertReads(`json${index}`, { headers, body: JSON.stringify(sent) }, wanted);
      }
      await assertReads(`query${index}?${sent}`, {}, wanted);
      await assertReads(`form${index}`, { headers: FORM, body: sent }, wanted);
      await assertReads(`multipart${index}`, { body: formData(new URLSearchParams(sent)) }, wanted);
      assert.equal({}.polluted, undefined);
    });
  }
});

const formOf = (type) => `form${CASES.findIndex(([each]) => each === type)}`;

test("a form's final line break is ignored, unless it is encoded", async () => {
  for (const end of ["\n", "\r\n", " \n\t \n"]) {
    await assertReads(formOf("{ ids?: number[] }"), { headers: FORM, body: `ids=1${end}` }, { ids: [1] });
    await assertReads(
      formOf("Record<string, string>"),
      { headers: FORM, body: `a=b%0A${end}` },
      { a: "b\n" },
    );
  }
  await assertReads(formOf("Record<string, string>"), { headers: FORM, body: "a=b " }, { a: "b " });
});

test("a key with 100,000 pairs of brackets gets a short refusal", () =>
  assertReads(
    formOf("Tree"),
    { headers: FORM, body: `child${"[child]".repeat(1e5)}=a` },
    refused(/^.{0,80}$/),
  ));

test("files take bracket keys too", async () => {
  const file = new File(["bytes"], "a.txt");
  const data = formData([
    ["docs[0][title]", "A"],
    ["docs[0][file]", file],
    ["more[]", file],
  ]);
  assert.ok((await fetch(`${server.url}/upload`, { method: "POST", body: data })).ok);
  const [{ title, file: first }] = received.docs;
  assert.deepEqual([title, await first.text(), received.more[0].name], ["A", "bytes", "a.txt"]);
});

test("the document says how each list and object is written", () => {
  const api = path("a")
    .and(query(main.styled))
    .and(body.form(main.styled).or(multipart(main.styled)))
    .map(() => "ok");
  const { parameters, requestBody } = openapi(api, { title: "T", version: "1" }).paths["/a"].post;
  const styles = {
    filter: { style: "deepObject", explode: true },
    rows: { style: "deepObject", explode: true },
    commas: { style: "form", explode: false },
    pipes: { style: "pipeDelimited", explode: false },
    spaces: { style: "spaceDelimited", explode: false },
  };
  const styled = parameters
    .filter(({ style }) => style)
    .map(({ name, style, explode }) => [name, { style, explode }]);
  assert.deepEqual(Object.fromEntries(styled), styles);
  assert.deepEqual(
    Object.values(requestBody.content).map(({ encoding }) => encoding),
    [styles, styles],
  );
});

test("the JSON Schema of a bigint, a zoned date, a local time and a multiple agrees with the validator", () => {
  const agrees = compile(jsonSchemaOf(main.scalars));
  const valid = { id: "1", at: "2026-03-01T09:30", t: "09:30", n: 5 };
  const accepted = [{}, { id: 1 }, { at: "2026-03-01" }, { at: "2026-03-01T09:30:00Z" }, { t: "09:30:01.5" }];
  for (const change of [
    ...accepted,
    { id: 2 ** 53 },
    { id: "1.5" },
    { at: "09:30" },
    { t: "09:30Z" },
    { n: 6 },
  ]) {
    const value = { ...valid, ...change };
    const wanted = accepted.includes(change);
    assert.deepEqual(
      [agrees(value), !check(main.scalars, value).issues],
      [wanted, wanted],
      JSON.stringify(change),
    );
  }
});

test.run();
