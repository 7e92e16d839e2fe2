// Prints the table that the chooser of support.ts reads, for unions that no literal property tells apart.
import { enclose, literal, quote } from "../literal";
import type { Member, Shape } from "./shape";

export class ChoiceTable {
  private readonly shapes = new Map<Shape, number>();
  private readonly members = new Map<Member, number>();

  get isEmpty(): boolean {
    return this.members.size === 0;
  }

  memberId(member: Member): number {
    return idIn(this.members, member);
  }

  /** Prints the arguments `shapes, members`, with everything that the numbered members refer to. */
  print(): string {
    const shapes: string[] = [];
    const members: string[] = [];
    while (members.length < this.members.size) {
      for (const member of [...this.members.keys()].slice(members.length))
        members.push(this.printMember(member));
      for (const shape of [...this.shapes.keys()].slice(shapes.length)) shapes.push(this.printShape(shape));
    }
    return `${enclose("[", shapes, "]")}, ${enclose("[", members, "]")}`;
  }

  private printShape({ open, scalars, literals, members }: Shape): string {
    if (open) return literal({ open: true });
    const ids = members.map((member) => this.memberId(member));
    return literal({ scalars: [...scalars], literals: [...literals], members: ids });
  }

  private printMember(member: Member): string {
    const id = (shape: Shape): number => idIn(this.shapes, shape);
    if (member.kind === "array") {
      const { leading, rest, trailing, minLength } = member;
      return literal({
        leading: leading.map(id),
        rest: rest && id(rest),
        trailing: trailing.map(id),
        minLength,
      });
    }
    const properties = member.properties.map(({ name, optional, shape }) => [
      name,
      id(shape),
      optional || shape.open !== undefined || shape.scalars.has("undefined"),
    ]);
    const indexes = member.indexes.map(({ pattern, shape }) =>
      pattern === undefined ? `[${id(shape)}]` : `[${id(shape)}, regExp(${quote(pattern)})]`,
    );
    return `{\nproperties: ${literal(properties)},\nindexes: [${indexes.join(", ")}]\n}`;
  }
}

function idIn<Key>(ids: Map<Key, number>, key: Key): number {
  if (!ids.has(key)) ids.set(key, ids.size);
  return ids.get(key)!;
}
