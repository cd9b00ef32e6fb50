import {ascending} from '../base/collections.js'
import {type CalendarDate, dateOf, HOUR, MINUTE} from './time.js'

/** Wall times at which every field matches. A missing field matches everything; lists are ascending. */
export interface Pattern {
  minutes: number[]
  hours: number[]
  /** Days of the month; -1 is its last. */
  days?: number[]
  weekdays?: number[]
  months?: number[]
}

export function matchesDate({days, weekdays, months}: Pattern, date: CalendarDate): boolean {
  return (
    (!months || months.includes(date.month)) &&
    (!weekdays || weekdays.includes(date.weekday)) &&
    (!days || hasPosition(days, date.day, date.monthLength))
  )
}

/** Whether a list that counts from either end (1 is the first, -1 the last) names this position. */
export function hasPosition(positions: number[], position: number, length: number): boolean {
  return positions.includes(position) || positions.includes(position - length - 1)
}

/** Milliseconds after midnight, ascending. */
export function timesOfDay({hours, minutes}: Pattern): number[] {
  const times: number[] = []
  for (const hour of hours) for (const minute of minutes) times.push(hour * HOUR + minute * MINUTE)
  return times
}

export function patternTimesOn(pattern: Pattern, day: number): number[] {
  return matchesDate(pattern, dateOf(day)) ? timesOfDay(pattern) : []
}

/** The fewest patterns that give exactly these times of day, on the given days. */
export function patternsAt(times: number[], days: Omit<Pattern, 'hours' | 'minutes'>): Pattern[] {
  const byMinutes = new Map<string, Pattern>()
  for (const hour of ascending(times.map((time) => Math.floor(time / HOUR)))) {
    const inHour = times.filter((time) => Math.floor(time / HOUR) === hour)
    const minutes = ascending(inHour.map((time) => Math.floor((time % HOUR) / MINUTE)))
    const pattern = byMinutes.get(minutes.join()) ?? {...days, minutes, hours: []}
    pattern.hours.push(hour)
    byMinutes.set(minutes.join(), pattern)
  }
  return [...byMinutes.values()]
}

/** The days of the month on which the nth of a weekday can fall; -1 is the last. */
export function daysOfWeekNumber(nth: number): number[] {
  const first = nth < 0 ? nth * 7 : nth * 7 - 6
  return Array.from({length: 7}, (_, index) => first + index).filter((day) => Math.abs(day) <= 31)
}
