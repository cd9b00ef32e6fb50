import {ascending, range} from '../base/collections.js'
import {InputError} from '../base/errors.js'
import {daysOfWeekNumber, type Pattern} from './pattern.js'
import type {Recurrence} from './schedule.js'
import {indexOfName, MONTH_NAMES, WEEKDAY_NAMES} from './time.js'

interface Field {
  name: string
  min: number
  max: number
  names?: string[]
}

type Days = Pick<Pattern, 'days' | 'weekdays'>

const MINUTES: Field = {name: 'minute', min: 0, max: 59}
const HOURS: Field = {name: 'hour', min: 0, max: 23}
const DAYS: Field = {name: 'day of the month', min: 1, max: 31}
const MONTHS: Field = {name: 'month', min: 1, max: 12, names: MONTH_NAMES}
const WEEKDAYS: Field = {name: 'weekday', min: 0, max: 7, names: WEEKDAY_NAMES}

const NICKNAMES: Record<string, string> = {
  '@yearly': '0 0 1 1 *',
  '@annually': '0 0 1 1 *',
  '@monthly': '0 0 1 * *',
  '@weekly': '0 0 * * 0',
  '@daily': '0 0 * * *',
  '@midnight': '0 0 * * *',
  '@hourly': '0 * * * *',
}
const EXAMPLE = 'A cron line is "minute hour day month weekday", in quotes: --cron "0 9 * * 1-5".'

/** A cron line, with Vixie's meaning. */
export function parseCron(line: string): Recurrence {
  const [minute = '', hour = '', day = '', month = '', weekday = ''] = cronFields(line)
  const times = {
    minutes: parseList(minute, MINUTES),
    hours: parseList(hour, HOURS),
    months: unlessAll(parseList(month, MONTHS), 12),
  }
  const byDay = parseDays(day)
  const byWeekday = parseWeekdays(weekday)
  // Vixie ORs the two day fields, unless either starts with a star.
  const both = /^[*?]/.test(day) || /^[*?]/.test(weekday)
  const days = both ? byWeekday.map((entry) => intersect(byDay, entry)) : [byDay, ...byWeekday]
  const everyDay = days.some((entry) => !entry.days && !entry.weekdays)
  return {
    kind: 'patterns',
    patterns: everyDay
      ? [times]
      : days.filter((entry) => entry.days?.length !== 0).map((entry) => ({...times, ...entry})),
    followsClock: minute.startsWith('*') || hour.startsWith('*'),
  }
}

/** The five fields, with a nickname spelled out and a word processor's dashes and quotes undone. */
export function cronFields(line: string): string[] {
  const plain = line
    .trim()
    .replace(/^["'“‘](.*)["'”’]$/, '$1')
    .replace(/[‐-―−]/g, '-')
    .toLowerCase()
  if (plain.startsWith('@') && !NICKNAMES[plain]) {
    throw new InputError(`"${line}" does not name a time.`, `Use five fields, or ${Object.keys(NICKNAMES).join(', ')}.`)
  }
  const fields = (NICKNAMES[plain] ?? plain).split(/\s+/).filter(Boolean)
  if (fields.length === 5) return fields
  const sixth = fields.length === 6 ? ' A sixth could be seconds or a year, and neither is supported.' : ''
  throw new InputError(`The cron line "${line}" needs five fields and has ${fields.length}.${sixth}`, EXAMPLE)
}

function parseDays(text: string): Days {
  const days = text.split(',').flatMap((item) => (item === 'l' ? [-1] : parseItem(item, DAYS)))
  return {days: range(1, 31).every((day) => days.includes(day)) ? undefined : ascending(days)}
}

function parseWeekdays(text: string): Days[] {
  const plain: number[] = []
  const numbered: Days[] = []
  for (const item of text.split(',')) {
    const [, name, nth] = /^(\w+?)(?:#(\w+)|l)$/.exec(item) ?? []
    if (name === undefined) {
      plain.push(...parseItem(item, WEEKDAYS).map((weekday) => weekday % 7))
      continue
    }
    const week = nth === undefined || nth === 'l' ? -1 : parseValue(nth, {name: 'week after #', min: 1, max: 5})
    numbered.push({weekdays: [parseValue(name, WEEKDAYS) % 7], days: daysOfWeekNumber(week)})
  }
  return plain.length > 0 ? [{weekdays: unlessAll(ascending(plain), 7)}, ...numbered] : numbered
}

function intersect({days}: Days, other: Days): Days {
  if (!days || !other.days) return {weekdays: other.weekdays, days: days ?? other.days}
  if ([...days, ...other.days].some((day) => day < 0)) {
    throw new InputError(
      '"L" cannot be combined with a step in the other day field.',
      'Make that field a plain "*", as in "0 9 * * 5L".',
    )
  }
  return {weekdays: other.weekdays, days: days.filter((day) => other.days?.includes(day))}
}

function parseList(text: string, field: Field): number[] {
  return ascending(text.split(',').flatMap((item) => parseItem(item, field)))
}

function parseItem(item: string, field: Field): number[] {
  const [, span, from, to, step] = /^([*?]|(\w+)(?:-(\w+))?)(?:\/(\d+))?$/.exec(item) ?? []
  if (span === undefined) throw new InputError(`"${item}" is not a cron ${field.name}.`, EXAMPLE)
  const stride = Number(step ?? 1)
  if (stride === 0) throw new InputError(`The step in "${item}" is zero.`, 'Use a step of 1 or more, as in "*/5".')
  if (stride > (field.names?.length ?? field.max - field.min + 1)) {
    const message = `The step in "${item}" is longer than the ${field.name} field, so cron would not repeat at that pace.`
    throw new InputError(message, 'For such an interval use --every, as in --every 90m.')
  }
  if (from === undefined) return range(field.min, field.max, stride)
  const first = parseValue(from, field)
  const last = to === undefined ? (step ? field.max : first) : parseValue(to, field)
  if (field === WEEKDAYS && last === 0 && first > 0) return range(first, 7, stride)
  if (last >= first) return range(first, last, stride)
  throw new InputError(
    `The range "${item}" runs backwards.`,
    `Write it as "${first}-${field.max},${field.min}-${last}".`,
  )
}

function parseValue(text: string, {name, min, max, names = []}: Field): number {
  const value = /^\d+$/.test(text) ? Number(text) : indexOfName(names, text) + min
  if (value >= min && value <= max) return value
  throw new InputError(`"${text}" is no ${name}: cron expects ${min} to ${max}.`, EXAMPLE)
}

function unlessAll(values: number[], all: number): number[] | undefined {
  return values.length === all ? undefined : values
}
