import {sameData} from '../../base/collections.js'
import {SchedError} from '../../base/errors.js'
import {PAUSED_WITH_ALL} from '../../task/choices.js'
import {dependantsOf} from '../../task/dependencies.js'
import type {Task} from '../../task/schema.js'
import {toFields} from '../../task/to-fields.js'
import {requirePerson} from '../workspace.js'
import type {Draft} from './draft.js'

const MAX_PENDING = 20

/** What an agent's change comes to: anything that alters what runs, when, or with what rights waits for a person. */
export function holdForApproval(draft: Draft, before: Task | undefined, after: Task): Task {
  if (before?.status_reason === PAUSED_WITH_ALL && after.status === 'active')
    requirePerson(draft.workspace, 'lift `sched pause --all`')
  if (!needsApproval(draft, before, after)) return after
  const others = [...draft.tasks.values()].filter(({id, status}) => status === 'pending_approval' && id !== after.id)
  if (others.length >= MAX_PENDING) {
    throw new SchedError(
      `${MAX_PENDING} tasks already wait for approval.`,
      'A person must `sched approve` or `sched reject` some of them first.',
    )
  }
  return {...after, status: 'pending_approval', status_reason: reasonToStayPaused(before, after)}
}

/** While a task waits, a reason says that it is to be paused once approved. */
function reasonToStayPaused(before: Task | undefined, after: Task): string | undefined {
  if (after.status === 'paused') return after.status_reason ?? 'it is not enabled'
  return before?.status === 'pending_approval' ? before.status_reason : undefined
}

function needsApproval({tasks}: Draft, before: Task | undefined, after: Task): boolean {
  if (onlyNotifies(after) && (!before || onlyNotifies(before)) && dependantsOf(after.id, tasks).length === 0)
    return false
  if (!before || before.status === 'pending_approval') return true
  if (before.status === 'completed' && after.status !== 'completed') return true
  return !sameData(substanceOf(before), substanceOf(after))
}

// Its environment reaches the notifier, and its condition a shell.
function onlyNotifies(task: Task): boolean {
  return task.type === 'reminder' && !(task.if ?? task.env ?? task.env_file ?? task.secrets)
}

function substanceOf(task: Task): object {
  const {name: _name, description: _description, tags: _tags, priority: _priority, ...rest} = toFields(task)
  return {...rest, anchor: task.schedule.anchor, environment: task.host?.env}
}
