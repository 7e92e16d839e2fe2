// A request from the editor, and the steps that most handlers share.
import type { CancellationToken, Position, TextDocumentIdentifier } from "vscode-languageserver-protocol";
import type { Document } from "../../backends/ts7/lsp/document";
import type { Compiler } from "./compiler";
import { rangesToTarget } from "./ranges";
import type { TextMaps } from "./text-map";

/** The fields of a request's parameters that say what it is about. */
export interface Params {
  readonly textDocument?: TextDocumentIdentifier;
  readonly position?: Position;
  readonly item?: { readonly uri: string };
  readonly data?: { readonly uri?: string };
}

export interface Request<P = Params> {
  readonly compiler: Compiler;
  readonly method: string;
  readonly params: P;
  readonly token: CancellationToken;
  /** The file that the request is about. */
  readonly uri: string | undefined;
  readonly document: Document | undefined;
  /** Runs `task` once no other handler is at work. For use in an `Answer`. */
  readonly inTurn: <T>(task: () => Promise<T>) => Promise<T>;
}

/** Waits for the compiler and converts its answer. Meanwhile other messages are handled, and texts may change. */
export type Answer = () => unknown;

/** While a handler runs, no text changes and no other handler runs. */
export type Handler = (request: Request) => Promise<Answer>;

export function uriOf(params: Params | undefined): string | undefined {
  return params?.textDocument?.uri ?? params?.item?.uri ?? params?.data?.uri;
}

/** Sends a request on at the compiler's positions. `convert` is given any answer but null. */
export async function forward<T>(
  { compiler, method, params, token, uri }: Request,
  convert: (result: T, maps: TextMaps) => unknown,
): Promise<Answer> {
  const maps = await compiler.maps();
  let moved = rangesToTarget(params, uri, maps);
  const map = uri === undefined ? undefined : maps(uri);
  if (map && params.position) {
    const position = map.cursor(params.position);
    if (!position) return () => null;
    moved = { ...moved, position };
  }
  const answer = compiler.ask<T | null>(method, moved, token);
  return async () => {
    const result = await answer;
    return result === null ? null : convert(result, maps);
  };
}
