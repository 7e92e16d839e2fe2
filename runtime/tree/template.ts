// Path templates such as /book/{id}, which name a route in logs, spans and descriptions.
import type { Tree } from "./tree.js";

export type PathPart = Extract<Tree, { kind: "segment" | "param" | "tail" }>;

/** A parameter with no name is called after its position, as `param1`, and a repeated name gets a number. */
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

export function templateOf(parts: readonly PathPart[]): string {
  const names = parameterNames(parts);
  const segments = parts.map((part) =>
    part.kind === "segment" ? part.text : `{${part.kind === "tail" ? "*" : ""}${names.shift()}}`,
  );
  return `/${segments.join("/")}`;
}
