// The lookbehind keeps a long run of inner spaces from being scanned once for each of them.
const OUTER_SPACE = /^[ \t]+|(?<![ \t])[ \t]+$/g;

/** Drops the spaces and tabs around a header's value. `trim` would also drop byte 160, which is content. */
export function trimHeaderText(text: string): string {
  return text.replace(OUTER_SPACE, "");
}
