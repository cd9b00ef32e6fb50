import {formatDuration} from '../schedule/duration.js'
import {DAY, floorTo, HOUR, MINUTE, SECOND, WEEKDAY_NAMES} from '../schedule/time.js'
import {wallClock} from '../schedule/zone.js'

/** "2027-03-01 08:00", with the seconds only where they matter. */
export function shortTime(iso: string, zone?: string | null): string {
  const {date, time} = wallClock(zone ?? undefined, Date.parse(iso))
  return `${date} ${time.replace(/:00$/, '')}`
}

export function longTime(iso: string, zone?: string | null): string {
  const text = shortTime(iso, zone)
  return `${weekdayOf(text.slice(0, 10))} ${text}`
}

export function weekdayOf(date: string): string {
  return WEEKDAY_NAMES[new Date(date).getUTCDay()]?.slice(0, 3) ?? ''
}

/** "in 3h" or "2d ago". */
export function fromNow(iso: string): string {
  const ahead = Date.parse(iso) - Date.now()
  const unit = [DAY, HOUR, MINUTE].find((each) => Math.abs(ahead) >= 2 * each) ?? SECOND
  const length = formatDuration(floorTo(Math.abs(ahead) + unit / 2, unit))
  return ahead > 0 ? `in ${length}` : `${length} ago`
}

export function comingTimes(times: string[], zone: string | null): string {
  return times.map((iso, index) => `${longTime(iso, zone)}${index === 0 && zone ? ` ${zone}` : ''}`).join('\n')
}
