// The plugin's options.

/** The plugin's entry in tsconfig.json. */
export interface Options {
  /** `false` leaves out handler metadata. */
  readonly describe?: boolean;
  /** "declared" generates a serializer for each JSON reply. Any other value is an error. */
  readonly replies?: unknown;
}

/** An invalid value also counts, so that a build which emits despite the error sends no undeclared field. */
export function declaresReplies({ replies }: Options): boolean {
  return replies !== undefined;
}

/** Returns the message for an invalid option. */
export function optionsError({ replies }: Options): string | undefined {
  if (replies === undefined || replies === "declared") return undefined;
  return (
    `The option "replies" of weft-http/transformer is ${JSON.stringify(replies)}, but its only value is "declared". ` +
    "Write that in tsconfig.json, or remove the option to send every field of a reply."
  );
}
