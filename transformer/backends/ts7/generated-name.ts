// The one name that lowering declares. TypeScript 7 sees it as text, and so may offer it to the user.
import type { RewrittenText } from "../../rewrite/edits";

const ARROW = " => ";
/** "Cannot find name 'a'.", and the same with "Did you mean 'b'?" */
const [UNKNOWN_NAME, MISSPELT_NAME] = [2304, 2552];

/** The name of the parameter that the arms of a `chain` template are given, if the file has any. */
export function generatedName({ segments, text }: RewrittenText): string | undefined {
  const arrow = segments.find(
    ({ kind, pos, end }) => kind === "generated" && text.slice(pos, end).endsWith(ARROW),
  );
  return arrow && text.slice(arrow.pos, arrow.end - ARROW.length);
}

/** The error to report in place of one that suggests the generated name. Gives nothing for any other error. */
export function withoutSuggestion(
  code: unknown,
  message: string,
  rewritten: RewrittenText,
): { code: number; message: string } | undefined {
  const name = code === MISSPELT_NAME ? generatedName(rewritten) : undefined;
  if (name === undefined || !message.includes(`'${name}'`)) return undefined;
  return { code: UNKNOWN_NAME, message: message.replace(/(?<=\.) .*/, "") };
}
