// Parses the three HTTP date formats (RFC 9110, section 5.6.7). Date.parse would also accept "1" or "May".

const MONTHS = ["Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec"];

const FORMS = [
  /^\w{3}, (?<day>\d\d) (?<month>\w{3}) (?<year>\d{4}) (?<time>\d\d:\d\d:\d\d) GMT$/,
  /^\w{3,6}day, (?<day>\d\d)-(?<month>\w{3})-(?<year>\d\d) (?<time>\d\d:\d\d:\d\d) GMT$/,
  /^\w{3} (?<month>\w{3}) (?<day>[ \d]\d) (?<time>\d\d:\d\d:\d\d) (?<year>\d{4})$/,
];

type Parts = Record<"day" | "month" | "year" | "time", string>;

/** Milliseconds since 1970, or `undefined` if the header is absent or is not a single valid date. */
export function parseHttpDate(header: string | undefined): number | undefined {
  if (header === undefined) return undefined;
  const parts = FORMS.map((form) => form.exec(header)?.groups).find(Boolean) as Parts | undefined;
  if (!parts) return undefined;
  const year = parts.year.length === 2 ? fullYear(Number(parts.year)) : parts.year;
  const month = String(MONTHS.indexOf(parts.month) + 1).padStart(2, "0");
  const day = parts.day.replace(" ", "0");
  const date = new Date(`${year}-${month}-${day}T${parts.time}Z`);
  // This also refuses 31 February, which Date would move into March.
  return date.getUTCDate() === Number(day) ? date.getTime() : undefined;
}

/** The latest year with these last digits that is at most 50 years ahead. */
function fullYear(digits: number): number {
  const latest = new Date().getUTCFullYear() + 50;
  return latest - ((latest - digits) % 100);
}
