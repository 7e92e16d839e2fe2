// Ranks and merges the rejections of alternatives.
import { Rejection } from "./rejection.js";

export const UNMATCHED = new Rejection(404, {
  detail: "No route matches this path.",
  unmatched: true,
  absent: true,
});

export function methodNotAllowed(methods: Iterable<string>): Rejection<405> {
  const allow = [...new Set(methods)].sort();
  const detail = allow.length > 0 ? `This path takes ${allow.join(", ")}.` : "This path takes no method.";
  return new Rejection(405, { detail, allow });
}

const enum Rank {
  Unmatched,
  Method,
  MediaType,
  Other,
}

function rankOf({ status, reason }: Rejection): Rank {
  if (reason.unmatched) return Rank.Unmatched;
  if (status === 405) return Rank.Method;
  return status === 415 ? Rank.MediaType : Rank.Other;
}

/** Whether only the path or the method was wrong. */
export function isMisrouted(rejection: Rejection): boolean {
  return rankOf(rejection) <= Rank.Method;
}

/** Positive if `later` outranks `earlier`. Zero is a tie, in which case the earlier one is used. */
export function compareRejections(later: Rejection, earlier: Rejection): number {
  const { absent, challenges } = earlier.reason;
  // Of two sign-in guards, the one that found credentials knows what is wrong, and may have a cookie to clear.
  const foundCredentials = absent && challenges && later.reason.challenges && !later.reason.absent;
  return foundCredentials ? 1 : rankOf(later) - rankOf(earlier);
}

/**
 * Returns the higher-ranked rejection, with the other's allowed methods and authentication challenges merged
 * in.
 */
export function mergeRejections(earlier: Rejection, later: Rejection): Rejection {
  if (later === UNMATCHED) return earlier;
  if (earlier === UNMATCHED) return later;
  const [winner, loser] = compareRejections(later, earlier) > 0 ? [later, earlier] : [earlier, later];
  const { reason } = winner;
  const allowed =
    reason.allow && loser.reason.allow && methodNotAllowed([...winner.allow, ...loser.allow]).reason;
  const absent = reason.absent && (loser.reason.absent || isMisrouted(loser));
  const challenges = reason.challenges && [
    ...new Set([earlier, later].flatMap((each) => each.reason.challenges ?? [])),
  ];
  return new Rejection(winner.status, {
    ...reason,
    ...allowed,
    absent,
    challenges,
    merged: [earlier, later],
  });
}
