// An *instant* is milliseconds since the epoch. A *wall time* is what a zone's clocks show, held as the
// instant at which UTC's clocks show the same. A *day* counts wall days since the epoch.

export const SECOND = 1000
export const MINUTE = 60 * SECOND
export const HOUR = 60 * MINUTE
export const DAY = 24 * HOUR

export const WEEKDAY_NAMES = ['Sunday', 'Monday', 'Tuesday', 'Wednesday', 'Thursday', 'Friday', 'Saturday']
export const MONTH_NAMES =
  'January February March April May June July August September October November December'.split(' ')

export interface CalendarDate {
  year: number
  /** 1 to 12. */
  month: number
  day: number
  /** 0 is Sunday. */
  weekday: number
  monthLength: number
}

export function dayOf(wallTime: number): number {
  return Math.floor(wallTime / DAY)
}

export function dayFrom(year: number, month: number, day: number): number {
  return Date.UTC(year, month - 1, day) / DAY
}

// Each task of a list walks the same days.
const knownDates = new Map<number, CalendarDate>()

export function dateOf(day: number): Readonly<CalendarDate> {
  const date = knownDates.get(day) ?? workOutDate(day)
  if (knownDates.size < 1000) knownDates.set(day, date)
  return date
}

function workOutDate(day: number): CalendarDate {
  const date = new Date(day * DAY)
  const year = date.getUTCFullYear()
  const month = date.getUTCMonth() + 1
  const monthLength = dayFrom(year, month + 1, 1) - dayFrom(year, month, 1)
  return {year, month, day: date.getUTCDate(), weekday: date.getUTCDay(), monthLength}
}

/** The day, unless the calendar has no such date. */
export function existingDay(year: number, month: number, day: number): number | undefined {
  const date = dateOf(dayFrom(year, month, day))
  return date.year === year && date.month === month && date.day === day ? dayFrom(year, month, day) : undefined
}

export function startOfWeek(day: number, firstWeekday: number): number {
  return day - modulo(day + 4 - firstWeekday, 7)
}

/** ISO 8601's numbering: a week belongs to the year that holds four of its days. */
export function weekOf(day: number, firstWeekday = 1): {year: number; week: number; weeksInYear: number} {
  const start = startOfWeek(day, firstWeekday)
  const {year} = dateOf(start + 3)
  const firstWeek = (of: number): number => startOfWeek(dayFrom(of, 1, 4), firstWeekday)
  return {year, week: (start - firstWeek(year)) / 7 + 1, weeksInYear: (firstWeek(year + 1) - firstWeek(year)) / 7}
}

/** The position of a name given in full or by three or more of its letters, or -1. */
export function indexOfName(names: string[], word: string): number {
  return word.length < 3 ? -1 : names.findIndex((name) => name.toLowerCase().startsWith(word.toLowerCase()))
}

export function toIso(instant: number): string {
  return new Date(instant).toISOString().replace('.000Z', 'Z')
}

export function floorTo(value: number, unit: number): number {
  return Math.floor(value / unit) * unit
}

export function modulo(value: number, divisor: number): number {
  return ((value % divisor) + divisor) % divisor
}

export function greatestCommonDivisor(a: number, b: number): number {
  return b === 0 ? Math.abs(a) : greatestCommonDivisor(b, a % b)
}
