// The parameters and request body of an operation.
import type { Input, JsonSchema } from "../tree/metadata.js";
import type { Doc } from "../tree/doc.js";
import type { PathPart } from "../tree/template.js";
import { Shape } from "../validation/shape.js";
import type { Components } from "./components.js";
import type { Content, Parameter, RequestBody, Style } from "./document.js";
import type { Outline } from "./outline.js";
import { anyOf, describeParser, describeSchema, fieldsOf, type Described } from "./schemas.js";

/** One filter's use of a parameter. */
interface Use extends Described {
  readonly name: string;
  readonly in: Parameter["in"];
  readonly required: boolean;
  readonly style?: Style | undefined;
}

const FORM_TYPES = ["application/x-www-form-urlencoded", "multipart/form-data"];

const DELIMITED = new Map<string | undefined, Style>([
  [",", { style: "form", explode: false }],
  [" ", { style: "spaceDelimited", explode: false }],
  ["|", { style: "pipeDelimited", explode: false }],
]);

/** The styles of the fields of a query or a form, for those that do not have the default. */
function stylesOf({ schema, defs }: Described): Map<string, Style> {
  const shape = Shape.of({ ...schema, $defs: defs });
  const styles = new Map<string, Style>();
  for (const name of fieldsOf({ schema, defs }).properties.keys()) {
    const field = shape.property(name);
    const style: Style | undefined = field?.isNested
      ? { style: "deepObject", explode: true }
      : DELIMITED.get(field?.separator);
    if (style) styles.set(name, style);
  }
  return styles;
}

const REMAINDER: Described = {
  schema: { type: "string", description: "The rest of the path. It may hold slashes." },
  defs: {},
};

function pathUses(names: readonly string[], parts: readonly PathPart[]): Use[] {
  return parts
    .filter((part) => part.kind !== "segment")
    .map((part, index) => {
      const described = part.kind === "tail" ? REMAINDER : describeParser(part.parser.source);
      return { ...described, name: names[index]!, in: "path", required: true };
    });
}

function inputUses(input: Input, required: Outline["required"]): Use[] {
  if (input.kind === "header" || input.kind === "cookie") {
    return [
      {
        ...describeParser(input.parser),
        name: input.name,
        in: input.kind,
        required: required.includes(`${input.kind} ${input.name}`),
      },
    ];
  }
  if (input.kind !== "query") return [];
  const described = describeSchema(input.schema);
  const fields = fieldsOf(described);
  const styles = stylesOf(described);
  const uses = [...fields.properties].map(([name, schemas]): Use => {
    const isRequired = required.includes(`query ${name}`);
    return {
      schema: anyOf(schemas),
      defs: described.defs,
      name,
      in: "query",
      required: isRequired,
      style: styles.get(name),
    };
  });
  if (!fields.isOpen) return uses;
  // In OpenAPI's default parameter style, an object represents arbitrary query keys.
  return [
    ...uses,
    {
      ...described,
      schema: { type: "object", ...described.schema },
      name: "*",
      in: "query",
      required: false,
    },
  ];
}

/** `paths` are those of the routes that make up the operation, and `names` are the template's parameters. */
export function parametersOf(
  outline: Outline,
  doc: Doc,
  paths: readonly (readonly PathPart[])[],
  names: readonly string[],
  components: Components,
): Parameter[] {
  const uses = new Map<string, Use[]>();
  for (const use of [
    ...paths.flatMap((parts) => pathUses(names, parts)),
    ...outline.inputs.flatMap((input) => inputUses(input, outline.required)),
  ]) {
    const key = `${use.in} ${use.name}`;
    uses.set(key, [...(uses.get(key) ?? []), use]);
  }
  const descriptions = new Map(Object.entries(doc.parameters ?? {}));
  return [...uses.values()].map((same): Parameter => {
    const { name, in: use } = same[0]!;
    const { description, deprecated, ...schema } = anyOf(
      same.map((use) => components.adopt(use.schema, use.defs)),
    );
    return {
      name,
      in: use,
      description: descriptions.get(name) ?? (description as string | undefined),
      required: same.some((use) => use.required),
      deprecated: deprecated === true || undefined,
      ...same.find((use) => use.style)?.style,
      schema,
    };
  });
}

/** The schema for a body of this media type when none is declared. */
export function defaultSchema(media: string): JsonSchema {
  if (media.startsWith("text/")) return { type: "string" };
  if (media === "application/octet-stream") return { type: "string", format: "binary" };
  return media.startsWith("multipart/") ? { type: "object" } : {};
}

export function contentOf(entries: readonly (readonly [media: string, schema: JsonSchema])[]): Content {
  const types = [...new Set(entries.map(([media]) => media))];
  const schemasOf = (type: string): JsonSchema[] =>
    entries.filter(([media]) => media === type).map(([, one]) => one);
  return Object.fromEntries(types.map((type) => [type, { schema: anyOf(schemasOf(type)) }]));
}

export function requestBodyOf(
  { inputs, required }: Outline,
  components: Components,
): RequestBody | undefined {
  const bodies = inputs
    .filter((input) => input.kind === "body")
    .map(({ media, schema }) => ({ media, described: schema && describeSchema(schema) }));
  if (bodies.length === 0) return undefined;
  const content = contentOf(
    bodies.map(({ media, described }) => [
      media,
      described ? components.adopt(described.schema, described.defs) : defaultSchema(media),
    ]),
  );
  for (const { media, described } of bodies) {
    const styles = described && FORM_TYPES.includes(media) ? [...stylesOf(described)] : [];
    const entry = content[media]!;
    if (styles.length > 0) entry.encoding = { ...Object.fromEntries(styles), ...entry.encoding };
  }
  return { required: required.includes("body"), content };
}
