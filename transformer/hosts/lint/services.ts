// Redirects typescript-eslint's parser services, through which rules ask about types, to the lowered program.
import type TS from "typescript";
import type { Counterparts } from "./counterparts";

interface NodeMap<Key, Value> {
  get(key: Key): Value;
  has(key: Key): boolean;
}

/** The members of typescript-eslint's `ParserServices` that take or return nodes. An ESTree node is an `object`. */
export interface Services {
  readonly program: TS.Program;
  readonly esTreeNodeToTSNodeMap: NodeMap<object, TS.Node>;
  readonly tsNodeToESTreeNodeMap: NodeMap<TS.Node, object>;
  /** Added for `no-dropped-filter`: the file's compile errors, including the plugin's. */
  readonly weftErrors?: () => readonly TS.Diagnostic[];
  getContextualType(node: object): TS.Type | undefined;
  getResolvedSignature(node: object): TS.Signature | undefined;
  getSymbolAtLocation(node: object): TS.Symbol | undefined;
  getTypeAtLocation(node: object): TS.Type;
  getTypeFromTypeNode(node: object): TS.Type;
  getTypeOfSymbolAtLocation(symbol: TS.Symbol, node: object): TS.Type;
}

export function redirect(services: Services, program: TS.Program, nodes: Counterparts): Services {
  const { esTreeNodeToTSNodeMap: toCompiler, tsNodeToESTreeNodeMap: toLinter } = services;
  const checker = program.getTypeChecker();
  const find = (node: object): TS.Node => nodes.lowered(toCompiler.get(node));
  return {
    ...services,
    program,
    esTreeNodeToTSNodeMap: { get: find, has: (node) => toCompiler.has(node) },
    tsNodeToESTreeNodeMap: {
      get: (node) => toLinter.get(nodes.written(node)),
      has: (node) => toLinter.has(nodes.written(node)),
    },
    getContextualType: (node) => checker.getContextualType(find(node) as TS.Expression),
    getResolvedSignature: (node) => checker.getResolvedSignature(find(node) as TS.CallLikeExpression),
    getSymbolAtLocation: (node) => checker.getSymbolAtLocation(find(node)),
    getTypeAtLocation: (node) => checker.getTypeAtLocation(find(node)),
    getTypeFromTypeNode: (node) => checker.getTypeFromTypeNode(find(node) as TS.TypeNode),
    getTypeOfSymbolAtLocation: (symbol, node) => checker.getTypeOfSymbolAtLocation(symbol, find(node)),
  };
}
