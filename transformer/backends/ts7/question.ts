// Batches questions to the compiler's process. One question costs about ten times as much alone as in a batch.
//
// The transformer asks one question at a time, but asks the same ones for every route. So each question prefetches
// the answers for the subjects that follow: the next nodes passed to `Checker.announce`, or the next types from the
// same response. The types in those answers are then prefetched together in turn.

/** A node, a type, a symbol or a signature, with the subjects that are likely to be asked about next. */
export interface Subject<Self> {
  readonly sequence: readonly Self[];
  readonly index: number;
}

/** Bounds the work that a wrong guess wastes. */
const MAX_BATCH = 1024;
/** Allowed however many guesses were wrong: a few wasted answers cost less than the round trips that others save. */
const SMALL_BATCH = 16;

export class Question<S extends Subject<S>, Answer> {
  private readonly answers = new Map<S, { readonly answer: Answer; isRead: boolean }>();
  /** How many of the answers have been used. The others were only prefetched. */
  private readCount = 0;

  /** `ask` gives one answer for each subject. `isWorthAsking` picks the subjects to prefetch. */
  constructor(
    private readonly ask: (subjects: S[]) => readonly Answer[],
    private readonly isWorthAsking: (next: S, asked: S) => boolean = () => true,
  ) {}

  about(subject: S): Answer {
    let entry = this.answers.get(subject);
    if (!entry) {
      this.askWith(subject, this.following(subject));
      entry = this.answers.get(subject)!;
    }
    if (!entry.isRead) this.readCount++;
    entry.isRead = true;
    return entry.answer;
  }

  /** The batch grows with the answers that were read, and shrinks with those that were not. */
  private following(subject: S): S[] {
    const unread = this.answers.size - this.readCount;
    const earned = 2 * this.readCount - unread;
    const size = Math.min(MAX_BATCH, Math.max(earned, Math.min(this.readCount, SMALL_BATCH)));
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
      // A prefetched subject may have caused the failure, so retry without them.
      if (others.length === 0) throw error;
      return this.askWith(subject, []);
    }
    subjects.forEach((each, index) =>
      this.answers.set(each, { answer: answers[index] as Answer, isRead: false }),
    );
  }
}
