// Zones read from Intl alone. Nothing here comes from src/, so that it can judge src/.

export const MINUTE = 60_000
export const HOUR = 60 * MINUTE
export const DAY = 24 * HOUR

/** Changes at midnight, of 30 minutes and of two hours, in the southern summer, around Ramadan, and none. */
export const ZONES = [
  ...[
    'America/New_York',
    'America/Los_Angeles',
    'America/St_Johns',
    'America/Santiago',
    'America/Havana',
    'America/Nuuk',
  ],
  ...[
    'Europe/London',
    'Europe/Dublin',
    'Europe/Berlin',
    'Atlantic/Azores',
    'Africa/Cairo',
    'Africa/Casablanca',
    'Asia/Beirut',
    'Asia/Jerusalem',
  ],
  ...['Australia/Lord_Howe', 'Australia/Sydney', 'Pacific/Chatham', 'Antarctica/Troll'],
  ...['UTC', 'Asia/Kathmandu', 'Asia/Tokyo', 'Pacific/Kiritimati', 'Pacific/Pago_Pago'],
]

const known = new Map()

/** What a zone's clocks show at an instant, as the instant at which UTC's show the same. */
export function shown(zone, instant) {
  if (!known.has(zone)) {
    const format = new Intl.DateTimeFormat('sv', {timeZone: zone, dateStyle: 'short', timeStyle: 'short'})
    known.set(zone, {format, offsets: new Map()})
  }
  const {format, offsets} = known.get(zone)
  // Clocks change only on the quarter of an hour.
  const quarter = instant - (instant % (15 * MINUTE))
  if (!offsets.has(quarter)) offsets.set(quarter, Date.parse(`${format.format(quarter)}Z`) - quarter)
  return instant + offsets.get(quarter)
}

const changes = new Map()

/** The instants at which a zone changes its clocks in a year. */
export function changesIn(zone, year) {
  const differs = (instant, step) => shown(zone, instant) - shown(zone, instant - step) !== step
  const key = `${zone} ${year}`
  if (!changes.has(key)) {
    const weeks = Array.from({length: 52}, (_, week) => Date.UTC(year, 0, 8 + week * 7))
    const narrow = (ends, length, step) =>
      ends
        .flatMap((end) => Array.from({length: length / step}, (_, n) => end - n * step))
        .filter((end) => differs(end, step))
    const days = narrow(
      weeks.filter((end) => differs(end, 7 * DAY)),
      7 * DAY,
      DAY,
    )
    changes.set(key, narrow(narrow(days, DAY, HOUR), HOUR, 15 * MINUTE))
  }
  return changes.get(key)
}

/** The minutes in `(from, to]`. */
export function minutesOf(from, to) {
  const minutes = []
  for (let minute = from - (from % MINUTE) + MINUTE; minute <= to; minute += MINUTE) minutes.push(minute)
  return minutes
}

export function fieldsOf(wallTime) {
  const date = new Date(wallTime)
  const [month, day] = [date.getUTCMonth() + 1, date.getUTCDate()]
  const isLastWeek = new Date(wallTime + 7 * DAY).getUTCDate() < day
  const isLastDay = new Date(wallTime + DAY).getUTCDate() === 1
  return {
    minute: date.getUTCMinutes(),
    hour: date.getUTCHours(),
    day,
    month,
    weekday: date.getUTCDay(),
    isLastDay,
    isLastWeek,
  }
}

export const iso = (instant) => new Date(instant).toISOString()
