// Stores the metadata ("marks") that decorators record on classes and their members.
import type { Doc } from "../tree/doc.js";
import type { Filter, Wrapper } from "../combinators/filter.js";
import type { Filters, Plan } from "./contract.js";

/** The route data recorded by a decorator that takes a path. */
export interface Placement {
  /** The HTTP method. Absent for a prefix. */
  readonly method: string | undefined;
  readonly plan: Plan;
  readonly filters: Filters | undefined;
  /** Increases as decorator expressions are evaluated: in source order, and a base class before its subclass. */
  readonly order: number;
}

/** The metadata that one decorator records. */
export interface Mark {
  readonly placement?: Placement;
  readonly guard?: (instance: object) => unknown;
  readonly cors?: Wrapper;
  readonly limit?: Filter<[]>;
  readonly doc?: Doc;
}

export interface MemberMark extends Mark {
  readonly target: unknown;
  readonly context: ClassMemberDecoratorContext & { readonly access: { get(instance: object): unknown } };
}

/** Class marks, keyed by prototype, in source order. */
export const classMarks = new WeakMap<object, readonly Mark[]>();

/** Member marks, keyed by instance, in order of application: base class first, and bottom to top on each member. */
export const memberMarks = new WeakMap<object, MemberMark[]>();

export interface Member {
  /** The name for error messages, such as `Users.read`. */
  readonly title: string;
  readonly get: (instance: object) => unknown;
  /** In source order, with the marks of a subclass before those of its base class. */
  readonly marks: Mark[];
  placements: Placement[];
  order: number;
}

export function titleOf(instance: object): string {
  return instance.constructor.name || "(anonymous class)";
}

/** In source order, with the marks of a subclass before those of its base class. */
export function marksOfClass(instance: object): Mark[] {
  const prototype = Object.getPrototypeOf(instance) as object | null;
  return prototype ? [...(classMarks.get(prototype) ?? []), ...marksOfClass(prototype)] : [];
}

/** The decorated members in source order. An override takes the position of the member that it overrides. */
export function membersOf(instance: object): Member[] {
  const byName = new Map<string | symbol, Map<unknown, Member>>();
  for (const mark of memberMarks.get(instance) ?? []) {
    const { name, access } = mark.context;
    const namesakes = byName.get(name) ?? new Map<unknown, Member>();
    const identity = identityOf(instance, mark);
    const member = namesakes.get(identity) ?? {
      title: `${titleOf(instance)}.${String(name)}`,
      get: (object) => access.get(object),
      marks: [],
      placements: [],
      order: Infinity,
    };
    byName.set(name, namesakes.set(identity, member));
    member.marks.unshift(mark);
    const { placement } = mark;
    if (!placement) continue;
    // Within one declaration, `order` decreases. An increase means an override that declares its own paths.
    const isOverride = member.placements.some(({ order }) => order < placement.order);
    member.placements = isOverride ? [placement] : [placement, ...member.placements];
    member.order = Math.min(member.order, placement.order);
  }
  return [...byName.values()].flatMap((each) => [...each.values()]).sort((a, b) => a.order - b.order);
}

/** A class and its base may each have a `#name`, and neither overrides the other. */
function identityOf(instance: object, { context, target }: MemberMark): unknown {
  if (!context.private) return undefined;
  return context.kind === "getter" ? target : context.access.get(instance);
}
