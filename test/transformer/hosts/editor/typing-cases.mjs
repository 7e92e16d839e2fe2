// What an editor must show on every compiler while the user types.
import * as assert from "uvu/assert";
import { API } from "./sample.mjs";

const FILE = "src/api.ts";
const DRAFT = "src/draft.ts";
const HEAD = `import { chain, route } from "weft-http";\nimport { admin, agent } from "./guards.js";\n`;

export const TYPING_FILES = {
  [DRAFT]: HEAD,
  "src/left.ts": "export const left = 1;\n",
  "src/middle.ts": 'import { left } from "./left.js";\nexport const middle = left & left;\n',
  "src/right.ts": 'import { middle } from "./middle.js";\nexport const right = middle | middle;\n',
};

/** `editor` has the sample project with `TYPING_FILES`, and the caller sets `src/api.ts` to `API` before each test. */
export function typingCases(test, editor) {
  test("answers after every keystroke of a line, and ends with no error", async () => {
    const line = "const a = (route`GET /{id:int}` & agent) | chain`${admin} ->m ${(who) => who}`;";
    for (let length = 1; length <= line.length; length++) {
      await editor.set(DRAFT, HEAD + line.slice(0, length));
      const end = HEAD.length + length;
      await Promise.all([
        editor.errors(DRAFT),
        editor.hover(DRAFT, end - 1),
        editor.completions(DRAFT, end),
        editor.signature(DRAFT, end),
      ]);
    }
    assert.equal(await editor.errors(DRAFT), []);
    assert.is(await editor.hover(DRAFT, "const ^a"), "const a: Filter<[string] | [number, string]>");
  });

  for (const [text, wanted] of [
    ["(admin & agent).^", "andThen"],
    ["const a = admin & ^", "agent"],
    ["(route`/{id:int}` & agent).map((id) => id.^", "toFixed"],
    ["const a = route`/{id:int}`.map((id) => id.^) | ;", "toFixed"],
    ["chain`${agent} ->m ${(who) => who.^}`", "toUpperCase"],
    ["chain`${agent} => [${^}]`", "admin"],
    ["chain`${agent} <- ^`", "optional"],
    ["route`^`", "DELETE"],
    ["route`GET /{id:^`", "int"],
    ["route`GET /{id:^}`.map(() => 1) | agent", "uuid"],
  ]) {
    test(`completes half-written code: ${text}`, async () => {
      await editor.set(DRAFT, HEAD + text.replace("^", ""));
      assert.ok((await editor.completions(DRAFT, HEAD.length + text.indexOf("^"))).includes(wanted));
    });
  }

  test("a half-written template has one error, and the rest of the file keeps its types", async () => {
    await editor.set(
      FILE,
      API.replace("GET /hi/", "GET /hi/{").replace("(name, from) => name + from", "() => 1"),
    );
    assert.is((await editor.errors(FILE)).length, 1);
    assert.is(await editor.hover(FILE, "(^num)"), "(parameter) num: number");
  });

  test("follows a value two imports away from number to filter and back", async () => {
    await editor.set("src/right.ts");
    assert.is(await editor.hover("src/right.ts", "^right"), "const right: number");
    await editor.set("src/left.ts", 'export { agent as left } from "./guards.js";\n');
    assert.equal(await editor.errors("src/right.ts"), []);
    assert.match(await editor.hover("src/right.ts", "^right"), "Filter<[string, string]>");
    await editor.set("src/left.ts", "export const left = 1n;\n");
    assert.equal(await editor.errors("src/right.ts"), []);
    assert.is(await editor.hover("src/right.ts", "^right"), "const right: bigint");
  });

  test("stays right after edits that cancel out, and with CRLF", async () => {
    await editor.errors(FILE);
    await Promise.all([editor.set(FILE, `${API} `), editor.set(FILE, API)]);
    assert.equal(await editor.errors(FILE), []);
    await editor.set(FILE, API.replaceAll("\n", "\r\n").replace("->m ${(n,", "->x ${(n,"));
    assert.ok((await editor.errors(FILE)).includes("77001 ->x"));
  });
}
