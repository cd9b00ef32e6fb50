import type {Exit} from '../../base/supervise.js'
import {excerpt} from '../../base/words.js'
import type {Assignment, Invocation, Verdict} from '../agent.js'
import {appendSaid, captureEvents} from '../events.js'
import {answered, apiFailure, failedExit, LOGIN_FIXES} from '../verdicts.js'
import {refusalInSession, SANDBOX_ERROR} from './refusals.js'

interface CodexEvent {
  type: string
  thread_id?: string
  message?: string
  error?: {message?: string}
  usage?: {input_tokens?: number; cached_input_tokens?: number; output_tokens?: number}
  item?: {type: string; text?: string; command?: string; aggregated_output?: string; status?: string}
}

interface Transcript {
  said: string
  last: string
  session?: string
  error?: string
  refused?: string
  /** There once the turn has completed. */
  usage?: CodexEvent['usage']
}

export function codexReader(assignment: Assignment, isSandboxed: boolean): Pick<Invocation, 'read' | 'report'> {
  const {task, mask, progress} = assignment
  const seen: Transcript = {said: '', last: ''}

  const events = captureEvents<CodexEvent>(assignment, ({type, thread_id, message, error, usage, item}) => {
    seen.session ??= thread_id
    if (type === 'turn.completed') Object.assign(seen, {usage: usage ?? {}, error: undefined})
    if (type === 'turn.failed' || type === 'error') seen.error = error?.message ?? message
    if (type === 'item.started' && item?.command) progress(`→ ${excerpt(item.command, 160)}\n`)
    if (type !== 'item.completed' || !item) return
    if (item.type === 'agent_message') {
      seen.last = item.text ?? ''
      seen.said = appendSaid(seen.said, seen.last)
      progress(`${seen.last}\n`)
    }
    const hitSandbox = isSandboxed && item.status === 'failed' && SANDBOX_ERROR.test(item.aggregated_output ?? '')
    if (item.status === 'declined' || hitSandbox) seen.refused = item.command ?? 'a file change'
  })

  return {
    read: events.push,
    report(exit, stderr) {
      const {droppedBytes} = events.end()
      const {usage, session} = seen
      const finished = usage !== undefined && exit.code === 0
      if (/patch rejected|writing is blocked/.test(stderr)) seen.refused ??= 'a file change'
      if (finished && isSandboxed && session) seen.refused ??= mask.text(refusalInSession(task, session) ?? '')
      return {
        ...judge(seen, exit, stderr),
        answer: finished ? seen.last : seen.said,
        droppedBytes: finished ? 0 : droppedBytes,
        tokens: usage && (usage.input_tokens ?? 0) - (usage.cached_input_tokens ?? 0) + (usage.output_tokens ?? 0),
        sessionId: session,
      }
    },
  }
}

function judge({error, usage, refused, last}: Transcript, exit: Exit, stderr: string): Verdict {
  if (error) {
    const status = /usage limit|quota/i.test(error) ? 429 : Number(/\b(401|403|429)\b/.exec(error)?.[1])
    return apiFailure(error, status, LOGIN_FIXES.codex)
  }
  if (!usage || exit.code !== 0) return failedExit('codex', exit, stderr)
  if (!refused) return answered(last)
  return {
    outcome: 'denied',
    reason: `Codex's sandbox refused something: ${excerpt(refused, 160)}`,
    fix: '--permission-preset full-edit lets it write in its folder, and --add-dir in others.',
  }
}
