// Checks for the values of `@format`. Each runs in linear time. The plugin has the same list of names.
import { isIPv4, isIPv6 } from "node:net";

const DATE = /^(\d{4})-(\d\d)-(\d\d)$/;
const TIME = /^([01]\d|2[0-3]):([0-5]\d):([0-5]\d|60)(?:\.\d+)?(?:z|([+-])([01]\d|2[0-3]):([0-5]\d))$/i;
const UUID = /^[0-9a-f]{8}(?:-[0-9a-f]{4}){3}-[0-9a-f]{12}$/i;
const LABEL = "[a-z0-9](?:[a-z0-9-]{0,61}[a-z0-9])?";
const ATOM = "[\\w!#$%&'*+/=?^`{|}~-]+";
const HOSTNAME = new RegExp(`^${LABEL}(?:\\.${LABEL})*\\.?$`, "i");
const EMAIL = new RegExp(`^${ATOM}(?:\\.${ATOM})*@${LABEL}(?:\\.${LABEL})+$`, "i");

/** RFC 3986: a scheme, then an authority and a path or only a path, then a query and a fragment. */
const PLAIN = "\\w.~!$&'()*+,;=%\\-";
const AUTHORITY = `//(?:[${PLAIN}:]*@)?(?:\\[([0-9a-f:.]+)\\]|[${PLAIN}]*)(?::\\d*)?`;
const PATH = `[${PLAIN}:@/]`;
const REST = `[${PLAIN}:@/?]*`;
const URI = new RegExp(
  `^[a-z][a-z0-9+.-]*:(?:${AUTHORITY}(?:/${PATH}*)?|(?!//)${PATH}+)(?:\\?${REST})?(?:#${REST})?$`,
  "i",
);

const MINUTES_A_DAY = 24 * 60;

function isDate(text: string): boolean {
  const match = DATE.exec(text);
  if (!match) return false;
  const [year, month, day] = [Number(match[1]), Number(match[2]), Number(match[3])];
  const isLeap = year % 4 === 0 && (year % 100 !== 0 || year % 400 === 0);
  const days = month === 2 ? (isLeap ? 29 : 28) : [4, 6, 9, 11].includes(month) ? 30 : 31;
  return month >= 1 && month <= 12 && day >= 1 && day <= days;
}

function isTime(text: string): boolean {
  const match = TIME.exec(text);
  if (match?.[3] !== "60") return match !== null;
  // A leap second is valid only at the end of a UTC day.
  const offset = (Number(match[5] ?? 0) * 60 + Number(match[6] ?? 0)) * (match[4] === "-" ? -1 : 1);
  return (Number(match[1]) * 60 + Number(match[2]) - offset + 1) % MINUTES_A_DAY === 0;
}

function isDateTime(text: string): boolean {
  return (text[10] === "T" || text[10] === "t") && isDate(text.slice(0, 10)) && isTime(text.slice(11));
}

function isUri(text: string): boolean {
  const match = URI.exec(text);
  return match !== null && !/%(?![0-9a-f]{2})/i.test(text) && (match[1] === undefined || isIPv6(match[1]));
}

export const formats = {
  date: isDate,
  "date-time": isDateTime,
  email: (text: string): boolean => text.length <= 254 && EMAIL.test(text),
  hostname: (text: string): boolean => text.length <= (text.endsWith(".") ? 254 : 253) && HOSTNAME.test(text),
  ipv4: isIPv4,
  ipv6: (text: string): boolean => isIPv6(text) && !text.includes("%"),
  time: isTime,
  uri: isUri,
  uuid: (text: string): boolean => UUID.test(text),
};

/** As SQL, Python and `strftime` write it: a space may replace the T, and the offset may be +0100 or +01. */
const LOOSE_DATE_TIME = /^(.{10})[T ](\d\d:\d\d:\d\d(?:\.\d+)?)(?:Z|([+-]\d\d)(?::?(\d\d))?)$/i;

/** A new date for RFC 3339 text, or for a valid `Date`. `isLoose` also accepts the unambiguous variations. */
export function toDate(value: unknown, isLoose = false): Date | undefined {
  if (value instanceof Date) return Number.isNaN(value.getTime()) ? undefined : new Date(value);
  if (typeof value !== "string") return undefined;
  if (!isDateTime(value)) {
    const [, date, time, hours, minutes = "00"] = (isLoose && LOOSE_DATE_TIME.exec(value)) || [];
    return date ? toDate(`${date}T${time}${hours ? `${hours}:${minutes}` : "Z"}`) : undefined;
  }
  const text = value.toUpperCase();
  // `Date` cannot represent a leap second, so use the following second.
  return text.startsWith("60", 17)
    ? new Date(Date.parse(`${text.slice(0, 17)}59${text.slice(19)}`) + 1000)
    : new Date(text);
}
