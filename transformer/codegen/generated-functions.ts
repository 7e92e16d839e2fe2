// Appends generated functions to a file. They are declarations, so they can be named from any line above.
import { createHash } from "node:crypto";
import type TS from "typescript";
import { indent } from "./indent";
import { verbatim, type Compiler } from "../backends/ts5/internals";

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
  private readonly declarations: TS.Statement[] = [];

  constructor(
    private readonly ts: Compiler,
    private readonly file: TS.SourceFile,
    private readonly options: TS.CompilerOptions,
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
    this.declarations.push(this.declare(name, code));
    return name;
  }

  appendTo(file: TS.SourceFile): TS.SourceFile {
    const { ts } = this;
    if (this.declarations.length === 0) return file;
    const statements = ts.factory.createNodeArray([...file.statements, ...this.declarations]);
    return ts.factory.updateSourceFile(file, ts.setTextRange(statements, file.statements));
  }

  private declare(name: string, { parameter, body }: GeneratedFunction): TS.Statement {
    const { ts } = this;
    const { factory } = ts;
    const none = undefined;
    const newLine = this.options.newLine === ts.NewLineKind.CarriageReturnLineFeed ? "\r\n" : "\n";
    // The printer indents the first line.
    const block = factory.createBlock([verbatim(ts, indent(body).join(newLine).trimStart())], true);
    const parameters = parameter ? [factory.createParameterDeclaration(none, none, parameter)] : [];
    return factory.createFunctionDeclaration(none, none, name, none, parameters, none, block);
  }
}
