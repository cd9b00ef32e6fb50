import {runInNewContext} from 'node:vm'
import {escapeRegExp} from '../base/words.js'
import {HOUR} from '../schedule/time.js'
import {readState} from '../store/task-state.js'
import {scheduleOf} from '../task/build-schedule.js'
import {DEFAULT_PRIORITY} from '../task/choices.js'
import type {Task} from '../task/schema.js'
import {detailsAfter} from './add.js'
import {changeTasks} from './change/change.js'
import {requireApproved} from './lifecycle.js'
import {latestTelling} from './results.js'
import type {TaskDetails} from './views.js'
import {requireTask, type Workspace, workspaceOf} from './workspace.js'

/** What a `sched check` is on the occasion of. */
export interface Occasion {
  events: Array<NonNullable<Task['on']>>
  text?: string
}

const REGEX_TIME_LIMIT = 200

/** Closes a reminder, a one-off even before it is due. For any other task, takes its last run off `sched check`. */
export async function acknowledge(from: Workspace, id: string): Promise<TaskDetails> {
  const workspace = workspaceOf(from, id)
  const changed = await changeTasks(workspace, {action: 'ack'}, (draft) => {
    const task = requireTask(draft, id)
    requireApproved(task)
    draft.stateEdits.set(id, (state) => {
      delete state.open
      delete state.remind_at
      state.seen_run = latestTelling(draft.folder, id)?.run_id
    })
    if (task.type !== 'reminder') return
    const isOneOff = scheduleOf(task).kind === 'once'
    const wasSnoozed = readState(draft.folder, id).remind_at !== undefined
    if (isOneOff || wasSnoozed)
      draft.tasks.set(id, {
        ...task,
        snoozed_until: undefined,
        ...(isOneOff && {status: 'completed', status_reason: undefined}),
      })
  })
  return detailsAfter(workspace, id, changed)
}

/** Left open, 3 becomes 2 after 48 hours, and 2 becomes 1 after 24. */
export function priorityOf({priority = DEFAULT_PRIORITY}: Pick<Task, 'priority'>, openFor: number): number {
  if (priority === 3 && openFor >= 48 * HOUR) return priorityOf({priority: 2}, openFor - 48 * HOUR)
  return priority === 2 && openFor >= 24 * HOUR ? 1 : priority
}

/** With both `on` and keywords, a reminder needs both. */
export function isSetOff({on, keywords, match = 'any'}: Task, {events, text}: Occasion): boolean {
  if (on && !events.includes(on)) return false
  if (!keywords) return on !== undefined
  const has = (keyword: string): boolean =>
    text !== undefined && (match === 'regex' ? matchesInTime(keyword, text) : wholeWord(keyword).test(text))
  return match === 'all' ? keywords.every(has) : keywords.some(has)
}

// Scripts without spaces between words have no edges to look for.
function wholeWord(keyword: string): RegExp {
  const letter = String.raw`[\p{Script=Latin}\p{Script=Cyrillic}\p{Script=Greek}\d]`
  return new RegExp(`(?<!${letter})${escapeRegExp(keyword)}(?!${letter})`, 'iu')
}

// A pattern that backtracks for ever would hang every prompt of the agent that hooks this.
function matchesInTime(source: string, text: string): boolean {
  try {
    return runInNewContext('new RegExp(source, "i").test(text)', {source, text}, {timeout: REGEX_TIME_LIMIT})
  } catch {
    return false
  }
}
