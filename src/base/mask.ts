import {escapeRegExp, stripControls} from './words.js'

/** Hides secret values in text. */
export interface Mask {
  text(text: string): string
  /** For text that arrives in chunks: holds back an ending that may be the start of a secret. */
  stream(): {push(chunk: string): string; flush(): string}
}

// Masking a shorter value would shred the output and still give it away by context.
export const SHORTEST_MASKED = 4

const LONGEST_HELD_LINE = 8192

export function createMask(values: string[]): Mask {
  const secrets = values
    .flatMap((value) => [value, JSON.stringify(value).slice(1, -1), ...value.split(/\r?\n/)])
    .filter((value) => value.trim().length >= SHORTEST_MASKED)
    .sort((a, b) => b.length - a.length)
  const pattern = new RegExp(secrets.map(escapeRegExp).join('|') || '(?!)', 'g')

  function text(input: string): string {
    if (secrets.length === 0) return input
    const masked = input.replace(pattern, '***')
    // Colour codes can split a secret, and it is whole again wherever they are dropped.
    const plain = stripControls(masked)
    return plain !== masked && plain.search(pattern) >= 0 ? plain.replace(pattern, '***') : masked
  }

  function safeLength(input: string): number {
    let end = Math.max(0, input.length - (secrets[0]?.length ?? 0))
    const couldGrow = (tail: string): boolean => secrets.some((secret) => secret !== tail && secret.startsWith(tail))
    while (end < input.length && !couldGrow(input.slice(end))) end++
    if (end === input.length) return end
    return (
      [...input.matchAll(pattern)].find(({index, 0: match}) => index < end && index + match.length > end)?.index ?? end
    )
  }

  function stream(): ReturnType<Mask['stream']> {
    let held = ''
    return {
      push(chunk) {
        const input = held + chunk
        const lastLine = input.lastIndexOf('\n') + 1
        const isColoured =
          secrets.length > 0 && input.length - lastLine < LONGEST_HELD_LINE && input.includes('\x1b', lastLine)
        const end = safeLength(isColoured ? input.slice(0, lastLine) : input)
        held = input.slice(end)
        return text(input.slice(0, end))
      },
      flush: () => text(held),
    }
  }

  return {text, stream}
}
