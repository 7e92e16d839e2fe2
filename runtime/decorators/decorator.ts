import { noteDecorated, refuseLegacyDecorators, routers } from "../tree/routers.js";
import { classMarks, memberMarks, type Mark, type MemberMark } from "./marks.js";
import { buildRouter } from "./router.js";

type Kind = DecoratorContext["kind"];

/** A decorator that records `mark`, and leaves its target unchanged. */
export function decorator(where: string, kinds: readonly Kind[], mark: Mark) {
  return (target: unknown, given: unknown): void => {
    if (typeof given !== "object" || given === null) {
      throw new TypeError(
        `${where} is a standard decorator, but was called as a legacy one. ` +
          'Remove "experimentalDecorators" from tsconfig.json.',
      );
    }
    const context = given as DecoratorContext;
    const found = `${where} is on the ${context.kind} ${String(context.name)}`;
    if (!kinds.includes(context.kind)) throw new TypeError(`${found}. Move it to a ${kinds.join(" or ")}.`);
    // The legacy `routes` would silently ignore this mark, and this copy of the package could not detect that.
    if (!mark.placement) refuseLegacyDecorators(where);
    if (context.kind === "class") {
      const { prototype } = target as { prototype: object };
      const below = classMarks.get(prototype) ?? [];
      if (mark.placement && below.some(({ placement }) => placement)) {
        throw new TypeError(
          `${found}, which has a prefix already. Keep one @Router, and use @Mount for each further prefix.`,
        );
      }
      noteDecorated(prototype);
      classMarks.set(prototype, [mark, ...below]);
      return;
    }
    if (context.static) throw new TypeError(`${found}, but routes belong to an instance. Remove 'static'.`);

    // A member decorator has no access to its class, so each instance collects its own marks.
    const entry = { ...mark, target, context } as MemberMark;
    context.addInitializer(function (this: unknown) {
      const instance = this as object;
      const marks = memberMarks.get(instance);
      if (marks) return void marks.push(entry);
      noteDecorated(instance);
      memberMarks.set(instance, [entry]);
      routers.set(instance, () => buildRouter(instance));
    });
  };
}
