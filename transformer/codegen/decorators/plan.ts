// Builds the plan for a decorator that takes a path, from the call and the declaration that it decorates.
import { decoratorRole } from "../../analyze/recognize";
import type * as Ast from "../../compiler/ast";
import type { TypeContext } from "../../compiler/program";
import { skipParentheses } from "../../scan/expressions";
import { attempt, ownerOf, DecoratorError, spanOf, type DecoratorPlan } from "./model";
import { readParameters } from "./parameters";
import { readPath, type LocatedPlaceholder } from "./path";

const PREFIXES = ["router", "mount"];

/** `role` is an HTTP method, "router" or "mount". */
export function planFor(context: TypeContext, call: Ast.CallExpression, role: string): DecoratorPlan {
  const { ts } = context;
  const owner = ownerOf(ts, call);
  const name = ts.getNameOfDeclaration(owner as Ast.Declaration)?.getText() ?? "";
  const isPrefix = PREFIXES.includes(role);
  const stem = `${isPrefix ? "weftPrefix" : "weftRoute"}_${name.replace(/\W/g, "")}`;
  const errors: DecoratorError[] = [];
  const problem = placementError(context, owner, role) ?? duplicateRouterError(context, call, owner);
  if (problem) errors.push(new DecoratorError(spanOf(call), problem));
  const path = problem ? undefined : attempt(errors, () => readPath(context, call, isPrefix));
  if (!path) return { stem, path: [], errors };
  if (!ts.isMethodDeclaration(owner)) return { stem, path, errors };

  const route = {
    method: role,
    own: path.filter((segment) => typeof segment !== "string"),
    prefix: prefixOf(context, owner.parent, new Set()),
    siblings: pathsOn(context, owner).flat(),
  };
  const parameters = readParameters(context, owner, route, errors);
  return { stem, path, parameters, errors };
}

function placementError({ ts, program }: TypeContext, owner: Ast.Node, role: string): string | undefined {
  if (program.options.experimentalDecorators) {
    return 'This is a standard decorator, which cannot run as a legacy one. Remove "experimentalDecorators" from tsconfig.json.';
  }
  if (role === "router")
    return ts.isClassLike(owner) ? undefined : "This decorator is for a class. On a member, use @Mount.";
  if (ts.getCombinedModifierFlags(owner as Ast.Declaration) & ts.ModifierFlags.Static) {
    return "Routes belong to an instance, but this member is static. Remove 'static'.";
  }
  if (role !== "mount") {
    return ts.isMethodDeclaration(owner)
      ? undefined
      : "This decorator is for a method. Write name(...) { ... }.";
  }
  const isFieldOrGetter = ts.isPropertyDeclaration(owner) || ts.isGetAccessor(owner);
  return isFieldOrGetter
    ? undefined
    : "This decorator is for a field or a getter that holds a router or a filter.";
}

function duplicateRouterError(
  { ts, checker }: TypeContext,
  call: Ast.CallExpression,
  owner: Ast.Node,
): string | undefined {
  if (!ts.isClassLike(owner)) return undefined;
  const isSecond = (ts.getDecorators(owner) ?? []).some(({ expression, end }) => {
    const other = skipParentheses(ts, expression);
    return (
      end <= call.pos &&
      ts.isCallExpression(other) &&
      decoratorRole(ts, checker, other.expression) === "router"
    );
  });
  return isSecond
    ? "A class has one prefix. Keep one @Router, and use @Mount for each further prefix."
    : undefined;
}

/**
 * Returns the placeholders of each decorator on `owner`. Errors are ignored: each decorator reports its own.
 */
function pathsOn(context: TypeContext, owner: Ast.HasDecorators): LocatedPlaceholder[][] {
  const { ts, checker } = context;
  return (ts.getDecorators(owner) ?? []).flatMap(({ expression }) => {
    const call = skipParentheses(ts, expression);
    if (!ts.isCallExpression(call) || !decoratorRole(ts, checker, call.expression)) return [];
    const path = attempt([], () => readPath(context, call, false)) ?? [];
    return [path.filter((segment) => typeof segment !== "string")];
  });
}

/**
 * Returns the placeholders of the nearest `@Router`, on the class or a base class. A base class from a
 * declaration file has no decorators to read.
 */
function prefixOf(context: TypeContext, owner: Ast.Node, seen: Set<Ast.Node>): LocatedPlaceholder[] {
  const { ts, checker } = context;
  if (!ts.isClassLike(owner) || seen.has(owner)) return [];
  const [own] = pathsOn(context, owner);
  if (own) return own;
  const heritage = owner.heritageClauses?.find(({ token }) => token === ts.SyntaxKind.ExtendsKeyword)
    ?.types[0];
  const base = heritage && checker.getTypeAtLocation(heritage.expression).getSymbol()?.valueDeclaration;
  return base ? prefixOf(context, base, seen.add(owner)) : [];
}
