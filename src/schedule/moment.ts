import {InputError} from '../base/errors.js'
import {DEFAULT_TIME, extractTimes} from './clock-time.js'
import {readDuration} from './duration.js'
import {
  DAY,
  dateOf,
  dayOf,
  existingDay,
  floorTo,
  HOUR,
  indexOfName,
  MINUTE,
  MONTH_NAMES,
  modulo,
  SECOND,
  toIso,
  WEEKDAY_NAMES,
} from './time.js'
import {toInstant, toWallTime, type Zone} from './zone.js'

const EXAMPLES = 'Try "3pm", "tomorrow 9am", "friday 17:00", "15 april", "+2h" or "2027-04-15 09:00".'
const ISO =
  /^(\d{4})-(\d\d)-(\d\d)[t ]([01]\d|2[0-3]):([0-5]\d)(?::([0-5]\d)(?:\.\d+)?)? ?(z|utc|([+-])([01]\d):?([0-5]\d)?)?$/

/** One instant, said in words or as ISO 8601. A day without a time means `timeOfDay`. */
export function parseMoment(text: string, now: number, zone: Zone, timeOfDay = DEFAULT_TIME): number {
  const plain = text.trim().toLowerCase()
  const delay = readDuration(/^(?:\+|in\s+)(.+)$/.exec(plain)?.[1] ?? '')
  if (delay !== undefined) return floorTo(now + delay, SECOND)
  const exact = readIso(plain, zone)
  if (exact !== undefined) return exact

  const {times, words} = extractTimes(plain)
  const days = times.length > 1 || plain === '' ? [] : candidateDays(words.join(' '), dayOf(toWallTime(zone, now)))
  const instants = days.map((day) => toInstant(zone, day * DAY + (times[0] ?? timeOfDay)))
  const instant = instants.find((candidate) => candidate > now) ?? instants[0]
  if (instant === undefined) throw new InputError(`"${text}" was not understood as a date or time.`, EXAMPLES)
  return instant
}

export function parseFutureMoment(text: string, now: number, zone: Zone, timeOfDay?: number): number {
  const instant = parseMoment(text, now, zone, timeOfDay)
  if (instant > now) return instant
  throw new InputError(`"${text}" is in the past (${toIso(instant)}).`, `Give a time still to come. ${EXAMPLES}`)
}

function readIso(text: string, zone: Zone): number | undefined {
  const [, year, month, day, hour, minute, second = 0, offset, sign, offsetHours = 0, offsetMinutes = 0] =
    ISO.exec(text) ?? []
  const date = existingDay(Number(year), Number(month), Number(day))
  if (date === undefined) return undefined
  const wallTime = date * DAY + Number(hour) * HOUR + Number(minute) * MINUTE + Number(second) * SECOND
  if (!offset) return toInstant(zone, wallTime)
  return wallTime - (sign === '-' ? -1 : 1) * (Number(offsetHours) * HOUR + Number(offsetMinutes) * MINUTE)
}

/** The days the words could mean, earliest first. */
function candidateDays(words: string, today: number): number[] {
  if (words === '') return [today, today + 1]
  if (words === 'today') return [today]
  if (words === 'tomorrow') return [today + 1]
  const weekday = indexOfName(WEEKDAY_NAMES, words.replace(/^(next|this) /, ''))
  if (weekday >= 0) {
    const coming = today + modulo(weekday - dateOf(today).weekday, 7)
    return words.startsWith('next') && coming === today ? [today + 7] : [coming, coming + 7]
  }
  const date = readDate(words)
  if (!date) return []
  const thisYear = dateOf(today).year
  const years = date.year ? [date.year] : [0, 1, 2, 3, 4].map((ahead) => thisYear + ahead)
  return years.flatMap((year) => existingDay(year, date.month, date.day) ?? [])
}

function readDate(words: string): {year?: number; month: number; day: number} | undefined {
  const yearFirst = /^(\d{4})[-/.](\d{1,2})[-/.](\d{1,2})$/.exec(words)?.map(Number)
  if (yearFirst) return {year: yearFirst[1], month: Number(yearFirst[2]), day: Number(yearFirst[3])}

  const [, first, second, year] =
    /^(\w+?)(?:st|nd|rd|th)?(?: of |[-/. ])(\w+?)(?:st|nd|rd|th)?(?:[-/. ](\d{4}))?$/.exec(
      words.replace('august', 'aug'),
    ) ?? []
  if (!first || !second) return undefined
  const [a, b] = [Number(first), Number(second)]
  if (a <= 12 && b <= 12 && a !== b) {
    throw new InputError(
      `"${words}" is ambiguous: either number could be the month.`,
      'Name the month, or write it as 2027-04-03.',
    )
  }
  const monthIsFirst = Number.isNaN(a) || b > 12
  const [month, day] = monthIsFirst ? [first, b] : [second, a]
  return {year: Number(year) || undefined, month: Number(month) || indexOfName(MONTH_NAMES, month) + 1, day}
}
