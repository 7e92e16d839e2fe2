// Names the generated functions of a file. They are declarations, so they can be named from any line above.
import { createHash } from "node:crypto";
import type * as Ast from "../compiler/ast";
import type { Compiler } from "../compiler/syntax";

/** The source of a function that needs nothing from the file around it. */
export interface GeneratedFunction {
  /** The start of its name. */
  readonly stem: string;
  readonly parameter?: string;
  /** Lines with no indentation. The last is a `return`. */
  readonly body: string;
}

export class GeneratedFunctions {
  /** By source, so that equal functions are emitted once. */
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
    // Scripts share one scope, where a name must not mean two things.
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
