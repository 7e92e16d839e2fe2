// Indents generated code the way the compiler's printer does.

const STEP = "    ";

/**
 * Splits a function body into indented lines. Looking at each line's first and last character is enough:
 * string literals are quoted and on one line, so a bracket inside one is never in either position.
 */
export function indent(body: string): string[] {
  let depth = 1;
  return body.split("\n").map((line) => {
    if (line.startsWith("}") || line.startsWith("]")) depth--;
    const indented = STEP.repeat(depth) + line;
    if (line.endsWith("{") || line.endsWith("[")) depth++;
    return indented;
  });
}
