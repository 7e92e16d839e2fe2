// Collects and names the functions that are generated for a file. They are emitted as function declarations
// at the end of the file, and hoisting makes them available to the code above.
import { createHash } from "node:crypto";
import type * as Ast from "../compiler/ast";
import type { Compiler } from "../compiler/syntax";

/** The source of a self-contained function: it refers to nothing in the surrounding file. */
export interface GeneratedFunction {
  /** The prefix of the function's name. */
  readonly stem: string;
  readonly parameter?: string;
  /** Unindented lines. The last statement is a `return`. */
  readonly body: string;
}

export class GeneratedFunctions {
  /** Names keyed by source text, so that identical functions are emitted once. */
  private readonly names = new Map<string, string>();
  private readonly counts = new Map<string, number>();
  private readonly taken = new Set<string>();
  /** The functions to declare at the end of the file. */
  readonly all: (GeneratedFunction & { readonly name: string })[] = [];

  constructor(
    private readonly ts: Compiler,
    private readonly file: Ast.SourceFile,
  ) {}

  nameOf(code: GeneratedFunction): string {
    const { stem, parameter = "", body } = code;
    const source = `(${parameter}) ${body}`;
    let name = this.names.get(source);
    if (name !== undefined) return name;
    // Scripts share the global scope, so a hash keeps different functions in different files from colliding.
    const suffix = this.ts.isExternalModule(this.file)
      ? ""
      : `_${createHash("sha256").update(source).digest("hex").slice(0, 8)}`;
    do {
      const count = (this.counts.get(stem) ?? 0) + 1;
      this.counts.set(stem, count);
      name = `${stem}${count > 1 ? count : ""}${suffix}`;
    } while (this.taken.has(name) || this.file.text.includes(name));
    this.taken.add(name);
    this.names.set(source, name);
    this.all.push({ ...code, name });
    return name;
  }
}
