import {range} from '../base/collections.js'
import {InputError} from '../base/errors.js'
import {DEFAULT_TIME, readTokens, tidy, timesAndWords} from './clock-time.js'
import {readDate} from './date-words.js'
import {LONGEST_DURATION, readDuration} from './duration.js'
import {
  DAY,
  dateOf,
  dayFrom,
  dayOf,
  existingDay,
  floorTo,
  HOUR,
  indexOfName,
  MINUTE,
  modulo,
  SECOND,
  toIso,
  WEEKDAY_NAMES,
} from './time.js'
import {toInstant, toWallTime, wallClock, type Zone} from './zone.js'

const EXAMPLES = 'Try "3pm", "tomorrow 9am", "friday 17:00", "15 april", "+2h" or "2027-04-15 09:00".'
const ISO =
  /^(\d{4})-?(\d\d)-?(\d\d)[t ]([01]\d|2[0-3]):?([0-5]\d)(?::?([0-5]\d)(?:\.\d+)?)? ?(z|utc|([+-])([01]\d):?([0-5]\d)?)?$/

/** One instant, said in words or as ISO 8601. A day without a time means `timeOfDay`. */
export function parseMoment(text: string, now: number, zone: Zone, timeOfDay = DEFAULT_TIME): number {
  const plain = tidy(text)
  const delay = readDuration(/^(?:\+|in )(.+)$/.exec(plain)?.[1]?.replace(/^an? /, '1 ') ?? '')
  if (delay !== undefined) return floorTo(now + delay, SECOND)
  const instant = readIso(plain, zone) ?? readWords(plain, now, zone, timeOfDay)
  if (instant === undefined) throw new InputError(`"${text}" was not understood as a date or time.`, EXAMPLES)
  return instant
}

export function parseFutureMoment(text: string, now: number, zone: Zone, timeOfDay?: number): number {
  const instant = parseMoment(text, now, zone, timeOfDay)
  if (instant > now + LONGEST_DURATION) throw new InputError(`"${text}" is more than 100 years away.`, EXAMPLES)
  if (instant > now) return instant
  throw new InputError(`"${text}" is in the past (${toIso(instant)}).`, `Give a time still to come. ${EXAMPLES}`)
}

function readWords(text: string, now: number, zone: Zone, timeOfDay: number): number | undefined {
  const {times, words} = timesAndWords(readTokens(text))
  if (times.length > 1 || times.length + words.length === 0) return undefined
  const [time = timeOfDay] = times
  // "Tonight at 1am" is tomorrow to some.
  const dayWords = words.map((word) => (word === 'tonight' && time > 12 * HOUR ? 'today' : word))
  const weekday = /\d/.test(words.slice(1).join()) ? indexOfName(WEEKDAY_NAMES, words[0] ?? '') : -1
  const days = candidateDays(dayWords.slice(weekday < 0 ? 0 : 1), dayOf(toWallTime(zone, now)))
  const instants = days.map((day) => toInstant(zone, day * DAY + time))
  const instant = instants.find((candidate) => candidate > now) ?? instants[0]
  if (instant !== undefined && weekday >= 0) requireWeekday(weekday, instant, zone)
  return instant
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
function candidateDays(words: string[], today: number): number[] {
  const text = words.join(' ')
  if (text === '') return [today, today + 1]
  if (text === 'today') return [today]
  if (text === 'tomorrow') return [today + 1]
  const weekday = indexOfName(WEEKDAY_NAMES, text.replace(/^(next|this) /, ''))
  if (weekday >= 0) {
    const coming = today + modulo(weekday - dateOf(today).weekday, 7)
    return text.startsWith('next') && coming === today ? [today + 7] : [coming, coming + 7]
  }
  const {year, month} = dateOf(today)
  const dayOfMonth = Number(/^(\d{1,2})(st|nd|rd|th)$/.exec(text)?.[1])
  if (dayOfMonth) {
    const days = range(month, month + 2).map((coming) => dayFrom(year, coming, dayOfMonth))
    return days.filter((day) => dateOf(day).day === dayOfMonth)
  }
  const date = readDate(text)
  if (!date) return []
  // 29 February can be eight years away.
  const years = date.year === undefined ? range(year, year + 8) : [date.year]
  return years.flatMap((candidate) => existingDay(candidate, date.month, date.day) ?? [])
}

function requireWeekday(weekday: number, instant: number, zone: Zone): void {
  const actual = dateOf(dayOf(toWallTime(zone, instant))).weekday
  if (actual === weekday) return
  throw new InputError(
    `${wallClock(zone, instant).date} is a ${WEEKDAY_NAMES[actual]}, not a ${WEEKDAY_NAMES[weekday]}.`,
    'Give the date alone, as in "15 april 9am".',
  )
}
