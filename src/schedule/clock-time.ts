import {InputError} from '../base/errors.js'
import {HOUR, MINUTE, SECOND} from './time.js'

/** What a day without a time means. */
export const DEFAULT_TIME = 9 * HOUR

const CLOCK_TIME =
  /(?<![\w:/.+-])(?:(noon|midday|midnight)|(\d{1,2})(?:[:.](\d\d))?\s*([ap])\.?m\.?|(\d{1,2}):(\d\d)(?::(\d\d))?)(?![\w:])/g

/** Takes the times of day out of a lower-case phrase, and returns them with its other words. */
export function extractTimes(phrase: string): {times: number[]; words: string[]} {
  const times = [...phrase.matchAll(CLOCK_TIME)].map(toTime)
  const rest = phrase.replace(CLOCK_TIME, ' ')
  const bareHour = /\bat\s+(\d{1,2})(?![\w/.-])/.exec(rest)?.[1]
  if (bareHour)
    throw new InputError(`"at ${bareHour}" does not say which half of the day.`, 'Write it as 9am, 9pm or 21:00.')
  const words = rest.split(/[\s,&]+/).filter(Boolean)
  if (times.length === 0 && words.at(-1) === 'at')
    throw new InputError('A time is missing after "at".', 'Add one, such as 9am.')
  return {times, words: words.filter((word) => !['at', 'on', 'the', 'and'].includes(word))}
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
