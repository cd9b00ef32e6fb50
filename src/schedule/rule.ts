import {range} from '../base/collections.js'
import {hasPosition} from './pattern.js'
import {DAY, dateOf, dayFrom, dayOf, HOUR, MINUTE, modulo, SECOND, startOfWeek, weekOf} from './time.js'

export type Frequency = 'YEARLY' | 'MONTHLY' | 'WEEKLY' | 'DAILY' | 'HOURLY' | 'MINUTELY'

/** An RFC 5545 rule on wall times, with everything that its start implies filled in. */
export interface Rule {
  frequency: Frequency
  interval: number
  /** A wall time. */
  start: number
  firstWeekday: number
  months?: number[]
  weeks?: number[]
  yearDays?: number[]
  days?: number[]
  weekdays?: Array<{weekday: number; nth?: number}>
  hours: number[]
  minutes: number[]
  second: number
  positions?: number[]
}

// A rule that repeats within the day has few different days, and a search may ask for thousands.
const knownDays = new WeakMap<Rule, Map<number, number[]>>()

/** The rule's times on one day, ascending. It looks at that day's period alone, however old the rule is. */
export function ruleTimesOn(rule: Rule, day: number): number[] {
  if (day < dayOf(rule.start) || !matchesDay(rule, day)) return []
  const withinDay = rule.frequency === 'HOURLY' || rule.frequency === 'MINUTELY'
  const times = withinDay ? timesOfShortPeriods(rule, day) : timesOfLongPeriod(rule, day)
  return day > dayOf(rule.start) ? times : times.filter((time) => day * DAY + time >= rule.start)
}

function timesOfShortPeriods(rule: Rule, day: number): number[] {
  const length = rule.frequency === 'HOURLY' ? HOUR : MINUTE
  const first = modulo(Math.floor(rule.start / length) - (day * DAY) / length, rule.interval)
  const known = knownDays.get(rule) ?? new Map<number, number[]>()
  const times = known.get(first) ?? timesFromPeriod(rule, first, length)
  knownDays.set(rule, known.set(first, times))
  return times
}

function timesFromPeriod(rule: Rule, first: number, length: number): number[] {
  return range(first * length, DAY - 1, rule.interval * length)
    .filter((period) => rule.hours.includes(Math.floor(period / HOUR)))
    .flatMap((period) => {
      const inPeriod = length === HOUR ? rule.minutes : rule.minutes.includes((period % HOUR) / MINUTE) ? [0] : []
      const times = inPeriod.map((minute) => period + minute * MINUTE + rule.second * SECOND)
      return times.filter((_, index) => !rule.positions || hasPosition(rule.positions, index + 1, times.length))
    })
}

function timesOfLongPeriod(rule: Rule, day: number): number[] {
  const period = periodOf(rule, day)
  if ((period.index - periodOf(rule, dayOf(rule.start)).index) % rule.interval !== 0) return []
  const times = rule.hours.flatMap((hour) =>
    rule.minutes.map((minute) => hour * HOUR + minute * MINUTE + rule.second * SECOND),
  )
  const {positions} = rule
  if (!positions) return times
  const days = range(period.first, period.last).filter((other) => matchesDay(rule, other))
  const earlier = days.indexOf(day) * times.length
  return times.filter((_, index) => hasPosition(positions, earlier + index + 1, days.length * times.length))
}

function periodOf(rule: Rule, day: number): {index: number; first: number; last: number} {
  const date = dateOf(day)
  if (rule.frequency === 'YEARLY') {
    const year = rule.weeks ? weekOf(day, rule.firstWeekday).year : date.year
    const startOf = (of: number): number =>
      rule.weeks ? startOfWeek(dayFrom(of, 1, 4), rule.firstWeekday) : dayFrom(of, 1, 1)
    return {index: year, first: startOf(year), last: startOf(year + 1) - 1}
  }
  if (rule.frequency === 'MONTHLY') {
    return {index: date.year * 12 + date.month, first: day - date.day + 1, last: day - date.day + date.monthLength}
  }
  if (rule.frequency === 'WEEKLY') {
    const first = startOfWeek(day, rule.firstWeekday)
    return {index: Math.floor(first / 7), first, last: first + 6}
  }
  return {index: day, first: day, last: day}
}

function matchesDay(rule: Rule, day: number): boolean {
  const date = dateOf(day)
  if (rule.months && !rule.months.includes(date.month)) return false
  if (rule.days && !hasPosition(rule.days, date.day, date.monthLength)) return false
  const yearDay = day - dayFrom(date.year, 1, 0)
  const yearLength = dayFrom(date.year + 1, 1, 1) - dayFrom(date.year, 1, 1)
  if (rule.yearDays && !hasPosition(rule.yearDays, yearDay, yearLength)) return false
  if (rule.weeks) {
    const {week, weeksInYear} = weekOf(day, rule.firstWeekday)
    if (!hasPosition(rule.weeks, week, weeksInYear)) return false
  }
  const [position, length] = countsInMonth(rule) ? [date.day, date.monthLength] : [yearDay, yearLength]
  const fromEitherEnd = [undefined, Math.ceil(position / 7), -Math.ceil((length - position + 1) / 7)]
  return rule.weekdays?.some(({weekday, nth}) => weekday === date.weekday && fromEitherEnd.includes(nth)) ?? true
}

/** Whether `2MO` is the second Monday of the month rather than of the year. */
export function countsInMonth(rule: Rule): boolean {
  return rule.frequency === 'MONTHLY' || rule.months !== undefined
}
