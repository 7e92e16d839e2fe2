// The compile-time description (plan) of a decorator that takes a path.
// It mirrors runtime/decorators/contract.ts.
// It contains no AST nodes, because it is computed from one parse of a file and may be emitted into another.
import type * as Ast from "../../compiler/ast";
import type { Compiler } from "../../compiler/syntax";
import type { NotationError, Span } from "../../notation/code";
import type { GeneratedFunction } from "../generated-functions";
import type { Serializer } from "../serializer/serializer";

export interface Placeholder {
  readonly name: string;
  readonly parser?: string | undefined;
  readonly rest?: true | undefined;
}

/** An expression that refers to a value at run time: a root followed by property accesses. */
export type Reference = { readonly properties: readonly string[] } & (
  | { readonly root: "this" }
  /** A variable. `declaredAt` is the end position of its declared name, if that is in the same file. */
  | { readonly root: "name"; readonly name: string; readonly declaredAt: number | undefined }
  /** The module imported by the statement at this index in the file. */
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
  /** The prefix of the generated function's name. */
  readonly stem: string;
  readonly path: readonly (string | Placeholder)[];
  readonly parameters?: readonly ParameterSource[];
  readonly metadata?: GeneratedFunction | undefined;
  readonly serializer?: Serializer | undefined;
  readonly doc?: object | undefined;
  /** If there are any, the generated code throws the first at start-up. */
  readonly errors: readonly DecoratorError[];
}

/** Thrown when a decorator cannot be compiled. */
export class DecoratorError extends Error implements NotationError {
  /** `isReported` is true if the compiler already reports the underlying error. */
  constructor(
    readonly span: Span,
    message: string,
    readonly isReported = false,
  ) {
    super(message);
  }
}

/** Returns the declaration that the decorator `call` is applied to. */
export function ownerOf(ts: Compiler, call: Ast.CallExpression): Ast.Node {
  return ts.findAncestor(call, ts.isDecorator)?.parent ?? call;
}

export function spanOf(node: Ast.Node): Span {
  return { pos: node.getStart(), end: node.end };
}

/** Runs `read`. If it throws a `DecoratorError`, adds that to `errors` and returns undefined. */
export function attempt<T>(errors: DecoratorError[], read: () => T): T | undefined {
  try {
    return read();
  } catch (error) {
    if (!(error instanceof DecoratorError)) throw error;
    errors.push(error);
    return undefined;
  }
}
