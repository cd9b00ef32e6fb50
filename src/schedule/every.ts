import {ascending, range} from '../base/collections.js'
import {InputError} from '../base/errors.js'
import {DEFAULT_TIME, readTokens, type Token, tidy, timesAndWords} from './clock-time.js'
import {readDuration} from './duration.js'
import {type Days, EXAMPLES, type Period, readDays, readPeriod} from './every-days.js'
import {patternsAt} from './pattern.js'
import type {Rule} from './rule.js'
import type {Recurrence} from './schedule.js'
import {DAY, dateOf, dayOf, floorTo, HOUR, MINUTE, modulo} from './time.js'
import {toWallTime, type Zone} from './zone.js'

const SYNONYMS: Record<string, string> = {
  minute: '1m',
  hour: '1h',
  hourly: '1h',
  daily: 'day',
  everyday: 'day',
  weekly: 'week',
  monthly: 'month',
  quarter: '3 months',
  quarterly: '3 months',
  yearly: 'year',
  annually: 'year',
  fortnight: '2 weeks',
  fortnightly: '2 weeks',
}
const NUMBERS = 'one two three four five six seven eight nine ten eleven twelve'.split(' ')
const SHORT_INTERVAL = /^[\d.]+ ?(m|mins?|minutes?|h|hrs?|hours?)\b/
const TIME_RANGE = /(\d ?[ap]m|:\d\d|noon)-(\d|noon|midnight)/

/** A phrase such as "weekday at 7:30am" or "90m". Every word must be understood. */
export function parseEvery(phrase: string, anchor: number, zone: Zone): Recurrence {
  // Taking months for minutes would be dear.
  if (/^\s*\d+\s*M\s*$/.test(phrase))
    throw new InputError(`"${phrase}" could be minutes or months.`, 'Write "3m" or "3 months".')
  const plain = inPlainWords(tidy(phrase))
  const start = toWallTime(zone, floorTo(anchor, MINUTE))
  const length = /^\d+ ?(d|days?|w|weeks?)$/.test(plain) ? undefined : readDuration(plain)
  if (length !== undefined) return everyInterval(length, anchor, start)
  if (SHORT_INTERVAL.test(plain) || TIME_RANGE.test(plain)) {
    throw new InputError(
      `"${phrase}" was not understood: minutes and hours repeat round the clock, with no other words.`,
      'For certain days or hours use a cron line, as in --cron "*/15 9-17 * * 1-5".',
    )
  }
  const clauses = splitClauses(readTokens(plain), phrase).map((tokens) => everyClause(tokens, start))
  const [first] = clauses
  if (first && clauses.length === 1) return first
  const patterns = clauses.flatMap((clause) => {
    if (clause.kind === 'patterns') return clause.patterns
    throw unclearTimes(phrase)
  })
  return {kind: 'patterns', patterns, followsClock: false}
}

function inPlainWords(text: string): string {
  return text
    .replace(/^(every|each) /, '')
    .replace(/ ?[‐-―] ?| (-|to|through|thru) /g, '-')
    .replace(/(?<=[a-z])\/(?=[a-z])/g, ',')
    .replace(/\b(business|working|work|week) (?=days?\b)/g, 'week')
    .replace(/^half[ -](an )?hour\b/, '30m')
    .replace(/^other (?=(hour|minute)\b)/, '2 ')
    .replace(/^second$/, '1s')
    .replace(/^[a-z]+/, (word) => {
      if (NUMBERS.includes(word)) return String(NUMBERS.indexOf(word) + 1)
      return Object.hasOwn(SYNONYMS, word) ? String(SYNONYMS[word]) : word
    })
}

/** "Monday at 9am and friday at 5pm" is two clauses, not two days at two times each. */
function splitClauses(tokens: Token[], phrase: string): Token[][] {
  const starts = range(0, tokens.length - 1).filter((index) => typeof tokens[index] !== typeof tokens[index - 1])
  if (starts.length <= 2) return [tokens]
  if (starts.length % 2 === 0)
    return range(0, starts.length - 1, 2).map((index) => tokens.slice(starts[index], starts[index + 2]))
  // In "week at 9am on monday" the time stands within one clause.
  const opening = readPeriod(timesAndWords(tokens.slice(0, starts[1])).words)
  if (starts.length === 3 && opening.frequency && opening.words.length === 0) return [tokens]
  // An unknown word is the likelier cause, and is named first.
  readDays(readPeriod(timesAndWords(tokens).words), 0)
  throw unclearTimes(phrase)
}

function unclearTimes(phrase: string): InputError {
  return new InputError(
    `"${phrase}" is ambiguous: it does not say which days each time is for.`,
    'Try "monday and friday at 9am" or "monday at 9am and friday at 5pm".',
  )
}

function everyClause(tokens: Token[], start: number): Recurrence {
  if (tokens.length === 0) throw new InputError('The schedule is empty.', EXAMPLES)
  const {times, words} = timesAndWords(tokens)
  if (times.some((time) => time % MINUTE !== 0)) throw new InputError('A repeating time takes no seconds.', EXAMPLES)
  // In "9am every day", the opening words come after the time.
  const period = readPeriod(inPlainWords(words.join(' ')).split(' ').filter(Boolean))
  return everyPeriod(period, times.length > 0 ? ascending(times) : [DEFAULT_TIME], start)
}

function everyInterval(length: number, anchor: number, start: number): Recurrence {
  if (length < MINUTE)
    throw new InputError('A task runs at most once a minute.', 'The shortest interval is --every 1m.')
  if (length % MINUTE !== 0) throw new InputError('An interval is a whole number of minutes.', 'Try --every 2m.')
  if (HOUR % length === 0 || (length % HOUR === 0 && DAY % length === 0)) {
    return {kind: 'patterns', patterns: patternsAt(range(0, DAY - 1, length), {}), followsClock: length < DAY}
  }
  if (length % DAY !== 0) return {kind: 'interval', start: floorTo(anchor, MINUTE), every: length}
  return everyPeriod({frequency: 'DAILY', interval: length / DAY, words: []}, [modulo(start, DAY)], start)
}

function everyPeriod(period: Period, times: number[], start: number): Recurrence {
  const days = readDays(period, start)
  if (period.interval === 1) {
    const patterns = days.flatMap(withShortMonths).flatMap((entry) => patternsAt(times, entry))
    return {kind: 'patterns', patterns, followsClock: false}
  }
  // "Every other Tuesday" starts with the coming Tuesday, even when this week's has passed.
  const firstWeekday = dateOf(dayOf(start)).weekday
  const base = {frequency: period.frequency ?? 'DAILY', interval: period.interval, start, firstWeekday, second: 0}
  const rules = days.flatMap((entry) =>
    times.map(
      (time): Rule => ({
        ...base,
        ...toRuleDays(entry),
        hours: [Math.floor(time / HOUR)],
        minutes: [(time % HOUR) / MINUTE],
      }),
    ),
  )
  return {kind: 'rules', rules}
}

/** The 29th, 30th or 31st, which a short month replaces with its last day. */
function lateDay({days, weekdays}: Days): number | undefined {
  return weekdays ? undefined : days?.find((day) => day > 28)
}

function withShortMonths(entry: Days): Days[] {
  const day = lateDay(entry)
  if (!day) return [entry]
  if (day === 31) return [{...entry, days: [-1]}]
  return (entry.months?.includes(2) ?? true) ? [entry, {days: [-1], months: [2]}] : [entry]
}

function toRuleDays(entry: Days): Partial<Rule> {
  const day = lateDay(entry)
  if (day) return {months: entry.months, days: range(28, day), positions: [-1]}
  return {...entry, weekdays: entry.weekdays?.map((weekday) => ({weekday}))}
}
