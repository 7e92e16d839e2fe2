// Requests that depend on syntax alone, such as formatting and the outline. For a rewritten file they are put to
// an unsaved copy of the user's text, so that neither positions nor edits need mapping.
import { basename } from "node:path";
import type { Compiler } from "./compiler";
import type { Handler } from "./request";

const PREFIX = "untitled:weft-http-syntax-";

/** For each compiler, the text of each copy. There is one copy for each extension. */
const copies = new WeakMap<Compiler, Map<string, string>>();

export function isSyntaxCopy(uri: string): boolean {
  return uri.startsWith(PREFIX);
}

export const onWrittenText: Handler = async ({ compiler, method, params, token, uri = "", document }) => {
  const maps = await compiler.maps();
  if (!maps(uri) || document?.name === undefined) {
    const answer = compiler.ask(method, params, token);
    return () => answer;
  }
  const copy = `${PREFIX}copy.${basename(document.name).split(".").at(-1)}`;
  setText(compiler, copy, document.languageId ?? "typescript", document.source);
  const answer = compiler.ask<unknown>(method, { ...params, textDocument: { uri: copy } }, token);
  const restoreUri = (key: string, value: unknown): unknown =>
    key === "uri" && value === copy ? uri : value;
  return async () => JSON.parse(JSON.stringify(await answer), restoreUri) as unknown;
};

function setText(compiler: Compiler, uri: string, languageId: string, text: string): void {
  const texts = copies.get(compiler) ?? new Map<string, string>();
  copies.set(compiler, texts);
  const { process, documents } = compiler;
  const { version } = documents;
  if (!texts.has(uri))
    process.notify("textDocument/didOpen", { textDocument: { uri, languageId, version, text } });
  else if (texts.get(uri) !== text)
    process.notify("textDocument/didChange", { textDocument: { uri, version }, contentChanges: [{ text }] });
  texts.set(uri, text);
}
