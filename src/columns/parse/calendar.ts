/** Gregorian arithmetic without `Date`, which rolls 30 February over and is slow per value. */

export const DAY = 86_400_000;

const MONTH_LENGTHS = [31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31];
// Counting years from 1 March puts the leap day last. 1970-01-01 is this many days after 0000-03-01.
const EPOCH = 719_468;
const DAYS_IN_400_YEARS = 146_097;

export function pad(value: number, width = 2): string {
  return String(value).padStart(width, "0");
}

/** Days since 1970-01-01, or `NaN` where there is no such day. */
export function dayNumber(year: number, month: number, day: number): number {
  const leapDay = month === 2 && year % 4 === 0 && (year % 100 !== 0 || year % 400 === 0) ? 1 : 0;
  if (!(year >= 1 && day >= 1 && day <= (MONTH_LENGTHS[month - 1] ?? 0) + leapDay)) return Number.NaN;
  const years = month > 2 ? year : year - 1;
  const dayOfYear = (((153 * (month > 2 ? month - 3 : month + 9) + 2) / 5) | 0) + day - 1;
  return years * 365 + (years >> 2) - ((years / 100) | 0) + ((years / 400) | 0) + dayOfYear - EPOCH;
}

const digit = (value: number): number => 48 + ((value | 0) % 10);

/** `YYYY-MM-DD` for a count of days since 1970-01-01, in the years 1 to 9999. */
export function dayText(days: number): string {
  const shifted = (days + EPOCH) | 0;
  const era = (shifted / DAYS_IN_400_YEARS) | 0;
  const ofEra = shifted - era * DAYS_IN_400_YEARS;
  const years = ((ofEra - ((ofEra / 1460) | 0) + ((ofEra / 36_524) | 0) - ((ofEra / 146_096) | 0)) / 365) | 0;
  const dayOfYear = ofEra - (365 * years + (years >> 2) - ((years / 100) | 0));
  const fromMarch = ((5 * dayOfYear + 2) / 153) | 0;
  const day = dayOfYear - (((153 * fromMarch + 2) / 5) | 0) + 1;
  const month = fromMarch < 10 ? fromMarch + 3 : fromMarch - 9;
  const year = era * 400 + years + (month <= 2 ? 1 : 0);
  // biome-ignore format: one line per part of the date
  return String.fromCharCode(
    digit(year / 1000), digit(year / 100), digit(year / 10), digit(year), 45,
    digit(month / 10), digit(month), 45,
    digit(day / 10), digit(day),
  );
}

/** The day number of an exact `YYYY-MM-DD`, or `NaN`. */
export function parseDay(text: unknown): number {
  const match = typeof text === "string" ? /^(\d{4})-(\d\d)-(\d\d)$/.exec(text) : null;
  return match ? dayNumber(Number(match[1]), Number(match[2]), Number(match[3])) : Number.NaN;
}

/** Milliseconds since midnight, or `NaN` where there is no such time. */
export function timeOfDay(hour: number, minute: number, second: number): number {
  return hour < 24 && minute < 60 && second < 60 ? ((hour * 60 + minute) * 60 + second) * 1000 : Number.NaN;
}

/** The hour on a 24-hour clock, or `NaN` for one like 13 PM. */
export function hourOf(hour: number, meridiem: string | undefined): number {
  if (meridiem === undefined) return hour;
  return hour < 1 || hour > 12 ? Number.NaN : (hour % 12) + (/^p/i.test(meridiem) ? 12 : 0);
}

/** An instant as SharePoint keeps it: UTC, in whole seconds. */
export function instantText(ms: number): string {
  return `${new Date(ms).toISOString().slice(0, 19)}Z`;
}

/** Whether a date column accepts the instant: it takes 1900-01-01 to 8900-12-31. */
export function isStorable(ms: number): boolean {
  return ms >= -2_208_988_800_000 && ms < 218_721_254_400_000;
}
