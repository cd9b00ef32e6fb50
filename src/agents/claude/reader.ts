import {sum, unique} from '../../base/collections.js'
import {quoteForShell} from '../../base/escape.js'
import type {Exit} from '../../base/supervise.js'
import {dollars, excerpt, plural, suggest} from '../../base/words.js'
import type {Assignment, Invocation, Verdict} from '../agent.js'
import {appendSaid, captureEvents} from '../events.js'
import {answered, apiFailure, failedExit, LOGIN_FIXES, limitReached} from '../verdicts.js'

interface Usage {
  input_tokens?: number
  cache_creation_input_tokens?: number
  output_tokens?: number
}

interface Block {
  type: string
  text?: string
  name?: string
  input?: Record<string, unknown>
  is_error?: boolean
  content?: unknown
}

interface Denial {
  tool_name: string
  tool_input?: Record<string, unknown>
}

interface ClaudeEvent extends Partial<Denial> {
  type: string
  subtype?: string
  session_id?: string
  slash_commands?: string[]
  error?: string
  message?: {id?: string; content?: Block[] | string; usage?: Usage}
  event?: {type: string; message?: {id: string; usage?: Usage}; usage?: Usage}
  is_error?: boolean
  result?: string
  errors?: string[]
  api_error_status?: number | null
  total_cost_usd?: number
  num_turns?: number
  usage?: Usage
  permission_denials?: Denial[]
}

interface Transcript {
  said: string
  denials: Denial[]
  /** By message: one message comes as several events. */
  usage: Map<string, Usage>
  session?: string
  error?: string
  result?: ClaudeEvent
}

/** Reads `stream-json`. The exit code alone says little: a denied tool and an unknown skill both exit 0. */
export function claudeReader(assignment: Assignment): Pick<Invocation, 'read' | 'report'> {
  const transcript: Transcript = {said: '', denials: [], usage: new Map()}
  const tokensSoFar = (): number => sum([...transcript.usage.values()].map(countTokens))

  const events = captureEvents<ClaudeEvent>(assignment, (event) => {
    transcript.session ??= event.session_id
    transcript.error = event.error ?? transcript.error
    if (event.type === 'result') transcript.result = event
    if (event.subtype === 'permission_denied' && event.tool_name) transcript.denials.push({tool_name: event.tool_name})
    if (event.slash_commands) checkSkill(assignment, event.slash_commands)
    if (Array.isArray(event.message?.content))
      for (const block of event.message.content) readBlock(event.type, block, transcript, assignment)
    noteUsage(event, transcript.usage)
    const {tokens} = assignment.allowance
    if (tokens !== undefined && tokensSoFar() > tokens)
      assignment.stop(limitReached(`${assignment.task.max_tokens} tokens`, '--max-tokens'))
  })

  return {
    read: events.push,
    report(exit, stderr) {
      const {droppedBytes} = events.end()
      const {result, said, session} = transcript
      const finished = result && !result.is_error
      return {
        ...judge(transcript, assignment, exit, stderr),
        answer: finished ? (result.result ?? '') : said,
        droppedBytes: finished ? 0 : droppedBytes,
        cost: result?.total_cost_usd,
        tokens: Math.max(countTokens(result?.usage ?? {}), tokensSoFar()),
        turns: result?.num_turns,
        sessionId: session,
      }
    },
  }
}

function readBlock(from: string, block: Block, transcript: Transcript, {progress}: Assignment): void {
  if (from === 'assistant' && block.text) {
    transcript.said = appendSaid(transcript.said, block.text)
    progress(`${block.text}\n`)
  }
  if (block.type === 'tool_use') progress(`→ ${block.name} ${excerpt(subjectOf(block.input), 160)}\n`)
  if (!block.is_error) return
  const message = typeof block.content === 'string' ? block.content : JSON.stringify(block.content ?? '')
  progress(`  ${excerpt(message.replace(/<\/?tool_use_error>/g, ''), 200)}\n`)
  // A tool that the preset took away is not among the denials.
  const missing = /No such tool available: ([\w-]+)/.exec(message)?.[1]
  if (missing) transcript.denials.push({tool_name: missing})
}

function checkSkill({step, prompt, stop}: Assignment, known: string[]): void {
  const [name = ''] = prompt.trim().replace(/^\//, '').split(/\s/)
  if (step.type !== 'skill' || known.some((skill) => skill === name || skill.endsWith(`:${name}`))) return
  stop({
    outcome: 'failed',
    reason: `Claude has no skill named "${name}" in that folder.`,
    fix: suggest(name, known) ?? 'Install the skill, or correct its name with `sched edit`.',
  })
}

function noteUsage({message, event}: ClaudeEvent, usage: Map<string, Usage>): void {
  const source = event?.message ?? message
  const id = source?.id ?? [...usage.keys()].at(-1)
  const latest = source?.usage ?? event?.usage
  if (!id || !latest) return
  const known = usage.get(id)
  usage.set(id, {...known, ...latest, output_tokens: Math.max(known?.output_tokens ?? 0, latest.output_tokens ?? 0)})
}

/** Cache reads are left out: they repeat the whole conversation at each turn, for a tenth of the price. */
function countTokens(usage: Usage): number {
  return sum([usage.input_tokens, usage.cache_creation_input_tokens, usage.output_tokens])
}

function judge({result, error, denials}: Transcript, {task}: Assignment, exit: Exit, stderr: string): Verdict {
  if (!result) return failedExit('claude gave no result and', exit, stderr)
  if (result.subtype === 'error_max_turns') return limitReached(plural(task.safety.max_turns, 'turn'), '--max-turns')
  if (result.subtype === 'error_max_budget_usd') return limitReached(dollars(task.max_cost_usd ?? 0), '--max-cost-usd')
  if (result.is_error) {
    const message = result.result ?? result.errors?.join(' ') ?? `Claude stopped: ${result.subtype}`
    const loggedOut = error === 'authentication_failed' || /not logged in|\/login|invalid api key/i.test(message)
    const limited = error === 'rate_limit' || /usage limit|hit your limit/i.test(message)
    return apiFailure(
      message,
      loggedOut ? 401 : limited ? 429 : (result.api_error_status ?? undefined),
      LOGIN_FIXES.claude,
    )
  }
  if (exit.code !== 0) return failedExit('claude', exit, stderr)
  const detailed = result.permission_denials ?? []
  const refused = [
    ...detailed,
    ...denials.filter(({tool_name}) => !detailed.some((other) => other.tool_name === tool_name)),
  ]
  return refused.length > 0 ? denied(refused, task.id) : answered(result.result ?? '')
}

function denied(denials: Denial[], id: string): Verdict {
  const described = denials.map(({tool_name, tool_input}) =>
    tool_input ? `${tool_name} (${excerpt(subjectOf(tool_input), 80)})` : tool_name,
  )
  const rules = unique(denials.map(ruleFor)).slice(0, 10)
  return {
    outcome: 'denied',
    reason: `Claude was refused ${unique(described).slice(0, 10).join(', ')}.`,
    fix: `If it should be allowed: \`sched edit ${id} --allowed-tools ${rules.map((rule) => (/^\w+$/.test(rule) ? rule : quoteForShell(rule))).join(' ')}\`, with any it has already.`,
  }
}

function ruleFor({tool_name, tool_input}: Denial): string {
  const command = String(tool_input?.command ?? '')
  const simple = /^((?:git|npm|gh|docker) [a-z-]+|[\w./-]+)(?: [^|;&<>$`\n]*)?$/.exec(command)?.[1]
  return tool_name === 'Bash' && simple ? `Bash(${simple} *)` : tool_name
}

function subjectOf(input: Record<string, unknown> = {}): string {
  return String(input.command ?? input.file_path ?? input.pattern ?? input.url ?? input.query ?? input.skill ?? '')
}
