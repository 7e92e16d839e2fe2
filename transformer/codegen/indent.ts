// Lays out generated code as the compiler's printer would.

const STEP = "    ";

/** The lines of a function's body. A string is quoted and on one line, so no bracket in it starts or ends a line. */
export function indent(body: string): string[] {
  let depth = 1;
  return body.split("\n").map((line) => {
    if (line.startsWith("}") || line.startsWith("]")) depth--;
    const indented = STEP.repeat(depth) + line;
    if (line.endsWith("{") || line.endsWith("[")) depth++;
    return indented;
  });
}
