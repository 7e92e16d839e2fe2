// The API sends each lone surrogate of a name or a literal as three U+FFFD. A validator must have the true text.

const DAMAGE = "\ufffd\ufffd\ufffd";
const ESCAPE = /\\(?:u([\da-f]{4})|u\{0*([\da-f]{4})\}|[^])/gi;

export function mayBeDamaged(text: string): boolean {
  return text.includes(DAMAGE);
}

/** `code` is TypeScript that spells out all of `texts` in order. It arrives intact, since it has escapes. */
export function restoreSurrogates(texts: readonly string[], code: string): string[] {
  const unescaped = code.replace(ESCAPE, (escape, short?: string, braced?: string) => {
    const digits = short ?? braced;
    return digits === undefined ? escape : String.fromCharCode(parseInt(digits, 16));
  });
  const originals = (unescaped.match(/[\p{Surrogate}\ufffd]/gu) ?? []).values();
  const restoreRun = (run: string): string => {
    let restored = "";
    for (let left = run.length; left > 0;) {
      const original = originals.next().value;
      if (original === undefined)
        throw new Error(`TypeScript 7 cannot give the exact text of ${code}. Write it as a string literal.`);
      restored += original;
      left -= original === "\ufffd" ? 1 : DAMAGE.length;
    }
    return restored;
  };
  return texts.map((text) => text.replace(/\ufffd+/g, restoreRun));
}
