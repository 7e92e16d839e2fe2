// Distinguishes the 405 of a `dir` from that of a route. A `dir` matches every path below it, so its 405 does not
// mean that the path exists, and an outer server may have a route for it.
import { Exchange, type Step } from "../tree/exchange.js";
import { whenReady } from "../async/thenable.js";
import type { Limits } from "../request/limits.js";
import { reject, Rejection } from "../errors/rejection.js";
import type { Incoming } from "../request/request.js";
import { initialScope } from "../tree/scope.js";
import { flatChildrenOf, type Tree } from "../tree/tree.js";
import { compile } from "../dispatch/dispatcher.js";

const IN_DIRECTORY = reject(405);
const PASS: Tree = { kind: "and", parts: [] };

function isDirectory(tree: Tree): boolean {
  return tree.kind === "map" && tree.isDirectory === true;
}

/**
 * Compiles only the path filters of `root`. The result passes if a route matches, and gives 405 if only a `dir`
 * does.
 */
function compileProbe(root: Tree): Step | undefined {
  let hasDirectory = false;

  function pathsOf(start: Tree): Tree {
    let tree = start;
    while ("inner" in tree && tree.kind !== "optional" && !isDirectory(tree)) tree = tree.inner;
    switch (tree.kind) {
      case "and":
      case "or":
        return { kind: tree.kind, parts: flatChildrenOf(tree).map(pathsOf) };
      case "fallback":
        return { kind: "fallback", parts: [pathsOf(tree.parts[0]), pathsOf(tree.parts[1])] };
      case "optional":
        return { kind: "or", parts: [pathsOf(tree.inner), PASS] };
      case "segment":
      case "param":
      case "tail":
      case "end":
        return tree;
      case "map": {
        hasDirectory = true;
        const mark: Tree = { kind: "leaf", arity: 0, read: () => IN_DIRECTORY, metadata: undefined };
        return { kind: "and", parts: [pathsOf(tree.inner), mark] };
      }
      default:
        return PASS;
    }
  }

  const paths = pathsOf(root);
  return hasDirectory ? compile(paths) : undefined;
}

/**
 * Returns a test for a request that was answered with 405: whether a `dir` matches its path and no other route
 * does. The test runs path parsers again, and no other filter.
 */
export function directoryMissTest(
  tree: Tree,
  limits: Limits,
): (request: Incoming) => boolean | Promise<boolean> {
  let compiled: { readonly probe: Step | undefined } | undefined;
  const scope = initialScope(limits);
  return (request) => {
    if (request.method === "GET" || request.method === "HEAD") return false;
    const { probe } = (compiled ??= { probe: compileProbe(tree) });
    if (!probe) return false;
    return whenReady(
      probe(new Exchange(request, scope)),
      (outcome) => outcome instanceof Rejection && outcome.status === 405,
    );
  };
}
