// A property that a mapped type made keeps its tags, and loses its default under `Partial`, wherever it is met first.
import assert from "node:assert/strict";
import { test } from "uvu";
import { check, load } from "../../validation/support.mjs";

const DECLARATIONS = `
import { any, schema } from "weft-http";
/** @format email */
type Email = string;
interface User<Extra = 0> {
  /** @default "reader" */
  role: string;
  extra?: Extra;
}`;

/** Each source declares `Subject` from `Mapped`, a mapped type, or from `Generic<T>`, the same over a parameter. */
const PLACES = {
  itself: "type Subject = Mapped;",
  "a type that a handler has spread before": `type Subject = Mapped;
    export const spread = any().map(() => ({ ...({} as Mapped), at: 1 }));
    export const first = schema<ReturnType<typeof copy>>();
    const copy = (given: Mapped) => ({ ...given, at: 1 });`,
  "a spread":
    "const copy = (given: Mapped) => ({ ...{ ...given }, at: 1 }); type Subject = ReturnType<typeof copy>;",
  "a rest element": `const rest = ({ other, ...kept }: Mapped & { other: 1 }) => kept;
    type Subject = ReturnType<typeof rest>;`,
  "an interface that extends it": "interface Subject extends Mapped { at?: 1 }",
  "a generic interface that extends it":
    "interface Outer<T> extends Generic<T> { at?: T } type Subject = Outer<1>;",
  "two generic interfaces": `interface Inner<T> extends Generic<T> {} interface Outer<U> extends Inner<U> {}
    type Subject = Outer<1>;`,
  "a generic interface that picks from its argument": `interface Inner<T extends Mapped> extends Pick<T, keyof Mapped> {}
    interface Outer<U extends Mapped> extends Inner<U> {} type Subject = Outer<Mapped>;`,
  "a generic interface that maps its argument twice": `interface Inner<T extends Mapped> extends Pick<Readonly<T>, keyof Mapped> {}
    interface Outer<U extends Mapped> extends Inner<Pick<U, keyof Mapped>> {} type Subject = Outer<Mapped>;`,
};

const KINDS = {
  tag: {
    types: `type Mapped = { [K in "home"]: Email }; type Generic<T> = Record<"home", Email | T[]>;`,
    verify(subject) {
      assert.equal(check(subject, { home: "a@b.co", at: 1 }).value?.home, "a@b.co");
      assert.deepEqual(check(subject, { home: "a", at: 1 }).issues?.[0].path, ["home"]);
    },
  },
  partial: {
    types: "type Mapped = Partial<User>; type Generic<T> = Partial<User<T>>;",
    verify(subject) {
      assert.equal(check(subject, { role: "admin", at: 1 }).value?.role, "admin");
      assert.equal("role" in check(subject, { at: 1 }).value, false);
    },
  },
};

const cases = Object.entries(KINDS).flatMap(([kind, { types, verify }]) =>
  Object.entries(PLACES).map(([place, source]) => ({
    name: `${kind}: ${place}`,
    source: `${DECLARATIONS}\n${types}\n${source}\nexport const subject = schema<Subject>();`,
    verify,
  })),
);
const { main } = await load({
  ...Object.fromEntries(cases.map(({ source }, index) => [`src/case${index}.ts`, source])),
  "src/main.ts": cases
    .map((_, index) => `export { subject as case${index} } from "./case${index}.js";`)
    .join("\n"),
});

cases.forEach(({ name, verify }, index) => test(name, () => verify(main[`case${index}`])));

test.run();
