import {range, unique} from '../base/collections.js'
import {yearlyPatterns} from '../schedule/clock-changes.js'
import {type LocalCover, localCoverOf, loosen} from '../schedule/local-cover.js'
import type {Pattern} from '../schedule/pattern.js'
import {floorTo, HOUR, MINUTE} from '../schedule/time.js'
import {transitionBetween} from '../schedule/zone.js'
import {alarmsOf, type JobSpec} from './backend.js'

/** For launchd and cron, which know no year, no second and no zone, nor a date that must also be a weekday. */
export function minutePatterns(spec: JobSpec): Pick<LocalCover, 'patterns' | 'exact'> {
  const cover = localCoverOf(spec.schedule, spec.machineZone, spec.since)
  const loosened = cover.patterns.map(loosen)
  // The gate waits out a one-off's seconds. The next minute is for a job installed within this one.
  const early = spec.schedule.kind === 'once' ? [floorTo(spec.schedule.at, MINUTE)] : []
  const minutes = unique([...early, ...alarmsOf(spec).map((at) => floorTo(at + MINUTE - 1, MINUTE))])
  const alarms = minutes.flatMap((at) => alarmPatterns(at, spec))
  return {
    patterns: [
      ...loosened.flatMap(({patterns}) => patterns),
      ...alarms,
      ...cover.clockChanges.flatMap((pattern) => loosen(pattern).patterns),
    ],
    exact: cover.exact && spec.schedule.kind !== 'once' && loosened.every(({exact}) => exact),
  }
}

function alarmPatterns(at: number, {machineZone}: JobSpec): Pattern[] {
  const {before, after} = transitionBetween(machineZone, at - 2 * HOUR, at + 2 * HOUR)
  // Only a trigger with no fixed hour is sure to fire in the second pass of a repeated one.
  return yearlyPatterns([at], machineZone).map((pattern) => ({
    ...pattern,
    weekdays: undefined,
    hours: after < before ? range(0, 23) : pattern.hours,
  }))
}
