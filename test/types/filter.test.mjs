import { test } from "uvu";
import * as assert from "uvu/assert";
import { EXPECT_TYPE, Project } from "../support/project.mjs";

const PRELUDE = `import { and, any, auth, body, cookie, cors, ext, log, timeout, header, int, or, path, query, redirect, reject, reply, serve, uuid, wrap } from "weft-http";
import { Rejection, Reply, type Around, type Filter, type Wrapper } from "weft-http";
import { request } from "weft-http/test";
import { expectType } from "./expect.js";
declare const none: Filter<[]>, s: Filter<[string]>, n: Filter<[number]>, sn: Filter<[string, number]>;
declare const flag: boolean, loose: any, keep: Wrapper, around: Around, strings: Filter<[string]>[], guards: Filter<[]>[];
declare const dated: { "~standard": { version: 1; vendor: ""; types?: { input: string; output: Date }; validate(value: unknown): { value: Date } } };
const pair = <A, B>(a: Filter<[A]>, b: Filter<[B]>) => a.and(b).map((x, y) => ({ x, y }));
const guarded = <T extends unknown[]>(inner: Filter<T>) => none.and(inner);
const mapped = <T extends unknown[], R>(inner: Filter<T>, f: (...values: T) => R) => inner.map(f);
const wrapped = <T>(value: T) => reply.json(value);
const provide = <T>(value: T) => any().map(() => value);
`;

// An expression, and the exact tuple that it extracts.
const EXTRACTS = [
  ["s.and(none).and(sn)", "[string, string, number]"],
  ["s.or(n)", "[string] | [number]"],
  ["s.or(s)", "[string]"],
  ["s.or(n).and(none.or(s))", "[string] | [number] | [string, string] | [number, string]"],
  ["s.and(flag ? s : n)", "[string, string] | [string, number]"],
  ["and()", "[]"],
  ["s.with(wrap.around(around)).with(wrap.around((request, next) => around(request, next)))", "[Reply]"],
  ["and(s, none, sn)", "[string, string, number]"],
  ["and(...guards, s)", "[string]"],
  ["auth.bearer(async (token) => (token ? { token } : flag ? null : reject(403)))", "[{ token: string }]"],
  ["auth.basic((name) => flag && name).optional()", "[string | undefined]"],
  ["cookie('n', int).and(cookie.optional('s'))", "[number, string | undefined]"],
  ["ext.set(ext.key<number>('n'), n).and(ext.get(ext.key<Date>('d')))", "[Date]"],
  ["sn.with(cors()).with(log()).with(timeout(1))", "[string, number]"],
  ["and(s, ...guards)", "[string]"],
  ["and(n, ...strings)", "[number, ...string[]]"],
  ["or(s, n, none)", "[string] | [number] | []"],
  ["or(...strings)", "[string]"],
  ["sn.map((a, b) => ({ a, b }))", "[{ a: string; b: number }]"],
  ["sn.map(async (a) => a)", "[string]"],
  ["s.map(() => {})", "[void]"],
  ["s.map(() => loose)", "[any]"],
  ["s.map((text) => JSON.parse(text) as unknown)", "[unknown]"],
  ["s.or(n).map((value) => value)", "[string | number]"],
  ["sn.or(n).map((first) => first)", "[string | number]"],
  ["sn.or(n).map(() => flag)", "[boolean]"],
  ["sn.or(n.and(s)).map((_, second) => second)", "[string | number]"],
  ["pair(s, n)", "[{ x: string; y: number }]"],
  ["guarded(sn)", "[string, number]"],
  ["mapped(sn, (_, b) => b)", "[number]"],
  ["provide(flag)", "[boolean]"],
  ["n.andThen((id) => (flag ? id : reject()))", "[number]"],
  ["n.andThen(async (id) => (flag ? reject(403) : id || null))", "[number | null]"],
  ["n.andThen(() => reject.custom(1))", "[never]"],
  ["sn.orElse(() => ['a', 1])", "[string, number]"],
  ["n.orElse(async (rejection) => (rejection.isNotFound ? [1] : rejection))", "[number]"],
  ["n.recover((rejection) => reply.text('a', { status: rejection.status }))", "[number]"],
  ["s.or(header('a')).unify()", "[string]"],
  ["s.map((a) => [a, a.length] as const).untupleOne()", "[string, number]"],
  ["s.andThen(() => (flag ? undefined : reject(403))).untupleOne()", "[]"],
  ["s.map(async () => {}).untupleOne()", "[]"],
  ["sn.optional()", "[string | undefined, number | undefined]"],
  ["none.optional()", "[]"],
  ["sn.boxed()", "[string, number]"],
  ["s.fallback(n)", "[string] | [number]"],
  [
    "sn.branch((p) => p.map((_, b) => b), (p) => p.and(s), () => none)",
    "[number] | [string, number, string] | []",
  ],
  ["sn.with(keep)", "[string, number]"],
  ["s.or(n).with(keep)", "[string] | [number]"],
  ["s.with((inner) => inner.and(n))", "[string, number]"],
  ["s.with(wrap((inner) => inner.map((data) => ({ data }))))", "[{ data: string }]"],
  ["s.with(wrap((inner: Filter<[string]>) => inner.map((text) => text.length)))", "[number]"],
  ["sn.with(wrap.around((_, next) => next()))", "[Reply]"],
  [
    "and(path.param(String), path.param(Number), path.param(Boolean), path.param(BigInt))",
    "[string, number, boolean, bigint]",
  ],
  ["and(path.param(int), path.param(uuid), path.param(dated))", "[number, string, Date]"],
  ["path.param(async (text) => (text ? text.length : undefined))", "[number]"],
  ["header('a').and(header.optional('b', int))", "[string, number | undefined]"],
  ["query(dated).and(body.limit(1)).and(body.json(dated))", "[Date, Date]"],
  ["n.map((id) => reply.json({ id }, { status: 201 }))", "[Reply<{ id: number }, 201, 'application/json'>]"],
  ["none.map(() => redirect('/'))", "[Reply<undefined, 302, never>]"],
];

const COMPILES = [
  ...EXTRACTS.map(([code, tuple]) => `expectType<Filter<${tuple}>>()(${code})`),
  "(value: unknown): number => (value instanceof Reply || value instanceof Rejection ? value.status : 0)",
  "(made: InstanceType<typeof Reply | typeof Rejection>): number => made.status",
  "(): (new (...args: any[]) => object)[] => [Reply, Rejection]",
  "let api: Filter<[unknown]> = s; api = api.or(n); void serve(api)",
  "expectType<Promise<string | Rejection>>()(request().filter(s))",
  "expectType<Promise<[string, number] | Rejection>>()(request().filter(sn))",
];

// In each, ‸ marks where the error is expected.
const REFUSED = [
  ["n.map(‸(id) => (flag ? id : reject()))", /use andThen instead of map/],
  ["n.map(‸async () => reject(403))", /use andThen instead of map/],
  ["n.map((id) => id.‸length)", /'length' does not exist/],
  ["n.map((id) => ‸misspelt(id))", /Cannot find name/],
  ["reply.json(‸flag ? 1 : reject())", /return it by itself/],
  ["ext.set(ext.key<number>('n'), ‸s)", /'string' is not assignable to type 'number'/],
  ["‸s.or(n).unify()", /unify needs alternatives that all extract the same types/],
  ["‸s.or(sn).unify()", /unify needs alternatives/],
  ["s.map(‸(id: number) => id)", /'string' is not assignable to type 'number'/],
  ["s.map(‸(a: string, b: string) => a + b)", /too few arguments/],
  ["s.or(n).map(‸(text: string) => text)", /'number' is not assignable to type 'string'/],
  ["n.andThen((id) => id.‸length)", /'length' does not exist on type 'number'/],
  ["s.optional().map((text) => ‸text.length)", /possibly 'undefined'/],
  ["n.orElse(() => ‸1)", /'number' is not assignable/],
  ["‸s.untupleOne()", /'string' is not assignable/],
  ["s.and(‸any)", /not assignable to parameter of type 'Extracts/],
  ["s.‸then(() => 1)", /'then' does not exist/],
  ["const ‸wrong: Filter<[number]> = s", /'string' is not assignable to type 'number'/],
  ["‸n.with(wrap((inner: Filter<[string]>) => inner))", /'number' is not assignable to type 'string'/],
  ["path.param(‸'int')", /not assignable to parameter of type 'Parser'/],
  ["‸new Reply()", /Expected 1 arguments/],
  ["new Rejection(‸404)", /not assignable to parameter of type .*~weft\/internal/],
  ["redirect('/', ‸200)", /'200' is not assignable/],
];

// One build serves every case: each has a line of its own.
const lines = [...COMPILES, ...REFUSED.map(([code]) => code)];
const project = new Project({
  "src/expect.ts": EXPECT_TYPE,
  "src/cases.ts": PRELUDE + lines.map((line) => `${line.replace("‸", "")};\n`).join(""),
});
const { errors } = await project.compile("--noEmit");
const firstLine = PRELUDE.split("\n").length;
const errorsOf = (code) => errors.filter(({ line }) => line === firstLine + lines.indexOf(code));

test("the declarations and generic helpers compile", () => {
  assert.equal(
    errors.filter(({ file, line }) => file !== "src/cases.ts" || line < firstLine),
    [],
  );
});

for (const code of COMPILES) test(code, () => assert.equal(errorsOf(code), []));

for (const [code, message] of REFUSED) {
  test(`refused: ${code}`, () => {
    const found = errorsOf(code);
    assert.equal(
      found.map(({ column }) => column),
      [code.indexOf("‸") + 1],
      JSON.stringify(found),
    );
    assert.match(found[0].message, message);
  });
}

test.run();
