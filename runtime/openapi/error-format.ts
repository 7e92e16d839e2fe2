// Describes the error replies that `formatErrors` makes in place of the default ones.
import type { Answer, HandlerFacts } from "../tree/metadata.js";

export const PROBLEM_MEDIA = "application/problem+json";

/** The replies of a `formatErrors` function, with the named types that they reference. */
export type ErrorFormat = Pick<HandlerFacts, "answers" | "$defs">;

/** The statuses of the errors that get one format, as in `Outline`. */
export interface FormattedErrors {
  readonly format: ErrorFormat;
  readonly rejects: readonly number[];
  readonly throws: readonly number[];
}

const UNKNOWN: ErrorFormat = { answers: [{ media: "*/*" }] };

/** What `format` sends for an error with this status. 0 stands for an unknown status. */
export function formattedAnswers(format: ErrorFormat, status: number): Answer[] {
  const kept = status || undefined;
  return format.answers.flatMap((answer): Answer[] => {
    // The function returned `undefined`, which asks for the default reply.
    if (answer.status === 204 && answer.media === undefined) return [{ status: kept, media: PROBLEM_MEDIA }];
    if (answer.status === undefined) return [answer, { ...answer, status: kept }];
    return [answer.status < 300 ? { ...answer, status: kept } : answer];
  });
}

/** Without the compiler plugin, the content is unknown. A function that can only throw leaves the default. */
export function errorFormatOf(handlerMetadata: HandlerFacts | undefined): ErrorFormat {
  if (!handlerMetadata) return UNKNOWN;
  const { answers, $defs } = handlerMetadata;
  return { answers: answers.length > 0 ? answers : [{ status: 204 }], $defs };
}

/** Whether `answer` is a default error reply that `file` or `dir` extracts as its value. */
export function isErrorAnswer({ status, media, schema }: Answer): boolean {
  return (status === 412 || status === 416) && media === PROBLEM_MEDIA && !schema;
}
