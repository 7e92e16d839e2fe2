// Stricter signatures for openapi-fetch's client. Its own methods infer the type of their options, which turns off
// the compiler's check for unknown properties, so a misspelt optional parameter would compile.
import { METHODS } from "./document";

export const IMPORT = 'import type * as $Fetch from "openapi-fetch";';

/** No component's name has a `$`. */
export const STRICT_CLIENT = `/**
 * The client of openapi-fetch, where a misspelt optional name, or a missing \`parseAs\` or \`bodySerializer\`, is a
 * compile error too.
 *
 * @example const client = createClient<paths>({ baseUrl }) as StrictClient;
 */
export interface StrictClient {
${METHODS.map((method) => `  ${method.toUpperCase()}: $Call<"${method}">;`).join("\n")}
  use(...middleware: $Fetch.Middleware[]): void;
  eject(...middleware: $Fetch.Middleware[]): void;
}

type $Call<Method extends string> = <Path extends $Paths<Method>, As extends $Fetch.ParseAs = "json">(
  path: Path,
  ...init: $Arguments<$Options<$Operation<Path, Method>> & { parseAs?: As }>
) => Promise<$Fetch.FetchResponse<$Operation<Path, Method> & {}, { parseAs: As }, \`\${string}/\${string}\`>>;
type $Paths<Method> = { [Path in keyof paths]: Method extends keyof paths[Path] ? Path : never }[keyof paths];
type $Operation<Path extends keyof paths, Method> = paths[Path][Method & keyof paths[Path]];
type $Options<Operation> = $Fetch.FetchOptions<Operation> &
  (Operation extends { requires: infer Name extends string } ? { [Key in Name]: {} } : unknown);
type $Arguments<Init> = {} extends Init ? [init?: Init] : [init: Init];`;
