// Expressions that throw a filter away, and their legal neighbours. ‸ marks where the error is expected.
import assert from "node:assert/strict";
import { test } from "uvu";
import { Project } from "../../support/project.mjs";

const PRELUDE = `import assert from "node:assert";
import { any, header, log, or, path, route, type Filter } from "weft-http";
import { admin, requireRole } from "./guards.js";
type Guard = Filter<[]>;
declare const guard: Guard, api: Guard, maybe: Guard | undefined, other: Guard | null, mixed: Guard | boolean;
declare const guards: Map<string, Guard>, byName: Record<string, Guard>, options: { guard?: Guard; api: Guard };
declare const flag: boolean, loose: any, list: Guard[], load: () => Promise<Guard>, pending: Promise<Guard> | null;
declare function keep(filter: Guard): Guard;
async function find(): Promise<Guard | undefined> { return maybe; }
`;

const GUARDS = `import { header } from "weft-http";
export const admin = header.exact("x-role", "admin");
export function requireRole(role: string) { const name = "x-role"; return header.exact(name, role); }`;

const OPERATORS = [
  ['guards.get("admin") ‸&& api', /Write '&' to require both\. The left one may be missing/],
  ["maybe ‸&& api"],
  ["other ‸&& api"],
  ["mixed ‸&& api"],
  ["options?.guard ‸&& options.api"],
  ["load() ‸&& api", /await it first/],
  ["pending ‸&& api"],
  ["(await find()) ‸&& api"],
  ["requireRole ‸&& api", /call it first/],
  ["list ‸&& api", /join it with and/],
  ["<T extends Guard | undefined>(given: T) => given ‸&& api"],
  ["<T extends Promise<Guard>>(given: T) => given ‸&& api"],
  ["guard ‸&& loose"],
  ["maybe ‸&& loose"],
  ["(guard as any) ‸&& api"],
  ["(loose as Guard) ‸&& api"],
  ["maybe ‸&& load()"],
  ["maybe ‸&& [api]"],
  ["maybe ‸&& flag && api"],
  ["maybe ‸&& 1 < list.length && api"],
  ["flag && (maybe ‸&& api)"],
  ["maybe && other ‸&& maybe & api"],
  ["(maybe ?? other) ‸&& api"],
  ["(flag ? maybe : undefined) ‸&& api"],
  ["(maybe ‸&& api) || api"],
  ["(maybe ‸&& api)! & any()"],
  ['guards.get("admin") ‸&& guards.get("user")! & api'],
  ["maybe ‸&& or(...list.map((maybe) => maybe & api))"],
  ["guard ‸&& options.guard"],
  ["list.map((each) => maybe ‸&& each)"],
  ["(given?: Guard) => { given ‸&&= api; }", /Write '&='/],
  ["guard ‸|| loose", /Write '\|' to try both/],
  ["guard ‸|| load()"],
  ["find() ‸|| api", /await it first/],
  ["find() ‸?? api", /await it first/],
  ['header("a") ‸?? header("b")', /'\?\?' between two filters drops the right one/],
  ["(guard & api) ‸?? loose"],
  ["admin ‸?? api"],
  ["maybe ?? route`/a` ‸?? api"],
  ["guard ‸? api : any()", /the branch is chosen once/],
  ['guards.get("admin") ‸? api : undefined'],
  ["flag && admin ‸? api : any()"],
  ["load() ‸? api : any()"],
  ["(guard & admin‸, api)", /',' drops the filter on its left/],
  ['(guards.get("admin")‸, api)'],
  ["(api.with(log())‸, api)"],
];

const STATEMENTS = [
  "‸guard & api;",
  "‸guard | api;",
  "‸api.with(log());",
  "‸maybe?.and(api);",
  "‸api.map(() => 1);",
  "‸guard;",
  '‸requireRole("admin");',
  "‸flag && guard & api;",
  "‸maybe && maybe & api;",
  "‸flag ? api.or(guard) : undefined;",
  "list.forEach((each) => ‸api | each);",
  "try { ‸api.with(log()); keep(api); } catch {}",
  'route`/a`.map(() => { ‸header.exact("x-role", "admin"); return "secret"; });',
];

const LEGAL = [
  "use(maybe && maybe & api, guard && guard & api, flag && api, loose && api, flag && guard & api);",
  "use(maybe && maybe.map(() => 1), maybe && or(...list.map((each) => maybe & each)));",
  'use(guards.get("a") && guards.get("a")! & api, options?.guard && options.guard & api, byName.a && byName.a & api);',
  "use(maybe && other && maybe & other, pending && (await pending) & api, maybe && loose.build({ maybe }));",
  'let found; use((found = guards.get("a")) && found & api);',
  'use(maybe && flag, maybe && "guarded", { ...(maybe && { guarded: true }) }, maybe !== undefined && api);',
  "if (maybe && flag) use(); if (maybe && other) use(); while (flag || (maybe && loose)) use();",
  "use(!(maybe && api), Boolean(maybe && other), maybe && other ? 1 : 0, list.filter((each) => maybe && each));",
  "const both: boolean = maybe && loose; assert(maybe && other);",
  "maybe && loose.start(); maybe && keep(api); maybe || use(); options.guard ?? use();",
  "let given = maybe; given &&= given & api; given ??= api;",
  "use(maybe ?? guard, maybe || guard, maybe || loose, (await find()) ?? guard, pending ?? load());",
  "use(byName.a ?? guard, list[0] ?? guard, byName.a || loose, byName.a?.and(api) ?? api, keep(api) ?? guard);",
  "const custom: Guard | undefined = admin; use(custom ?? guard);",
  "use(maybe ? maybe & api : api, !maybe ? api : maybe & api, maybe ? 1 : 0, flag ? guard : api);",
  'use(maybe ? path("private") : path("public"), (maybe ?? any()) & api);',
  "let all = api; all &= guard; all = all | api; use((all = guard & api, all), (keep(api), 1));",
  "keep(guard & api); list.pop(); Object.freeze(api); await load(); list.forEach((each) => keep(each));",
  '(guard & header("x")).map((value: string) => value);',
  "void (guard & api); void api.with(log());",
  'assert.throws(() => { path("a/b"); }); try { path("a/b"); } catch {}',
];

const cases = [
  ...OPERATORS.map(([source, message]) => ({ source: `export const x = ${source};`, code: 77003, message })),
  ...STATEMENTS.map((source) => ({ source, code: 77006, message: /This filter is not used/ })),
  ...LEGAL.map((source) => ({ source: `${source} declare function use(...values: unknown[]): void;` })),
].map((each, index) => ({ ...each, file: `src/case${index}.ts` }));

const project = new Project(
  {
    ...Object.fromEntries(cases.map(({ file, source }) => [file, PRELUDE + source.replace("‸", "")])),
    "src/guards.ts": GUARDS,
    "src/plain.js": `import { admin } from "./guards.js";
export const guarded = (api) => admin && api;
admin & admin;`,
  },
  { compilerOptions: { allowJs: true } },
);
const { errors } = await project.compile("--noEmit");
const errorsIn = (file) => errors.filter((error) => error.file === file);

for (const { source, code, message, file } of cases) {
  if (!code) {
    test(`legal: ${source}`, () => assert.deepEqual(errorsIn(file), []));
    continue;
  }
  test(`TS${code}: ${source}`, () => {
    const own = errorsIn(file).filter((error) => error.code >= 77000);
    assert.deepEqual(
      own.map((error) => [error.code, error.line, error.column]),
      [[code, PRELUDE.split("\n").length, source.indexOf("‸") + 1]],
      JSON.stringify(errorsIn(file)),
    );
    assert.match(own[0].message, message ?? /drops the/);
  });
}

test("JavaScript that is not type-checked gets the same errors", () => {
  assert.deepEqual(
    errorsIn("src/plain.js").map(({ line, code }) => `${line} ${code}`),
    ["2 77003", "3 77006"],
  );
});

test.run();
