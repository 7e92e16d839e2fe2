// Programs that must not compile. In each, ‸ marks where the plugin's one error is expected.
import assert from "node:assert/strict";
import { test } from "uvu";
import { Project } from "../support/project.mjs";
import { IMPORTS } from "./built.mjs";

const PRELUDE = `${IMPORTS}import type { Hidden, Shown, Typed } from "./aliases.js";
declare const loose: string; const BAD = "/:id", user = header("x-user");
type Mine = From<typeof user>;
class NoFilter { static fromRequest() {} }
class Misfit { static fromRequest = header("x"); id = 1 }
`;

const inClass = (cases) => cases.map(([members, message]) => [`class A { ${members} }`, message]);

const PATHS = inClass([
  ['@Get("‸a") f() {}', `Expected a path that starts with '/'. Write "/a".`],
  ['@Get("/a/‸/b") f() {}', "A segment cannot be empty. Remove the extra '/'."],
  ["@Get(`/é😀/‸:id`) f() {}", "Write {id}, not ':id'."],
  ['@Get("/a/‸..") f() {}', "takes no '..'. Write {*rest} for the remainder."],
  ['@Get("/‸.") f() {}', "'.' is not a segment. Remove it."],
  ['@Get("/a‸?b") f() {}', "and add a Query<T> parameter."],
  ['@Get("/‸*") f() {}', "Write {name} for one segment, or {*rest} for the remainder."],
  ['@Get("/a‸ b") f() {}', "A path cannot hold white space. Remove it."],
  ['@Get("/{‸}") f() {}', "Expected the parameter's name, as in {id}."],
  [
    '@Get("/{id}‸.json") f() {}',
    "A parameter must be a whole segment, between slashes, as in /files/{name}.",
  ],
  ['@Get("/{id‸?}") f() {}', "Give the method a decorator for each path."],
  ['@Get("/{id:‸nt}") f() {}', "or leave it out to parse by the parameter's type."],
  ["@Get(‸BAD) f() {}", "Write {id}, not ':id'."],
  ["@Get(‸loose) f() {}", "The path is read at compile time, but this has type 'string'."],
  ['@Mount("/{*‸rest}") m = any();', "would leave nothing for the routes after this prefix."],
]);

const PARAMETERS = inClass([
  ['@Get("/{‸id}") f() {}', "The path has {id}, but no parameter of the method takes it. Add one"],
  ['@Get("/{‸id}") f(id: Header<"id">) {}', "no parameter of the method takes it"],
  ['@Get("/{‸a-b}") f() {}', "Give it a name that a parameter can have."],
  ["@Get() f(‸id: Int) {}", "'id' has no source in the request. Add {id} to the path; or write Path<Int> if"],
  ['@Get("/a") @Get("/b") f(‸id?: Int) {}', "'id' has no source in the request."],
  ["@Get() f(‸{ a }: { a: string }) {}", "This destructured parameter has no source"],
  ["@Get() f(‸{ length }: Path) {}", "A path parameter needs a name."],
  ['@Get("/{id}") f(‸id = 1) {}', "is read by its written type, but has none."],
  ["@Get() f(‸...all: Json<string[]>) {}", "A route cannot fill a rest parameter."],
  ["@Post() f(a: Json<string>, ‸b: RawBody) {}", "A request has one body, and 'a' takes it already."],
  ["@Post() f(a: Multipart, ‸b?: Form<{ a: string }>) {}", "A request has one body"],
  ["@Post() f(a: ‸Json<string> | RawBody) {}", "A parameter has one source, but this is a union."],
  ["@Post() f(‸a: Ws) {}", "A WebSocket opens with GET, not POST."],
  ['@Get("/{id}") f(id: ‸{ a: 1 }) {}', "One piece of text cannot be parsed as '{ a: 1; }'."],
  ['@Get("/{id}") f(id: ‸unknown) {}', "One piece of text cannot be parsed as 'unknown'."],
  ['@Get("/{id:int}") f(‸id: string) {}', "This is not the type that {id:int} gives."],
  ['@Get("/{*rest}") f(‸rest: Int) {}', "its parameter must be a plain string."],
  ['@Get("/") @Get("/{id}") f(‸id: Int) {}', "Only some paths of this method have {id}."],
  ["@Get() f(a: ‸Header<string>) {}", "The name of a header must be one string literal"],
  ["@Get() f(a: ‸Query<string[]>) {}", "a query or a form is a set of named fields"],
  ["@Post() f<T>(a: ‸Json<T>) {}", "Cannot check"],
  ["@Get() f(a: ‸From<Filter<[string]>>) {}", "From needs the filter itself at run time"],
  ["@Get() f(user: ‸From<typeof user>) {}", "'user' here is the method's own parameter, not a filter."],
  [
    "@Get() f(a: ‸NoFilter) {}",
    "NoFilter.fromRequest has type '() => void', but must be a Filter<[NoFilter]>.",
  ],
  ["@Get() f(a: ‸Misfit) {}", "Misfit.fromRequest has type 'Filter<[string]>'"],
  ["@Get() f(a: ‸Hidden) {}", 'Export it from "./aliases.js", and import that module here.'],
  [
    "@Get() f(a: ‸Shown) {}",
    `needs 'shown' at run time, but no module that this file imports exports its value. Add this line: import "./deep/filters.js";`,
  ],
  ["@Get() f(a: ‸Typed) {}", 'Add this line: import "./deep/filters.js";'],
]);

const PLACES = [
  ["class A { @‸Get() static f() {} }", "this member is static. Remove 'static'."],
  ["class A { @‸Get() f = () => 1; }", "This decorator is for a method."],
  ["class A { @‸Mount() f() {} }", "for a field or a getter that holds a router or a filter."],
  ['class A { @‸Router("/a") f() {} }', "This decorator is for a class. On a member, use @Mount."],
  ['@Router("/a") @‸Router("/b") class A { @Get() f() {} }', "A class has one prefix."],
  ['@Router("/{id}") class A { @Get("/{‸id}") f(id: Int) {} }', "The router's prefix has {id} too."],
  ["(user: 1) => class { @Get() f(a: ‸Mine) {} };", "needs 'user' at run time, but that is hidden"],
];

/** The compiler's own errors are enough for these. */
const TYPES = [
  "class A { @Guard(user) static f() {} }",
  "class A { @Get() @Guard(1) f() {} }",
  "class A { @Get() @Guard((self: { other: Filter<[]> }) => self.other) f() {} }",
  "@Guard((self: { other: Filter<[]> }) => self.other) class A { @Get() f() {} }",
  "class A { @Get f() {} }",
  "class A { @Get() f(a: Unknown) {} }",
];

const CASES = [...PATHS, ...PARAMETERS, ...PLACES];
const SOURCES = [...CASES.map(([source]) => source.replace("‸", "")), ...TYPES];
const project = new Project({
  "src/deep/filters.ts": `import { header } from "weft-http";
    export const shown = header("a");
    export class Typed { static fromRequest = shown.map(() => new Typed()); }`,
  "src/aliases.ts": `${IMPORTS}import { shown } from "./deep/filters.js";
    export type * from "./deep/filters.js";
    export type { shown };
    const hidden = header("b");
    export type Hidden = From<typeof hidden>;
    export type Shown = From<typeof shown>;`,
  ...Object.fromEntries(SOURCES.map((source, index) => [`src/${index}.ts`, PRELUDE + source])),
});
const { errors } = await project.compile();
const errorsIn = (index) => errors.filter(({ file }) => file === `src/${index}.ts`);

for (const [index, [source, message]] of CASES.entries()) {
  test(source, () => {
    const found = errorsIn(index).filter(({ code }) => code >= 77000);
    const place = [PRELUDE.split("\n").length, source.indexOf("‸") + 1, 77005];
    assert.deepEqual(
      found.map(({ line, column, code }) => [line, column, code]),
      [place],
      JSON.stringify(found),
    );
    assert.ok(found[0].message.includes(message), found[0].message);
    assert.doesNotMatch(found[0].message, /\bhole|\$\{/);
  });
}

for (const [index, source] of TYPES.entries()) {
  test(source, () => {
    const codes = errorsIn(CASES.length + index).map(({ code }) => code);
    assert.ok(codes.length > 0 && codes.every((code) => code < 77000), codes.join());
  });
}

test("what is emitted in spite of an error throws it at start-up", async () => {
  const { output } = await project.node(`dist/${PATHS.length}.js`);
  assert.match(output, /@Get\("\/\{id\}"\) did not compile\. The path has \{id\}, but no parameter/);
});

test.run();
