// Batches questions to the compiler's process. One question costs about ten times as much alone as in a batch.
//
// The transformer asks one question at a time, but asks the same ones of route after route. So a question about
// one subject is also put for the subjects that follow it: the next of the announced nodes, or the next types
// that came back with it. Their answers arrive together, and are in turn asked about together.

/** A node, a type, a symbol or a signature, with the subjects that are likely to be asked about next. */
export interface Subject<Self> {
  readonly sequence: readonly Self[];
  readonly index: number;
}

/** Bounds the work that a wrong guess wastes. */
const MAX_BATCH = 1024;

export class Question<S extends Subject<S>, Answer> {
  private readonly answers = new Map<S, Answer>();
  /** The subjects that were asked about in advance, and whose answers nobody has wanted yet. */
  private readonly unread = new Set<S>();

  /** `ask` gives one answer for each subject. `isWorthAsking` picks the subjects to ask about in advance. */
  constructor(
    private readonly ask: (subjects: S[]) => readonly Answer[],
    private readonly isWorthAsking: (next: S, asked: S) => boolean = () => true,
  ) {}

  about(subject: S): Answer {
    if (this.answers.has(subject)) this.unread.delete(subject);
    else this.askWith(subject, this.following(subject));
    return this.answers.get(subject) as Answer;
  }

  /** A batch grows with the number of answers that have been of use, so a small program asks little in vain. */
  private following(subject: S): S[] {
    const size = Math.min(MAX_BATCH, 2 * (this.answers.size - this.unread.size));
    const { sequence, index } = subject;
    const next: S[] = [];
    const end = Math.min(sequence.length, index + 1 + 8 * size);
    for (let at = index + 1; at < end && next.length < size; at++) {
      const other = sequence[at]!;
      if (!this.answers.has(other) && this.isWorthAsking(other, subject)) next.push(other);
    }
    return next;
  }

  private askWith(subject: S, others: readonly S[]): void {
    const subjects = [subject, ...others];
    let answers: readonly Answer[];
    try {
      answers = this.ask(subjects);
    } catch (error) {
      // The failure may be that of a question which nobody has asked.
      if (others.length === 0) throw error;
      return this.askWith(subject, []);
    }
    subjects.forEach((each, index) => this.answers.set(each, answers[index] as Answer));
    for (const other of others) this.unread.add(other);
  }
}
