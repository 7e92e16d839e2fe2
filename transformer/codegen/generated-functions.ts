// Collects and names the functions that are generated for a file. They are emitted as function declarations
// at the end of the file, and hoisting makes them available to the code above.
import { createHash } from "node:crypto";
import type * as Ast from "../compiler/ast";
import type { Compiler } from "../compiler/syntax";
import { shareTypes, type TypeParts } from "./shared-types";

/** The source of a self-contained function: it refers to nothing in the surrounding file. */
export interface GeneratedFunction {
  /** The prefix of the function's name. */
  readonly stem: string;
  readonly parameter?: string | undefined;
  /** Unindented lines. The last statement is a `return`. */
  readonly body: string;
  /** If set, the body is printed again from these, with the types that it shares with other functions left out. */
  readonly types?: TypeParts | undefined;
}

type NamedFunction = GeneratedFunction & { readonly name: string };

export class GeneratedFunctions {
  /** Names keyed by source text, so that identical functions are emitted once. */
  private readonly names = new Map<string, string>();
  private readonly counts = new Map<string, number>();
  private readonly taken = new Set<string>();
  private readonly functions: NamedFunction[] = [];

  constructor(
    private readonly ts: Compiler,
    private readonly file: Ast.SourceFile,
  ) {}

  nameOf(code: GeneratedFunction): string {
    const { stem, parameter = "", body } = code;
    const source = `(${parameter}) ${body}`;
    let name = this.names.get(source);
    if (name !== undefined) return name;
    name = this.newName(stem, source);
    this.names.set(source, name);
    this.functions.push({ ...code, name });
    return name;
  }

  /** The functions to declare at the end of the file. Read it once, after the last `nameOf`. */
  get all(): NamedFunction[] {
    const shared: NamedFunction[] = [];
    const users = this.functions.flatMap(({ types }) => types ?? []);
    const bodies = shareTypes(users, (stem, parameter, print) => {
      const name = this.newName(stem, print(stem));
      shared.push({ stem, parameter, name, body: print(name) });
      return name;
    });
    const own = this.functions.map((each) => (each.types ? { ...each, body: bodies.shift()! } : each));
    return [...own, ...shared];
  }

  private newName(stem: string, source: string): string {
    // Scripts share the global scope, so a hash keeps different functions in different files from colliding.
    const suffix = this.ts.isExternalModule(this.file)
      ? ""
      : `_${createHash("sha256").update(source).digest("hex").slice(0, 8)}`;
    let name: string;
    do {
      const count = (this.counts.get(stem) ?? 0) + 1;
      this.counts.set(stem, count);
      name = `${stem}${count > 1 ? count : ""}${suffix}`;
    } while (this.taken.has(name) || this.file.text.includes(name));
    this.taken.add(name);
    return name;
  }
}
