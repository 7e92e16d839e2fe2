import type TS from "typescript";
import { decorateLanguageService } from "./service";

/**
 * The tsserver plugin. It makes an editor show the same types and errors as the build for filter operators and for
 * `route` and `chain` templates. tsserver loads it by the `name` of the entry in tsconfig.json.
 *
 * @example "plugins": [{ "name": "weft-http/editor", "transform": "weft-http/transformer", "transformProgram": true }]
 */
function editor({ typescript }: { typescript: typeof TS }): TS.server.PluginModule {
  return { create: (info) => decorateLanguageService(typescript, info) };
}

export = editor;
