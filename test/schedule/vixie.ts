import {fieldsOf, MINUTE, minutesOf, shown} from './clocks.js'

/** When cron runs a numeric line in `(from, to]`: it looks at the clock every minute, as the daemon does. */
export function cronTimes(line, zone, from, to) {
  const matches = matcherOf(line)
  const followsClock = line.split(' ', 2).some((field) => field.startsWith('*'))
  const start = from - 180 * MINUTE
  let handled = shown(zone, start - (start % MINUTE))
  return minutesOf(start, to).filter((instant) => {
    const wallTime = shown(zone, instant)
    // After a gap these are all the minutes in it, and in a repeated hour there are none.
    const unhandled = minutesOf(handled, wallTime)
    if (wallTime > handled) handled = wallTime
    return instant > from && (followsClock ? matches(wallTime) : unhandled.some(matches))
  })
}

function matcherOf(line) {
  const fields = line.split(' ')
  const [minutes, hours, days, months, weekdays] = fields.map((field, index) => valuesOf(field, [0, 0, 1, 1, 0][index]))
  const needsBoth = fields[2].startsWith('*') || fields[4].startsWith('*')
  return (wallTime) => {
    if (!minutes.has((wallTime / MINUTE) % 60)) return false
    const {hour, day, month, weekday, isLastDay, isLastWeek} = fieldsOf(wallTime)
    const byDay = days.has(day) || (isLastDay && days.has('L'))
    const names = [weekday, weekday || 7, `${weekday}#${Math.ceil(day / 7)}`, isLastWeek && `${weekday}L`]
    const byWeekday = names.some((name) => weekdays.has(name))
    return hours.has(hour) && months.has(month) && (needsBoth ? byDay && byWeekday : byDay || byWeekday)
  }
}

function valuesOf(field, min) {
  const values = new Set()
  for (const item of field.split(',')) {
    if (/[L#]/.test(item)) values.add(item)
    const [span, step = 1] = item.split('/')
    const [first, last = first] = span === '*' ? [min, 59] : span.split('-').map(Number)
    for (let value = first; value <= last; value += Number(step)) values.add(value)
  }
  return values
}
