// Path templates such as /book/{id}, which identify a route in logs, trace spans and API descriptions.
import type { Tree } from "./tree.js";

export type PathPart = Extract<Tree, { kind: "segment" | "param" | "tail" }>;

/** An unnamed parameter is named by position, such as `param1`. A duplicate name gets a numeric suffix. */
export function parameterNames(parts: readonly PathPart[]): string[] {
  const names: string[] = [];
  for (const part of parts) {
    if (part.kind === "segment") continue;
    const wanted = part.name ?? (part.kind === "tail" ? "rest" : `param${names.length + 1}`);
    let name = wanted;
    for (let count = 2; names.includes(name); count++) name = `${wanted}${count}`;
    names.push(name);
  }
  return names;
}

/** A log or a span asks for the template on every request. */
const templates = /* @__PURE__ */ new WeakMap<readonly PathPart[], string>();

export function templateOf(parts: readonly PathPart[]): string {
  let template = templates.get(parts);
  if (template === undefined) templates.set(parts, (template = writeTemplate(parts)));
  return template;
}

function writeTemplate(parts: readonly PathPart[]): string {
  const names = parameterNames(parts);
  const segments = parts.map((part) =>
    part.kind === "segment" ? part.text : `{${part.kind === "tail" ? "*" : ""}${names.shift()}}`,
  );
  return `/${segments.join("/")}`;
}
