import {InputError} from '../base/errors.js'
import {DAY, dayOf, MINUTE, SECOND} from './time.js'

/** An IANA name, or nothing for the zone this process runs in. */
export type Zone = string | undefined

/** A change of a zone's offset from UTC. Where there is none, `at` is infinite. */
export interface Transition {
  at: number
  before: number
  after: number
}

const formats = new Map<string, Intl.DateTimeFormat>()

/** Milliseconds ahead of UTC. */
export function offsetAt(zone: Zone, instant: number): number {
  if (zone === 'UTC') return 0
  // Starting Intl takes a third as long as starting Node, so it is kept for foreign zones.
  if (zone === undefined) return 0 - new Date(instant).getTimezoneOffset() * MINUTE
  const [, sign, hours = 0, minutes = 0] = /GMT([+-])(\d+):(\d+)/.exec(formatFor(zone).format(instant)) ?? []
  return (sign === '-' ? -1 : 1) * (Number(hours) * 60 + Number(minutes)) * MINUTE
}

export function toWallTime(zone: Zone, instant: number): number {
  return instant + offsetAt(zone, instant)
}

/** A time in a gap gives the end of the gap; a repeated time gives its first pass. */
export function toInstant(zone: Zone, wallTime: number): number {
  const transition = transitionNear(zone, dayOf(wallTime))
  return instantsOf(wallTime, transition)[0] ?? transition.at
}

/** When clocks show this time: never in a gap, twice in a repeated hour, otherwise once. */
export function instantsOf(wallTime: number, {at, before, after}: Transition): number[] {
  const instants: number[] = []
  if (wallTime - before < at) instants.push(wallTime - before)
  if (wallTime - after >= at) instants.push(wallTime - after)
  return instants
}

export function transitionNear(zone: Zone, day: number): Transition {
  return transitionBetween(zone, (day - 1) * DAY, (day + 2) * DAY)
}

export function transitionBetween(zone: Zone, from: number, to: number): Transition {
  const before = offsetAt(zone, from)
  const after = offsetAt(zone, to)
  if (before === after) return {at: Number.POSITIVE_INFINITY, before, after}
  let [low, high] = [Math.floor(from / SECOND), Math.ceil(to / SECOND)]
  while (high - low > 1) {
    const middle = Math.floor((low + high) / 2)
    if (offsetAt(zone, middle * SECOND) === before) low = middle
    else high = middle
  }
  return {at: high * SECOND, before, after}
}

/** `YYYY-MM-DD` and `HH:MM:SS` on a zone's clocks. */
export function wallClock(zone: Zone, instant: number): {date: string; time: string} {
  const text = new Date(toWallTime(zone, instant)).toISOString()
  return {date: text.slice(0, 10), time: text.slice(11, 19)}
}

/** The zone's name as the IANA database spells it. */
export function parseZone(name: string): string {
  const known = knownZone(name)
  if (known) return known
  throw new InputError(`"${name}" is not a time zone.`, 'Give an IANA name, such as Europe/Paris or America/New_York.')
}

export function knownZone(name: string): string | undefined {
  if (/^(Etc\/)?(UTC|GMT)$/i.test(name)) return 'UTC'
  // Intl also takes "EST" and "IST", which mean different things to different people.
  if (!name.includes('/')) return undefined
  try {
    const resolved = formatFor(name).resolvedOptions().timeZone
    if (resolved.toLowerCase() === name.toLowerCase()) return resolved
    // Intl answers with old names (Asia/Calcutta for Asia/Kolkata) that a system may no longer have.
    return /^[A-Z].*\/[A-Z][^/]*[a-z]/.test(name) ? name : resolved
  } catch {
    return undefined
  }
}

function formatFor(zone: string): Intl.DateTimeFormat {
  const format = formats.get(zone) ?? new Intl.DateTimeFormat('en-US', {timeZone: zone, timeZoneName: 'longOffset'})
  formats.set(zone, format)
  return format
}
