// Prints a shape as functions that write JSON text. support.ts describes their parameters.
import { literal, member as access, quote } from "../literal";
import { ChoiceTable } from "./choice-table";
import { flatObject, projectedRows } from "./flat-rows";
import {
  countProperties,
  discriminantOf,
  isScalar,
  kindsOf,
  type ArrayShape,
  type Member,
  type ObjectShape,
  type PropertyShape,
  type Shape,
} from "./shape";

/** Above this many properties, objects are written from tables, which are slower but a tenth of the size. */
const MAX_PROPERTIES = 2000;

export interface PrintedWriters {
  /** Statements that end by returning the root's writer. */
  readonly body: string;
  /** The arguments of the chooser, if `body` calls `choose`. */
  readonly table: string | undefined;
}

/** With `areEvents`, the root is a server-sent event, and only its data is written. */
export function printWriters(root: Shape, areEvents: boolean): PrintedWriters {
  return new Printer(areEvents ? root.members : [], countProperties(root) > MAX_PROPERTIES).print(
    root,
    areEvents,
  );
}

class Printer {
  private readonly names = new Map<Shape | Member, string>();
  private readonly constants: string[] = [];
  private readonly table = new ChoiceTable();

  constructor(
    private readonly events: readonly Member[],
    private readonly isLarge: boolean,
  ) {}

  print(root: Shape, areEvents: boolean): PrintedWriters {
    const writer = this.writerOf(root);
    const result =
      areEvents && root.open
        ? `return (value) => ${writer}(value.data, "data");`
        : `return (value, earlier) => ${writer}(value, "", earlier);`;
    const lines: string[] = [];
    // The iterator also visits the names that are added meanwhile.
    for (const [each, name] of this.names) {
      const body = "kind" in each ? this.memberBody(each) : this.shapeBody(each);
      lines.push(`function ${name}(value, key, earlier) {`, ...body, "}");
    }
    const body = [...this.constants, ...lines, result].join("\n");
    return { body, table: this.table.isEmpty ? undefined : this.table.print() };
  }

  private writerOf(shape: Shape): string {
    if (shape.open === "unknown" || (shape.open && shape.members.length === 0)) return shape.open;
    return isScalar(shape) ? "leaf" : this.nameOf(shape, "write");
  }

  private nameOf(each: Shape | Member, stem: string): string {
    if (!this.names.has(each)) this.names.set(each, `${stem}${this.names.size + 1}`);
    return this.names.get(each)!;
  }

  private constant(code: string): string {
    const name = `constant${this.constants.length + 1}`;
    this.constants.push(`const ${name} = ${code};`);
    return name;
  }

  private call(member: Member): string {
    return `return ${this.nameOf(member, member.kind)}(value, key, earlier);`;
  }

  private shapeBody({ open, members }: Shape): string[] {
    const arrays = members.filter(({ kind }) => kind === "array");
    const objects = members.filter((member) => member.kind === "object");
    if (this.isLarge && !open && members.length === 1) {
      const [only] = members as [Member];
      const writer = this.nameOf(only, only.kind);
      return [`return through(value, key, earlier, ${writer}, ${only.kind === "array"});`];
    }
    const head = [
      'if (typeof value === "object" && typeof value?.toJSON === "function") value = value.toJSON("" + key);',
      'if (typeof value !== "object" || value === null) return scalar(value);',
    ];
    // In `T | { error: string }`, a value that fits no known member is a `T`.
    if (open) {
      const first = "if (find(value, earlier)) return generic(value, key, earlier);";
      return [first, ...head, ...this.scored(members), "return generic(value, key, earlier);"];
    }
    const otherwise = "return mismatch(value, key);";
    const pick = (options: readonly Member[]): string[] =>
      options.length === 1 ? [this.call(options[0]!)] : [...this.scored(options), otherwise];
    const discriminant = objects.length > 1 ? discriminantOf(objects) : undefined;
    const forObjects = discriminant
      ? [
          `switch (${access("value", discriminant.name)}) {`,
          ...objects.map((member, index) => {
            const cases = discriminant.values[index]!.map((value) => `case ${literal(value)}:`);
            return `${cases.join(" ")} ${this.call(member)}`;
          }),
          "}",
          otherwise,
        ]
      : pick(objects);
    return [...head, "if (isArray(value)) {", ...pick(arrays), "}", ...forObjects];
  }

  private scored(members: readonly Member[]): string[] {
    if (members.length === 0) return [];
    const ids = members.map((member) => this.table.memberId(member));
    const cases = members.map((member, index) => `case ${index}: ${this.call(member)}`);
    return [`switch (choose([${ids.join(", ")}], value)) {`, ...cases, "}"];
  }

  private memberBody(member: Member): string[] {
    if (member.kind === "array") return this.arrayBody(member);
    if (!this.events.includes(member)) return this.objectBody(member);
    const data = member.properties.find(({ name }) => name === "data");
    return [`return ${data ? this.writerOf(data.shape) : "leaf"}(value.data, "data");`];
  }

  private arrayBody({ leading, rest, trailing }: ArrayShape): string[] {
    const write = (shape: Shape): string => `${this.writerOf(shape)}(value[at], at, earlier)`;
    const cases = [
      ...leading.map((shape, index) => `at === ${index} ? ${write(shape)} : `),
      ...trailing.map(
        (shape, index) => `at === value.length - ${trailing.length - index} ? ${write(shape)} : `,
      ),
    ];
    return [
      ...(rest && cases.length === 0 && !this.isLarge ? projectedRows(rest) : []),
      'let text = "[";',
      `for (let at = 0; at < value.length${rest ? "" : ` && at < ${leading.length}`}; at++) {`,
      `const item = ${cases.join("")}${rest ? write(rest) : "void 0"};`,
      'if (at > 0) text += ",";',
      'text += item ?? "null";',
      "}",
      'return text + "]";',
    ];
  }

  private objectBody({ properties, indexes }: ObjectShape): string[] {
    if (this.isLarge && indexes.length === 0 && !properties.some(({ isOwnOnly }) => isOwnOnly)) {
      const entries = properties.map(({ name, shape }) => `${quote(name)},${this.writerOf(shape)}`);
      return [`return fromTable(value, key, earlier, ${this.constant(`[${entries.join()}]`)});`];
    }
    const lines = [
      'let text = "", item;',
      ...properties.flatMap((each, index) => this.property(each, index === 0)),
    ];
    if (indexes.length === 0)
      return [
        ...flatObject(properties),
        ...lines,
        'if (text !== "") return text + "}";',
        "checkPlain(value, key);",
        'return "{}";',
      ];

    const named = properties.length > 0 && this.constant(literal(properties.map(({ name }) => name)));
    const cases = indexes.map(({ pattern, shape }) => {
      const test =
        pattern === undefined ? "" : `if (${this.constant(`regExp(${quote(pattern)})`)}.test(name)) `;
      return `${test}item = ${this.writerOf(shape)}(value[name], name, earlier);`;
    });
    const general = indexes.findIndex(({ pattern }) => pattern === undefined);
    const branches = general < 0 ? [...cases, "continue;"] : cases.slice(0, general + 1);
    return [
      "checkPlain(value, key);",
      ...lines,
      "for (const name of keys(value)) {",
      ...(named ? [`if (${named}.includes(name)) continue;`] : []),
      branches.join("\nelse "),
      'if (item !== void 0) text += (text === "" ? "{" : ",") + scalar(name) + ":" + item;',
      "}",
      'return text === "" ? "{}" : text + "}";',
    ];
  }

  /** A value of the declared scalar type is written in place, with as few concatenations as possible. */
  private property({ name, shape, isOwnOnly }: PropertyShape, isFirst: boolean): string[] {
    const label = (suffix = ""): string => {
      const [first, later] = ["{", ","].map((mark) => quote(`${mark}${JSON.stringify(name)}:${suffix}`));
      return isFirst ? first! : `(text === "" ? ${first} : ${later})`;
    };
    const read = access("value", name);
    const kinds = kindsOf(shape);
    const branches = [
      kinds.has("string") &&
        `if (typeof item === "string" && isClean(item)) text += ${label('"')} + item + '"';`,
      kinds.has("number") && `if (typeof item === "number" && item - item === 0) text += ${label()} + item;`,
      kinds.has("boolean") &&
        `if (typeof item === "boolean") text += item ? ${label("true")} : ${label("false")};`,
      `if ((item = ${this.writerOf(shape)}(item, ${quote(name)}, earlier)) !== void 0) text += ${label()} + item;`,
    ];
    return [
      `item = ${isOwnOnly ? `hasOwn(value, ${quote(name)}) ? ${read} : void 0` : read};`,
      branches.filter(Boolean).join("\nelse "),
    ];
  }
}
