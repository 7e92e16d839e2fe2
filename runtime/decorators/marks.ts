// What decorators have said of classes and of their members.
import type { Doc } from "../tree/doc.js";
import type { Filter, Wrapper } from "../combinators/filter.js";
import type { Filters, Plan } from "./contract.js";

/** From a decorator that has a path. */
export interface Placement {
  /** The HTTP method. Absent for a prefix. */
  readonly method: string | undefined;
  readonly plan: Plan;
  readonly filters: Filters | undefined;
  /** Rises as decorator expressions are evaluated: in written order, and a base class before its subclass. */
  readonly order: number;
}

/** What one decorator says. */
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

/** By prototype, from the top down. */
export const classMarks = new WeakMap<object, readonly Mark[]>();

/** By instance, as they were applied: a base class first, and those of one member from the bottom up. */
export const memberMarks = new WeakMap<object, MemberMark[]>();

export interface Member {
  /** As in `Users.read`. */
  readonly title: string;
  readonly get: (instance: object) => unknown;
  /** From the top down. Those of a subclass count as written above those of its base. */
  readonly marks: Mark[];
  placements: Placement[];
  order: number;
}

export function titleOf(instance: object): string {
  return instance.constructor.name || "(anonymous class)";
}

/** From the top down, as for a member. */
export function marksOfClass(instance: object): Mark[] {
  const prototype = Object.getPrototypeOf(instance) as object | null;
  return prototype ? [...(classMarks.get(prototype) ?? []), ...marksOfClass(prototype)] : [];
}

/** In written order. An override stands where the member that it overrides does. */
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
    // Going up one declaration, `order` falls. Where it rises, an override has paths of its own.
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
