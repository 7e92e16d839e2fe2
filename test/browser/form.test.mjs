// Chromium submits a form that has every type of input, in each of its three encodings.
import assert from "node:assert/strict";
import { test } from "uvu";
import { body, or, query, reply } from "weft-http";
import { multipart } from "weft-http/multipart";
import { withBrowser } from "../support/browser.mjs";
import { at } from "../support/filters.mjs";
import { withServer } from "../support/http.mjs";
import { load } from "../validation/support.mjs";

const { main } = await load({
  "src/main.ts": `
    import { schema, type Int } from "weft-http";
    /** @format email */ type Email = string;
    interface Everything<Upload> {
      text: string; search: string; password: string; hidden: bigint; area: string;
      /** @pattern ^[0-9 ]+$ */ tel?: string;
      /** @format uri */ url?: string;
      /** @separator , */ email: Email[];
      /** @multipleOf 0.01 */ number?: number;
      range: Int;
      /** @pattern ^#[0-9a-f]{6}$ */ color: string;
      /** @format date */ date?: string;
      /** @pattern ^[0-9]{4}-[0-9]{2}$ */ month?: string;
      /** @pattern ^[0-9]{4}-W[0-9]{2}$ */ week?: string;
      /** @format time-local */ time?: string;
      /** @timeZone Asia/Tokyo */ at?: Date;
      /** @default false */ box: boolean;
      pair: boolean;
      radio?: "a" | "b";
      ids?: Int[];
      address?: { city: string; /** @minLength 5 */ zip: string };
      files?: Upload[];
      submit?: "save";
      "image.x"?: Int; "image.y"?: Int;
    }
    export const text = schema<Everything<NonEmpty>>();
    export const parts = schema<Everything<File>>();
    /** @minLength 1 */ type NonEmpty = string;`,
});

const PAGE = `<!doctype html><meta charset="utf-8"><title>Form</title>
<form action="/sent">
  <input name="text"> <input type="search" name="search"> <input type="password" name="password">
  <input type="hidden" name="hidden" value="9007199254740993"> <textarea name="area"></textarea>
  <input type="tel" name="tel"> <input type="url" name="url"> <input type="email" name="email" multiple>
  <input type="number" name="number" step="0.01"> <input type="range" name="range"> <input type="color" name="color">
  <input type="date" name="date"> <input type="month" name="month"> <input type="week" name="week">
  <input type="time" name="time"> <input type="datetime-local" name="at">
  <input type="checkbox" name="box">
  <input type="hidden" name="pair" value="0"> <input type="checkbox" name="pair" value="1">
  <input type="radio" name="radio" value="a"> <input type="radio" name="radio" value="b">
  <select name="ids[]" multiple><option>1<option>2<option>3</select>
  <input name="address[city]"> <input name="address[zip]">
  <input type="file" name="files[]" multiple>
  <input type="button" name="button" value="No"> <input type="reset" name="reset">
  <input type="submit" name="submit" value="save"> <input type="image" name="image" alt="Send">
</form>`;

const TYPED = {
  text: "Zoë & co + 100%",
  search: "a=b",
  password: " secret ",
  tel: "555 0100",
  url: "https://example.com/?a=1",
  email: "a@example.com,b@example.com",
  number: "19.99",
  range: "70",
  color: "#00ff7f",
  date: "2026-03-01",
  month: "2026-03",
  week: "2026-W09",
  time: "09:30",
  at: "2026-03-01T09:30",
  area: "one\ntwo",
};

const BLANK = {
  text: "",
  search: "",
  password: "",
  hidden: 9007199254740993n,
  area: "",
  email: [],
  range: 50,
  color: "#000000",
  box: false,
  pair: false,
};

const FILLED = {
  ...BLANK,
  ...TYPED,
  area: "one\r\ntwo",
  email: ["a@example.com", "b@example.com"],
  number: 19.99,
  range: 70,
  at: new Date("2026-03-01T00:30Z"),
  box: true,
  pair: true,
  radio: "b",
  ids: [1, 3],
  address: { city: "Lyon", zip: "69001" },
  files: ["a.txt"],
  submit: "save",
};

async function fill(page) {
  // One call to the page: a call for each field would take seconds.
  await page.locator("form").evaluate(
    ({ elements }, values) => {
      for (const [name, value] of Object.entries(values)) elements[name].value = value;
      for (const box of [elements.box, elements.pair[1], elements.radio[1]]) box.click();
    },
    { ...TYPED, "address[city]": "Lyon", "address[zip]": "69001" },
  );
  await page.selectOption("select", ["1", "3"]);
  await page.setInputFiles("[type=file]", {
    name: "a.txt",
    mimeType: "text/plain",
    buffer: Buffer.from("bytes"),
  });
}

test("a filled form and a blank one arrive as the declared type", () => {
  let received;
  const sent = or(
    at("GET /sent").and(query(main.text)),
    at("POST /sent").and(body.form(main.text).or(multipart(main.parts))),
  ).map((value) => ((received = value), "ok"));
  const api = or(
    at("GET /form").map(() => reply.html(PAGE)),
    sent,
  );

  return withServer(api, ({ url }) =>
    withBrowser(async ({ open }) => {
      const page = await open(`${url}/form`);
      async function submit(settings, button, prepare) {
        await page.goto(`${url}/form`);
        await page.locator("form").evaluate((form, values) => void Object.assign(form, values), settings);
        await prepare?.(page);
        const [response] = await Promise.all([page.waitForResponse(/\/sent/), page.click(button)]);
        assert.equal(await response.text(), "ok");
        return received;
      }

      for (const settings of [{}, { method: "post" }, { method: "post", enctype: "multipart/form-data" }]) {
        const filled = await submit(settings, "[type=submit]", fill);
        if (settings.enctype) assert.equal(await filled.files[0].text(), "bytes");
        assert.deepEqual({ ...filled, files: filled.files.map((file) => file.name ?? file) }, FILLED);

        const { "image.x": x, "image.y": y, files = [], ...blank } = await submit(settings, "[type=image]");
        assert.deepEqual([typeof x, typeof y, files, blank], ["number", "number", [], BLANK]);
      }
    }),
  );
});

test.run();
