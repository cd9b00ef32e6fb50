import {commandFor} from '../base/programs.js'
import {excerpt} from '../base/words.js'
import type {Preset} from '../task/choices.js'
import {isReadOnly} from '../task/presets.js'
import {type Assignment, findAgent, type Invocation, type Verdict, withContext} from './agent.js'
import {appendSaid, captureEvents} from './events.js'
import {answered, apiFailure, failedExit, LOGIN_FIXES} from './verdicts.js'

interface CodexEvent {
  type: string
  thread_id?: string
  message?: string
  error?: {message?: string}
  usage?: {input_tokens?: number; cached_input_tokens?: number; output_tokens?: number}
  item?: {type: string; text?: string; command?: string; aggregated_output?: string; status?: string}
}

const SANDBOXES: Record<Preset, string[]> = {
  // A user's rules can let a command out of the sandbox.
  readonly: ['--sandbox', 'read-only', '--ignore-rules'],
  research: ['--sandbox', 'read-only', '--ignore-rules', '-c', 'web_search="live"'],
  'full-edit': ['--sandbox', 'workspace-write', '-c', 'sandbox_workspace_write.network_access=true'],
  bypass: ['--sandbox', 'danger-full-access'],
}

export function invokeCodex(assignment: Assignment): Invocation {
  const {task, searchPath} = assignment
  const preset = task.permissions?.preset ?? 'readonly'
  const args = [
    ...['exec', '--json', '--skip-git-repo-check', '-c', 'approval_policy="never"', ...SANDBOXES[preset]],
    ...(task.model ? ['--model', task.model] : []),
    ...(task.effort ? ['-c', `model_reasoning_effort="${task.effort}"`] : []),
    // A read-only sandbox reads everywhere already.
    ...(isReadOnly(preset) ? [] : (task.add_dirs ?? []).flatMap((folder) => ['--add-dir', folder])),
    '-',
  ]
  return {
    line: commandFor(findAgent('codex', searchPath), args),
    input: withContext(assignment),
    ...reader(assignment, isReadOnly(preset)),
  }
}

function reader(assignment: Assignment, readOnly: boolean): Pick<Invocation, 'read' | 'report'> {
  const seen: {
    said: string
    last: string
    session?: string
    error?: string
    refused?: string
    usage?: CodexEvent['usage']
  } = {said: '', last: ''}

  const events = captureEvents<CodexEvent>(assignment, ({type, thread_id, message, error, usage, item}) => {
    seen.session ??= thread_id
    if (type === 'turn.completed') Object.assign(seen, {usage: usage ?? {}, error: undefined})
    if (type === 'turn.failed' || type === 'error') seen.error = error?.message ?? message
    if (type === 'item.started' && item?.command) assignment.progress(`→ ${excerpt(item.command, 160)}\n`)
    if (type !== 'item.completed' || !item) return
    if (item.type === 'agent_message') {
      seen.last = item.text ?? ''
      seen.said = appendSaid(seen.said, seen.last)
      assignment.progress(`${seen.last}\n`)
    }
    const hitSandbox =
      item.status === 'failed' &&
      (item.type === 'file_change' ||
        /Read-only file system|Operation not permitted/.test(item.aggregated_output ?? ''))
    if (item.status === 'declined' || (readOnly && hitSandbox))
      seen.refused = item.command ? `the command ${excerpt(item.command, 100)}` : 'a file change'
  })

  return {
    read: events.push,
    report(exit, stderr) {
      const {droppedBytes} = events.end()
      const {usage, error} = seen
      const finished = usage !== undefined && exit.code === 0
      const refused = seen.refused ?? (/patch rejected|writing is blocked/.test(stderr) ? 'a file change' : undefined)
      const judge = (): Verdict => {
        if (error)
          return apiFailure(
            error,
            /usage limit|quota/i.test(error) ? 429 : Number(/\b(401|403|429)\b/.exec(error)?.[1]),
            LOGIN_FIXES.codex,
          )
        if (!finished) return failedExit('codex', exit, stderr)
        if (!refused) return answered(seen.last)
        return {
          outcome: 'denied',
          reason: `Codex's sandbox refused ${refused}.`,
          fix: '--permission-preset full-edit lets it write in its folder, and --add-dir in others.',
        }
      }
      const tokens = usage && (usage.input_tokens ?? 0) - (usage.cached_input_tokens ?? 0) + (usage.output_tokens ?? 0)
      return {
        ...judge(),
        answer: finished ? seen.last : seen.said,
        droppedBytes: finished ? 0 : droppedBytes,
        tokens,
        sessionId: seen.session,
      }
    },
  }
}
