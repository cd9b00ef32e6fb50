import {ascending, range} from '../base/collections.js'
import {InputError} from '../base/errors.js'
import {readDate} from './date-words.js'
import {daysOfWeekNumber, type Pattern} from './pattern.js'
import type {Frequency} from './rule.js'
import {dateOf, dayOf, indexOfName, modulo, WEEKDAY_NAMES} from './time.js'

export type Days = Omit<Pattern, 'hours' | 'minutes'>

/** A phrase without its times: "2 weeks on monday" is WEEKLY, 2, and the words ["monday"]. */
export interface Period {
  frequency: Frequency | undefined
  interval: number
  words: string[]
}

export const EXAMPLES =
  'Try "weekday at 7:30am", "monday,friday", "15th at noon", "last friday of the month", "2 weeks" or "90m".'
const UNITS: Array<[name: RegExp, frequency: Frequency, perYear: number]> = [
  [/^(d|days?)$/, 'DAILY', 365],
  [/^(w|weeks?)$/, 'WEEKLY', 52],
  [/^(mo|months?)$/, 'MONTHLY', 12],
  [/^(y|years?)$/, 'YEARLY', 1],
]
const MOST_YEARS = 40
const ORDINALS = ['first', 'second', 'third', 'fourth', 'fifth']

export function readPeriod(words: string[]): Period {
  const text = words.join(' ')
  const [, count, unit = '', rest = ''] = /^(\d+|other)? ?([a-z]+)(?: (.*))?$/.exec(text) ?? []
  const interval = count === 'other' ? 2 : Number(count ?? 1)
  const [, frequency, perYear = 0] = UNITS.find(([name]) => name.test(unit)) ?? []
  if (frequency && (interval < 1 || interval > MOST_YEARS * perYear))
    throw new InputError(
      `An interval runs from a minute to ${MOST_YEARS} years, and "${count} ${unit}" does not.`,
      EXAMPLES,
    )
  if (frequency) return {frequency, interval, words: rest.split(' ').filter(Boolean)}
  if (count === 'other' && words.length === 2 && weekdaysOf(unit)?.length === 1)
    return {frequency: 'WEEKLY', interval, words: [unit]}
  const inMonth = /^(.+) of (?:each |every )?month$/.exec(text)?.[1]
  return {frequency: inMonth ? 'MONTHLY' : undefined, interval: 1, words: inMonth?.split(' ') ?? words}
}

/** The days that a period names, or else those of its start. */
export function readDays({frequency, words}: Period, start: number): Days[] {
  if (words.length === 0) {
    const {month, day, weekday} = dateOf(dayOf(start))
    if (frequency === 'YEARLY') return [{months: [month], days: [day]}]
    if (frequency === 'MONTHLY') return [{days: [day]}]
    return [frequency === 'WEEKLY' ? {weekdays: [weekday]} : {}]
  }
  const date = /[a-z]/.test(words.join()) && (frequency ?? 'YEARLY') === 'YEARLY' && readDate(words.join(' '))
  if (date && date.year === undefined) return [{months: [date.month], days: [date.day]}]
  const weekdays = words.flatMap((word) => weekdaysOf(word) ?? [])
  const ordinals = words.flatMap((word) => ordinalOf(word) ?? [])
  const unknown = words.filter(
    (word) => !weekdaysOf(word) && !ordinalOf(word) && !(word === 'day' && ordinals.length > 0),
  )
  if (unknown.length > 0) throw new InputError(`"${unknown.join(' ')}" was not understood in that schedule.`, EXAMPLES)

  const fits = (expected: Frequency): boolean => frequency === undefined || frequency === expected
  if (ordinals.length === 0 && fits('WEEKLY')) return [{weekdays: ascending(weekdays)}]
  if (weekdays.length === 0 && fits('MONTHLY')) {
    // "Every 2nd day" may mean every other day, and "every second" is no date.
    const inFigures = words.every((word) => /^\d/.test(word))
    if (frequency || inFigures || (words.includes('day') && ordinals.includes(-1)))
      return ordinals.map((day) => ({days: [day]}))
  }
  const numbered =
    ordinals.length > 0 && weekdays.length === 1 && weekdaysOf(words.at(-1) ?? '') && ordinals.every((nth) => nth <= 5)
  if (numbered && (frequency === 'MONTHLY' || (!frequency && ordinals.some((nth) => Math.abs(nth) === 1)))) {
    return ordinals.map((nth) => ({weekdays, days: daysOfWeekNumber(nth)}))
  }
  throw new InputError(
    `"${words.join(' ')}" is ambiguous, or more than a phrase can say.`,
    'Try "2nd tuesday of the month", "other tuesday" or "2 days". A month\'s last weekday is --rrule "FREQ=MONTHLY;BYDAY=MO,TU,WE,TH,FR;BYSETPOS=-1;BYHOUR=9".',
  )
}

function weekdaysOf(word: string): number[] | undefined {
  if (/^(weekday|workday)s?$/.test(word)) return range(1, 5)
  if (/^weekends?$/.test(word)) return [0, 6]
  const ends = word.split('-').map((name) => indexOfName(WEEKDAY_NAMES, name.replace(/(?<=day|wed)s$/, '')))
  const [first = -1, last = first] = ends
  if (ends.length > 2 || first < 0 || last < 0) return undefined
  return range(first, first + modulo(last - first, 7)).map((weekday) => weekday % 7)
}

function ordinalOf(word: string): number | undefined {
  if (word === 'last') return -1
  const day = Number(/^(\d{1,2})(st|nd|rd|th)$/.exec(word)?.[1] ?? ORDINALS.indexOf(word) + 1)
  return day >= 1 && day <= 31 ? day : undefined
}
