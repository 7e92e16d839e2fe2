// What the plugin makes of a decorator with a path. It mirrors runtime/decorators/contract.ts, and holds no
// node, since it is found in one parse of a file and may be printed into another.
import type * as Ast from "../../compiler/ast";
import type { Compiler } from "../../compiler/syntax";
import type { NotationError, Span } from "../../notation/code";
import type { GeneratedFunction } from "../generated-functions";

export interface Placeholder {
  readonly name: string;
  readonly parser?: string | undefined;
  readonly rest?: true | undefined;
}

/** How to name a value at run time: a root, and then these properties. */
export type Reference = { readonly properties: readonly string[] } & (
  | { readonly root: "this" }
  /** `declaredAt` is where its declaration's name ends, if that is in the same file. */
  | { readonly root: "name"; readonly name: string; readonly declaredAt: number | undefined }
  /** The module that this statement of the file imports. */
  | { readonly root: "import"; readonly statement: number }
  /** A module of this package. */
  | { readonly root: "module"; readonly specifier: string }
);

export interface ParameterSource {
  readonly from: string;
  readonly name?: string;
  /** The name of a built-in parser, or a validator. */
  readonly type?: string | GeneratedFunction;
  readonly filter?: Reference;
  readonly optional?: true | undefined;
}

export interface DecoratorPlan {
  /** The start of the emitted function's name. */
  readonly stem: string;
  readonly path: readonly (string | Placeholder)[];
  readonly parameters?: readonly ParameterSource[];
  readonly metadata?: GeneratedFunction | undefined;
  readonly doc?: object | undefined;
  /** With any, the emitted code throws the first at start-up. */
  readonly errors: readonly DecoratorError[];
}

/** Thrown for what cannot be lowered. */
export class DecoratorError extends Error implements NotationError {
  /** `isReported` where the cause is an error that the compiler reports by itself. */
  constructor(
    readonly span: Span,
    message: string,
    readonly isReported = false,
  ) {
    super(message);
  }
}

/** What the decorator `call` stands on. */
export function ownerOf(ts: Compiler, call: Ast.CallExpression): Ast.Node {
  return ts.findAncestor(call, ts.isDecorator)?.parent ?? call;
}

export function spanOf(node: Ast.Node): Span {
  return { pos: node.getStart(), end: node.end };
}

/** Gives nothing, and adds to `errors`, where `read` refuses. */
export function attempt<T>(errors: DecoratorError[], read: () => T): T | undefined {
  try {
    return read();
  } catch (error) {
    if (!(error instanceof DecoratorError)) throw error;
    errors.push(error);
    return undefined;
  }
}
