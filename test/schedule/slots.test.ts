import fc from 'fast-check'
import {compileSchedule} from '../../src/schedule/compile.js'
import {latestSlot, slotsAfter} from '../../src/schedule/slots.js'
import {check, cronLine, fraction, momentIn, zone} from './arbitraries.js'
import {changesIn, DAY, iso, ZONES} from './clocks.js'
import {cronTimes} from './vixie.js'

function slotsOf(spec, from, to) {
  return [...slotsAfter(compileSchedule({...spec, anchor: iso(from - 2 * DAY), until: iso(to)}), from)]
}

const SAME_AS_CRON = [
  ['30 2 * * *', {every: 'day at 2:30am'}],
  ['0 0 * * *', {every: 'day at midnight'}],
  ['15,45 0-3,23 * * *', {rrule: 'FREQ=DAILY;BYHOUR=0,1,2,3,23;BYMINUTE=15,45'}],
  ['10 0-23 * * *', {rrule: 'FREQ=HOURLY;BYMINUTE=10'}],
  ['*/20 * * * *', {every: '20m'}],
  ['0 */2 * * *', {every: '2h'}],
]

test.each(ZONES)('cron lines, phrases and rules agree with a clock read every minute in %s', (timezone) => {
  for (const day of [Date.UTC(2028, 2, 1), ...changesIn(timezone, 2027)]) {
    const [from, to] = [day - DAY, day + DAY]
    for (const [cron, alike] of SAME_AS_CRON) {
      const slots = cronTimes(cron, timezone, from, to).map(iso)
      for (const spec of [{cron}, alike])
        expect({spec, slots: slotsOf({...spec, timezone}, from, to).map(iso)}).toEqual({spec, slots})
    }
  }
})

const place = zone.chain((timezone) => fc.record({timezone: fc.constant(timezone), moment: momentIn([timezone])}))

test('a random cron line agrees with it too, and so does the latest slot before any instant', () => {
  let withSlots = 0
  const property = fc.property(cronLine, place, fraction, fraction, (cron, {timezone, moment}, lead, share) => {
    const [from, later] = [moment - Math.round(lead * DAY), Math.round(share * 2 * DAY)]
    // "L" beside a step is refused.
    fc.pre(!/\*\/\d+ \S+ \dL$/.test(cron))
    const expected = cronTimes(cron, timezone, from, from + 2 * DAY)
    expect(slotsOf({cron, timezone}, from, from + 2 * DAY).map(iso)).toEqual(expected.map(iso))
    expect(latestSlot(compileSchedule({cron, timezone}), from, from + later)).toBe(
      expected.findLast((slot) => slot <= from + later),
    )
    if (expected.length > 0) withSlots++
  })
  check(property, 200)
  expect(withSlots).toBeGreaterThan(100)
})
