// Dates and times without a time zone, as the `datetime-local`, `date` and `time` inputs of HTML send them.
import { formats, toDate } from "./formats.js";

const TIME = /^(?:[01]\d|2[0-3]):[0-5]\d(?::[0-5]\d(?:\.\d+)?)?$/;
const OFFSET = /GMT([+-])(\d\d):(\d\d)(?::(\d\d))?/;
const DAY = 24 * 60 * 60 * 1000;

function isLocalDateTime(text: string): boolean {
  return /[Tt ]/.test(text.charAt(10)) && formats.date(text.slice(0, 10)) && TIME.test(text.slice(11));
}

export const localFormats = {
  "date-time-local": isLocalDateTime,
  "time-local": (text: string): boolean => TIME.test(text),
};

/** Whether the text is a date, with or without a time, that names no zone. */
export function isLocalDate(text: string): boolean {
  return formats.date(text) || isLocalDateTime(text);
}

/**
 * Like `toDate`, but also reads local text as a time in `timeZone`. Where the clocks change, it uses the offset from
 * before the change, as RFC 5545 does: a repeated time is its first occurrence, and a skipped time moves forward.
 */
export function toDateIn(value: unknown, timeZone: string): Date | undefined {
  if (typeof value !== "string" || !isLocalDate(value)) return toDate(value, true);
  const clock = Date.parse(`${value.slice(0, 10)}T${value.slice(11) || "00:00"}Z`);
  const [before, after] = [offsetAt(clock - DAY, timeZone), offsetAt(clock + DAY, timeZone)];
  const fits = (offset: number): boolean => offsetAt(clock - offset, timeZone) === offset;
  return new Date(clock - (before === after || fits(before) || !fits(after) ? before : after));
}

/** Keyed by the zones in the program's tags. A formatter is slow to create. */
const formatters = new Map<string, Intl.DateTimeFormat>();

/** The milliseconds by which the zone is ahead of UTC at an instant. */
function offsetAt(instant: number, timeZone: string): number {
  let formatter = formatters.get(timeZone);
  if (!formatter) {
    formatter = new Intl.DateTimeFormat("en-US", { timeZone, timeZoneName: "longOffset" });
    formatters.set(timeZone, formatter);
  }
  // An offset of zero may be written as "GMT" alone.
  const [, sign, hours = 0, minutes = 0, seconds = 0] = OFFSET.exec(formatter.format(instant)) ?? [];
  return (sign === "-" ? -1000 : 1000) * (Number(hours) * 3600 + Number(minutes) * 60 + Number(seconds));
}
