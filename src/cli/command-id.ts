import {COMMANDS} from 'sched:commands'

/** The command that a line's first one or two words name, as in `secret:set`. */
export function commandIdIn(words: string[]): string | undefined {
  return [words.slice(0, 2).join(':'), words[0] ?? ''].find((candidate) => Object.hasOwn(COMMANDS, candidate))
}
