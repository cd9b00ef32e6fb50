import {InputError} from '../base/errors.js'
import {HOUR, MINUTE, SECOND} from './time.js'

/** What a day without a time means. */
export const DEFAULT_TIME = 9 * HOUR

const CLOCK_TIME =
  /(?<![\w:/.+-])(?:(?:12 ?)?(noon|midday|midnight)|(\d{1,2})(?:[:.](\d\d))?\s*([ap])\.?m\.?|(\d{1,2}):(\d\d)(?::(\d\d))?)(?![\w:])/g

/** A word, or a time of day in milliseconds. */
export type Token = string | number

/** The words and times of a lower-case phrase, in order, without the small words that join them. */
export function readTokens(phrase: string): Token[] {
  const rest = phrase.replace(CLOCK_TIME, '\n')
  const bareHour = /\bat +(\d{1,2})(?![\w/.-])/.exec(rest)?.[1]
  if (bareHour) throw new InputError(`"at ${bareHour}" is not a whole time of day.`, 'Write it as 9am, 9pm or 21:00.')
  if (/\bat *$/.test(rest)) throw new InputError('A time is missing after "at".', 'Add one, such as 9am.')
  const times = [...phrase.matchAll(CLOCK_TIME)].map(toTime)
  return rest
    .split('\n')
    .flatMap((between, index): Token[] => [
      ...between.split(/[ ,;&]+/).filter((word) => !['', 'at', 'on', 'the', 'and'].includes(word)),
      ...times.slice(index, index + 1),
    ])
}

export function timesAndWords(tokens: Token[]): {times: number[]; words: string[]} {
  return {
    times: tokens.filter((token) => typeof token === 'number'),
    words: tokens.filter((token) => typeof token === 'string'),
  }
}

/** Lower case, with single spaces: the form that `readTokens` takes. */
export function tidy(phrase: string): string {
  return phrase.toLowerCase().replace(/\s+/g, ' ').trim()
}

function toTime([text, name, hour12, minute12, half, hour24, minute24, second = '0']: RegExpMatchArray): number {
  if (name) return name === 'midnight' ? 0 : 12 * HOUR
  const hour = Number(hour12 ?? hour24)
  const minute = Number(minute12 ?? minute24 ?? 0)
  if (minute > 59 || Number(second) > 59 || (half ? hour < 1 || hour > 12 : hour > 23)) {
    throw new InputError(`"${text}" is not a time of day.`, 'Write it as 7:30am or 19:30.')
  }
  return (half ? (hour % 12) + (half === 'p' ? 12 : 0) : hour) * HOUR + minute * MINUTE + Number(second) * SECOND
}
