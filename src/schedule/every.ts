import {ascending, range} from '../base/collections.js'
import {InputError} from '../base/errors.js'
import {DEFAULT_TIME, extractTimes} from './clock-time.js'
import {readDuration} from './duration.js'
import {daysOfWeekNumber, type Pattern, patternsAt} from './pattern.js'
import type {Frequency, Rule} from './rule.js'
import type {Recurrence} from './schedule.js'
import {DAY, dateOf, dayOf, floorTo, HOUR, indexOfName, MINUTE, modulo, WEEKDAY_NAMES} from './time.js'
import {toWallTime, type Zone} from './zone.js'

type Days = Omit<Pattern, 'hours' | 'minutes'>

/** A phrase without its times: "2 weeks on monday" is WEEKLY, 2, and the words ["monday"]. */
interface Period {
  frequency: Frequency | undefined
  interval: number
  words: string[]
}

const EXAMPLES =
  'Try "weekday at 7:30am", "monday,friday", "15th at noon", "last friday of the month", "2 weeks" or "90m".'
const SYNONYMS: Record<string, string> = {
  minute: '1m',
  hour: '1h',
  hourly: '1h',
  daily: 'day',
  weekly: 'week',
  monthly: 'month',
  quarter: '3 months',
  quarterly: '3 months',
  yearly: 'year',
  annually: 'year',
  fortnight: '2 weeks',
  fortnightly: '2 weeks',
}
const UNITS: Array<[RegExp, Frequency]> = [
  [/^(d|days?)$/, 'DAILY'],
  [/^(w|weeks?)$/, 'WEEKLY'],
  [/^(mo|months?)$/, 'MONTHLY'],
  [/^(y|years?)$/, 'YEARLY'],
]
const ORDINALS = ['first', 'second', 'third', 'fourth', 'fifth']

/** A phrase such as "weekday at 7:30am" or "90m". Every word must be understood. */
export function parseEvery(phrase: string, anchor: number, zone: Zone): Recurrence {
  const plain = phrase
    .toLowerCase()
    .trim()
    .replace(/^(every|each)\s+/, '')
    .replace(/\s*[‐-―]\s*|\s+(-|to|through)\s+/g, '-')
    .replace(/^[a-z]+/, (word) => (Object.hasOwn(SYNONYMS, word) ? String(SYNONYMS[word]) : word))
  const start = toWallTime(zone, floorTo(anchor, MINUTE))
  const length = /^\d+\s*(d|days?|w|weeks?)$/.test(plain) ? undefined : readDuration(plain)
  if (length !== undefined) return everyInterval(length, anchor, start)

  const {times, words} = extractTimes(plain)
  if (times.some((time) => time % MINUTE !== 0)) throw new InputError('A repeating time takes no seconds.', EXAMPLES)
  if (times.length === 0 && words.length === 0) throw new InputError('The schedule is empty.', EXAMPLES)
  return everyPeriod(readPeriod(words), times.length > 0 ? ascending(times) : [DEFAULT_TIME], start)
}

function everyInterval(length: number, anchor: number, start: number): Recurrence {
  if (length < MINUTE)
    throw new InputError('A task runs at most once a minute.', 'The shortest interval is --every 1m.')
  if (length % MINUTE !== 0) throw new InputError('An interval is a whole number of minutes.', 'Try --every 2m.')
  if (HOUR % length === 0 || (length % HOUR === 0 && DAY % length === 0)) {
    return {kind: 'patterns', patterns: patternsAt(range(0, DAY - 1, length), {}), followsClock: length < DAY}
  }
  if (length % DAY !== 0) return {kind: 'interval', start: floorTo(anchor, MINUTE), every: length}
  return everyPeriod({frequency: 'DAILY', interval: length / DAY, words: []}, [modulo(start, DAY)], start)
}

function readPeriod(words: string[]): Period {
  const text = words.join(' ')
  const [, count, unit = '', rest = ''] = /^(\d+|other)? ?([a-z]+)(?: (.*))?$/.exec(text) ?? []
  const interval = count === 'other' ? 2 : Number(count ?? 1)
  const frequency = UNITS.find(([name]) => name.test(unit))?.[1]
  if (interval < 1 || interval > 10_000) throw new InputError(`"${count}" is not a usable interval.`, EXAMPLES)
  if (frequency) return {frequency, interval, words: rest.split(' ').filter(Boolean)}
  if (count === 'other' && words.length === 2 && weekdaysOf(unit)?.length === 1)
    return {frequency: 'WEEKLY', interval, words: [unit]}
  const inMonth = /^(.+) of (?:each |every )?month$/.exec(text)?.[1]
  return {frequency: inMonth ? 'MONTHLY' : undefined, interval: 1, words: inMonth?.split(' ') ?? words}
}

function everyPeriod(period: Period, times: number[], start: number): Recurrence {
  const days = readDays(period, start)
  if (period.interval === 1) {
    const patterns = days.flatMap(withShortMonths).flatMap((entry) => patternsAt(times, entry))
    return {kind: 'patterns', patterns, followsClock: false}
  }
  // "Every other Tuesday" starts with the coming Tuesday, even when this week's has passed.
  const firstWeekday = dateOf(dayOf(start)).weekday
  const base = {frequency: period.frequency ?? 'DAILY', interval: period.interval, start, firstWeekday, second: 0}
  const rules = days.flatMap((entry) =>
    times.map(
      (time): Rule => ({
        ...base,
        ...toRuleDays(entry),
        hours: [Math.floor(time / HOUR)],
        minutes: [(time % HOUR) / MINUTE],
      }),
    ),
  )
  return {kind: 'rules', rules}
}

function readDays({frequency, words}: Period, start: number): Days[] {
  if (words.length === 0) {
    const {month, day, weekday} = dateOf(dayOf(start))
    if (frequency === 'YEARLY') return [{months: [month], days: [day]}]
    if (frequency === 'MONTHLY') return [{days: [day]}]
    return [frequency === 'WEEKLY' ? {weekdays: [weekday]} : {}]
  }
  const weekdays = words.flatMap((word) => weekdaysOf(word) ?? [])
  const ordinals = words.flatMap((word) => ordinalOf(word) ?? [])
  const unknown = words.filter(
    (word) => !weekdaysOf(word) && !ordinalOf(word) && !(word === 'day' && ordinals.length > 0),
  )
  if (unknown.length > 0) throw new InputError(`"${unknown.join(' ')}" was not understood in that schedule.`, EXAMPLES)

  const fits = (expected: Frequency): boolean => frequency === undefined || frequency === expected
  if (ordinals.length === 0 && fits('WEEKLY')) return [{weekdays: ascending(weekdays)}]
  if (weekdays.length === 0 && fits('MONTHLY')) {
    // "Every 2nd day" may mean every other day.
    if (frequency || !words.includes('day') || ordinals.every((day) => day === -1))
      return ordinals.map((day) => ({days: [day]}))
  }
  const numbered =
    ordinals.length > 0 && weekdays.length === 1 && weekdaysOf(words.at(-1) ?? '') && ordinals.every((nth) => nth <= 5)
  if (numbered && (frequency === 'MONTHLY' || (!frequency && ordinals.some((nth) => Math.abs(nth) === 1)))) {
    return ordinals.map((nth) => ({weekdays, days: daysOfWeekNumber(nth)}))
  }
  throw new InputError(
    `"${words.join(' ')}" is ambiguous there.`,
    'Try "2nd tuesday of the month", "other tuesday" or "2 days"; --rrule says the rest.',
  )
}

function weekdaysOf(word: string): number[] | undefined {
  if (/^(weekday|workday)s?$/.test(word)) return range(1, 5)
  if (/^weekends?$/.test(word)) return [0, 6]
  const ends = word.split('-').map((name) => indexOfName(WEEKDAY_NAMES, name.replace(/days$/, 'day')))
  const [first = -1, last = first] = ends
  if (ends.length > 2 || first < 0 || last < 0) return undefined
  return range(first, first + modulo(last - first, 7)).map((weekday) => weekday % 7)
}

function ordinalOf(word: string): number | undefined {
  if (word === 'last') return -1
  const day = Number(/^(\d{1,2})(st|nd|rd|th)$/.exec(word)?.[1] ?? ORDINALS.indexOf(word) + 1)
  return day >= 1 && day <= 31 ? day : undefined
}

/** The 29th, 30th or 31st, which a short month replaces with its last day. */
function lateDay({days, weekdays}: Days): number | undefined {
  return weekdays ? undefined : days?.find((day) => day > 28)
}

function withShortMonths(entry: Days): Days[] {
  const day = lateDay(entry)
  if (!day) return [entry]
  if (day === 31) return [{...entry, days: [-1]}]
  return (entry.months?.includes(2) ?? true) ? [entry, {days: [-1], months: [2]}] : [entry]
}

function toRuleDays(entry: Days): Partial<Rule> {
  const day = lateDay(entry)
  if (day) return {months: entry.months, days: range(28, day), positions: [-1]}
  return {...entry, weekdays: entry.weekdays?.map((weekday) => ({weekday}))}
}
