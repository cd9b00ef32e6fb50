import {ascending, groupBy, sameData} from '../../base/collections.js'
import {transitionsOf, yearlyPatterns} from '../../schedule/clock-changes.js'
import {localCoverOf, loosen} from '../../schedule/local-cover.js'
import {daysOfWeekNumber, type Pattern, timesOfDay} from '../../schedule/pattern.js'
import {DAY, dayOf, greatestCommonDivisor, HOUR, MINUTE, modulo} from '../../schedule/time.js'
import type {JobSpec} from '../backend.js'

/** The days of a trigger. With `weeks`, the weekdays count within the month; -1 is the last. */
export interface Days extends Pick<Pattern, 'days' | 'weekdays' | 'months'> {
  weeks?: number[]
}

/** Times of day from `first` to `last`, both included, `step` apart. */
interface Progression {
  first: number
  last: number
  step: number
}

export type Trigger = Days & Progression

interface DayGroup {
  days: Days
  times: number[]
}

const WEEKS = [1, 2, 3, 4, -1]
// So few times get a trigger each, which no change of the clocks can shift.
const FEW_TIMES = 6
const LONGEST_SHIFT = 2 * HOUR
// No zone changes its clocks then.
const NOON = 12 * HOUR

/** At most `limit` calendar triggers: exact if that many can be, else the closest cover that fits. */
export function calendarTriggers(spec: JobSpec, limit: number): {triggers: Trigger[]; exact: boolean} {
  const cover = localCoverOf(spec.schedule, spec.machineZone, spec.since)
  const groups = groupByDays(cover.patterns)
  const extras = groupByDays(cover.clockChanges)
  const everyTime = ascending([...groups, ...extras].flatMap(({times}) => times))
  const build = (from: DayGroup[], split: (times: number[]) => Progression[]): Trigger[] =>
    from.flatMap(({days, times}) => split(times).map((progression) => ({...days, ...progression})))
  const complete = (own: Trigger[]): Trigger[] => {
    const triggers = [...own, ...build(extras, progressions)]
    return [...triggers, ...forClockChangeDays(triggers, everyTime, spec)]
  }

  const apart = (times: number[]): Progression[] =>
    times.length <= FEW_TIMES ? times.map((time) => spanning([time])) : progressions(times)
  for (const split of [apart, progressions]) {
    const triggers = complete(build(groups, split))
    if (triggers.length <= limit)
      return {triggers, exact: cover.exact && cover.patterns.every((pattern) => daysOf(pattern).exact)}
  }
  const triggers = complete(build(groups, (times) => [spanning(times)]))
  return {
    triggers: triggers.length <= limit ? triggers : [roundTheClock(everyTime, 30 * MINUTE, NOON, 1)],
    exact: false,
  }
}

function groupByDays(patterns: Pattern[]): DayGroup[] {
  const all = patterns.flatMap((pattern) => daysOf(pattern).choices.map((days) => ({days, times: timesOfDay(pattern)})))
  return [...groupBy(all, ({days}) => JSON.stringify(days)).values()].map((alike) => ({
    days: alike[0]?.days ?? {},
    times: ascending(alike.flatMap(({times}) => times)),
  }))
}

function daysOf(pattern: Pattern): {choices: Days[]; exact: boolean} {
  const {days, weekdays, months} = pattern
  if (weekdays && (days || months)) {
    const weeks = WEEKS.filter((week) => !days || daysOfWeekNumber(week).every((day) => days.includes(day)))
    if (!days || sameData(ascending(weeks.flatMap(daysOfWeekNumber)), days))
      return {choices: [{weekdays, months, weeks}], exact: true}
  } else if (!days?.some((day) => day < -1)) return {choices: [{days, weekdays, months}], exact: true}
  const {patterns, exact} = loosen(pattern)
  return {choices: patterns.map((loose) => ({days: loose.days, weekdays: loose.weekdays, months: loose.months})), exact}
}

/** Splits times into few progressions: in order, or apart for each minute of the hour. */
function progressions(times: number[]): Progression[] {
  const inOrder = runsOf(times)
  const byMinute = [...groupBy(times, (time) => time % HOUR).values()].flatMap(runsOf)
  return inOrder.length <= byMinute.length ? inOrder : byMinute
}

function runsOf(times: number[]): Progression[] {
  const runs: Progression[] = []
  for (const time of times) {
    const run = runs.at(-1)
    if (run && (run.step === 0 || time - run.last === run.step)) Object.assign(run, {step: time - run.last, last: time})
    else runs.push(spanning([time]))
  }
  return runs
}

function spanning(times: number[]): Progression {
  const [first = 0] = times
  return {
    first,
    last: times.at(-1) ?? first,
    step: times.reduce((step, time) => greatestCommonDivisor(step, time - first), 0),
  }
}

/** Hits these times for some days from `start` on, even if the clocks move by `shift` meanwhile. */
function roundTheClock(times: number[], shift: number, start: number, days: number): Progression {
  const span = spanning(times)
  const step = [span.step, shift, HOUR].reduce(greatestCommonDivisor)
  const first = start + (span.first % step)
  return {first, last: first + days * DAY + LONGEST_SHIFT, step}
}

/**
 * A repetition counts elapsed time, so a change of the clocks moves the rest of that day's wake-ups, and a
 * trigger that starts in a skipped or repeated hour may not start. These start before the change.
 */
function forClockChangeDays(triggers: Trigger[], times: number[], spec: JobSpec): Trigger[] {
  const changes = transitionsOf(spec.machineZone, spec.since)
    .map(({at, before, after}) => ({from: at + Math.min(before, after), length: Math.abs(after - before)}))
    .filter(({from, length}) =>
      triggers.some(
        ({first, last, step}) => step > 0 && modulo(from + length - 1 - first, DAY) < last - first + length,
      ),
    )
  if (changes.length === 0) return []
  const shift = changes.map(({length}) => length).reduce(greatestCommonDivisor)
  const days = changes.some(({from, length}) => dayOf(from + length) > dayOf(from - HOUR)) ? 2 : 1
  const progression = roundTheClock(times, shift, 0, days)
  const eves = yearlyPatterns(
    changes.map(({from}) => from - HOUR),
    'UTC',
  )
  return groupByDays(eves).map((eve) => ({...eve.days, ...progression}))
}
