// The responses of an operation: those of its handlers, and the errors that its filters can produce.
import { STATUS_CODES } from "node:http";
import type { JsonSchema } from "../tree/metadata.js";
import type { Doc, ResponseDoc } from "../tree/doc.js";
import type { Components, Defs } from "./components.js";
import type { ResponseObject } from "./document.js";
import type { Outline } from "./outline.js";
import { contentOf, defaultSchema } from "./requests.js";
import { describeSchema } from "./schemas.js";

type Entry = readonly [media: string, schema: JsonSchema];

const PROBLEM: Defs = {
  Problem: {
    description: "An error, in the format of RFC 9457.",
    type: "object",
    properties: {
      type: { type: "string" },
      title: { type: "string" },
      status: { type: "integer" },
      detail: { type: "string" },
      errors: {
        type: "array",
        items: {
          type: "object",
          properties: { pointer: { type: "string" }, detail: { type: "string" } },
          required: ["pointer", "detail"],
        },
      },
    },
    required: ["type", "title", "status"],
  },
};

const PROBLEM_MEDIA = "application/problem+json";

const REDIRECTS = ["301", "302", "303", "307", "308"];

function declaredContent({ schema, media }: ResponseDoc, components: Components): Entry[] | undefined {
  if (!schema) return media === undefined ? undefined : [[media, defaultSchema(media)]];
  const described = describeSchema(schema, "output");
  return [[media ?? "application/json", components.adopt(described.schema, described.defs)]];
}

export function responsesOf(
  outline: Outline,
  doc: Doc,
  components: Components,
): Record<string, ResponseObject> {
  const declared = new Map(
    Object.entries(doc.responses ?? {}).map(([key, said]): [string, ResponseDoc] => [
      key,
      typeof said === "string" ? { description: said } : said,
    ]),
  );
  const problem = (): Entry => [PROBLEM_MEDIA, components.adopt({ $ref: "#/$defs/Problem" }, PROBLEM)];

  // Content is built lazily, so that an overridden response leaves no unused component.
  const inferred = new Map<string, (() => Entry)[]>();
  function infer(status: number | undefined, entry?: () => Entry): void {
    const key = status ? String(status) : "default";
    inferred.set(key, [...(inferred.get(key) ?? []), ...(entry ? [entry] : [])]);
  }
  for (const { answers, $defs } of [...outline.values, ...outline.finals]) {
    for (const { status, media, schema } of answers) {
      if (media === undefined) infer(status);
      else if (media === PROBLEM_MEDIA && !schema) infer(status, problem);
      else infer(status, () => [media, schema ? components.adopt(schema, $defs) : defaultSchema(media)]);
    }
  }
  if (outline.valueless) infer(204);
  for (const status of outline.rejects) infer(status, problem);

  const keys = [...new Set([...inferred.keys(), ...declared.keys()])].sort();
  return Object.fromEntries(
    keys.map((key) => {
      const said = declared.get(key) ?? {};
      const otherwise = /^[45]/.test(key) ? [problem] : [];
      const entries =
        declaredContent(said, components) ?? (inferred.get(key) ?? otherwise).map((make) => make());
      const named = Object.entries({
        ...(REDIRECTS.includes(key) && { location: "Where to go." }),
        ...said.headers,
      });
      const headers = named.map(
        ([name, description]) => [name, { description, schema: { type: "string" } }] as const,
      );
      const response: ResponseObject = {
        description: said.description ?? STATUS_CODES[key] ?? "Any other answer",
        headers: headers.length > 0 ? Object.fromEntries(headers) : undefined,
        content: entries.length > 0 ? contentOf(entries) : undefined,
      };
      return [key, response];
    }),
  );
}
