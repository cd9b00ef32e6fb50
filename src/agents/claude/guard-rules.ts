import {escapeRegExp} from '../../base/words.js'

/** What a read-only run may do beyond reading. */
export interface GuardPolicy {
  curl: boolean
  /** The task's own `allowed_tools`. */
  added: string[]
}

// This is an allow list, not a shell parser: a line with anything that it does not name is refused.
const WORD = String.raw`(?:@\{[\w -]*\}|[\w@%+=:,./~^*?\u0080-\uffff-]|'[^']*'|"(?:[^"$\x60\\]|\\[^"$\x60\\\n])*")+`
const TOKEN = new RegExp(String.raw`[ \t]*(?:(2>&1|2> ?/dev/null)(?=[\s;|&]|$)|(&&|\|\||[|;\n])|(${WORD}))[ \t]*`, 'y')

const READERS = ['ls', 'cd', 'pwd', 'cat', 'head', 'tail', 'wc', 'grep', 'cut', 'echo', 'true']
const GIT_READERS = ['log', 'diff', 'show', 'status']
// git takes any unambiguous start of an option.
const GIT_SIDE_EFFECTS = /^--(ou(?!tput-indicator)|ext|textc|show-si|rem(?!otes|ove)|diff-merges|hel)|%G/
const CURL_SWITCH =
  /^(-[sSLfIiGgkv46]+|--(silent|show-error|location|fail|fail-with-body|head|include|get|globoff|compressed|insecure|verbose))$/
const CURL_WITH_VALUE =
  /^(-[sSLfIiGgkv46]*[HAmXdue]|--(header|user-agent|max-time|connect-timeout|retry|request|data|data-raw|data-urlencode|json|user|referer))$/

export function isAllowed(tool: string, input: {command?: unknown}, policy: GuardPolicy): boolean {
  if (policy.added.some((rule) => matches(rule, tool) || (rule.startsWith('mcp__') && tool.startsWith(`${rule}__`))))
    return true
  if (tool !== 'Bash' || typeof input.command !== 'string') return false
  const patterns = policy.added.flatMap((rule) => /^Bash\((.*)\)$/s.exec(rule)?.[1] ?? [])
  if (patterns.includes('*') || patterns.includes(input.command)) return true
  const commands = splitCommands(input.command.trim())
  return (
    commands?.every(
      (words) => onlyReads(words, policy) || patterns.some((pattern) => matches(pattern, words.join(' '))),
    ) ?? false
  )
}

function splitCommands(line: string): string[][] | undefined {
  const commands: string[][] = [[]]
  for (TOKEN.lastIndex = 0; TOKEN.lastIndex < line.length; ) {
    const [token, , separator, word] = TOKEN.exec(line) ?? []
    if (token === undefined) return undefined
    if (separator) commands.push([])
    if (word) commands.at(-1)?.push(word)
  }
  return commands
}

function onlyReads([program = '', ...written]: string[], policy: GuardPolicy): boolean {
  if (READERS.includes(program)) return true
  // Such a pattern could expand to a file that is named like an option.
  const mayBecomeOption = (word: string): boolean =>
    /[*?]/.test(word.replace(/'[^']*'|"[^"]*"/g, '')) && !/^[\w./]/.test(word)
  if (written.some(mayBecomeOption)) return false
  const args = written.map((word) => word.replace(/'([^']*)'|"([^"]*)"/g, '$1$2'))
  return program === 'git' ? gitOnlyReads(args) : program === 'curl' && policy.curl && curlOnlyFetches(args)
}

function gitOnlyReads([first = '', ...rest]: string[]): boolean {
  if (first === '--no-pager') return gitOnlyReads(rest)
  if (first === '-C' && !/[*?]/.test(rest[0] ?? '')) return gitOnlyReads(rest.slice(1))
  return GIT_READERS.includes(first) && !rest.some((argument) => GIT_SIDE_EFFECTS.test(argument))
}

function curlOnlyFetches([first, ...rest]: string[]): boolean {
  if (first === undefined) return true
  const [value = ''] = rest
  const discards = /^(-[sSLf]*o|--output)$/.test(first) && ['-', '/dev/null'].includes(value)
  const prints = /^(-w|--write-out)$/.test(first) && !/^@|%output/.test(value)
  if (discards || prints || CURL_WITH_VALUE.test(first)) return curlOnlyFetches(rest.slice(1))
  return (CURL_SWITCH.test(first) || /^https?:\/\//.test(first)) && curlOnlyFetches(rest)
}

/** Claude's patterns: `*` is anything, and a final ` *` or `:*` is any further arguments. */
function matches(pattern: string, text: string): boolean {
  const stem = pattern.replace(/[ :]\*$/, '')
  return new RegExp(`^${stem.split('*').map(escapeRegExp).join('.*')}${stem === pattern ? '' : '( .*)?'}$`, 's').test(
    text,
  )
}
