import type TS from "typescript";
import { enhance } from "./service";

/**
 * The tsserver plugin. It makes an editor show the same types and errors as the build for filter operators and for
 * `route` and `chain` templates. tsserver loads it by the `name` of the entry in tsconfig.json.
 *
 * @example "plugins": [{ "name": "weft-http/editor", "transform": "weft-http/transformer", "transformProgram": true }]
 */
function editor({ typescript }: { typescript: typeof TS }): TS.server.PluginModule {
  return { create: (info) => enhance(typescript, info) };
}

export = editor;
