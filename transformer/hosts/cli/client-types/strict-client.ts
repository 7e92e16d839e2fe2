// Stricter signatures for openapi-fetch's client. Its own methods infer the type of their options, which turns off
// the compiler's check for unknown properties, so a misspelt optional parameter would compile. They also
// rewrite each body's type recursively, which is slow, and turns tuples into arrays.
import { METHODS } from "./document";

export const IMPORT = 'import type * as $Fetch from "openapi-fetch";';

/**
 * No component's name has a `$`. `$OptionsAt` hides `Path` behind an `infer`: otherwise the compiler compares the
 * options of each call with those of every operation while it infers `Path`.
 */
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

type $Call<Method> = <Path extends $Paths<Method>, As extends $Fetch.ParseAs = "json">(
  path: Path,
  ...init: $Arguments<$OptionsAt<Path, Method> & { parseAs?: As }>
) => Promise<$Result<$At<$At<paths[Path], Method>, "responses">, As>>;
type $At<Type, Key> = Key extends keyof Type ? Type[Key] : never;
type $Paths<Method> = { [Path in keyof paths]: Method extends keyof paths[Path] ? Path : never }[keyof paths];
type $Arguments<Init> = {} extends Init ? [init?: Init] : [init: Init];
type $Content<Message> = Message extends { content: infer Media } ? Media[keyof Media] : undefined;

interface $Common extends Omit<$Fetch.FetchOptions<unknown>, "params" | "body" | "bodySerializer" | "parseAs"> {}
type $OptionsAt<Path, Method> = [Path] extends [infer Known]
  ? Known extends keyof paths ? $Options<$At<paths[Known], Method>> : unknown
  : never;
type $Options<Operation> = Operation extends { parameters: infer Params }
  ? $Common &
      ({} extends Params ? { params?: Params } : { params: Params }) &
      $Body<$At<Operation, "requestBody">> & { [Name in $At<Operation, "requires"> & string]: {} }
  : never;
type $Body<Request, Body = $Content<Request>> = (undefined extends Request ? { body?: Body } : { body: Body }) & {
  bodySerializer?: (body: Body & {}) => unknown;
};

type $Result<Replies, As> =
  | { data: $Parsed<$Bodies<Replies, "2">, As>; error?: never; response: Response }
  | { data?: never; error: $Bodies<Replies, "4" | "5" | "default">; response: Response };
type $Bodies<Replies, Start extends string> = {
  [Status in keyof Replies]: \`\${Status & (string | number)}\` extends \`\${Start}\${string}\` ? $Content<Replies[Status]> : never;
}[keyof Replies];
type $Parsed<Json, As> = $At<{ json: Json; text: string; blob: Blob; arrayBuffer: ArrayBuffer; stream: Response["body"] }, As>;`;
