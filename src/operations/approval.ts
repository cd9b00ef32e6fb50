import fs from 'node:fs'
import {sameData} from '../base/collections.js'
import {InputError, SchedError} from '../base/errors.js'
import {noteSuccess} from '../runner/account.js'
import {publishResult} from '../store/artifacts.js'
import {readChanges} from '../store/changes.js'
import {readPlan} from '../store/plan.js'
import {amendRun, type RunRecord} from '../store/runs.js'
import {readState, updateState} from '../store/task-state.js'
import {PAUSED_WITH_ALL} from '../task/choices.js'
import type {Task} from '../task/schema.js'
import {toFields} from '../task/to-fields.js'
import {detailsAfter} from './add.js'
import {changeTasks} from './change/change.js'
import {defineTask} from './change/define.js'
import {summarise, type TaskChange} from './change/summary.js'
import {captureHost} from './host.js'
import {listRuns} from './runs.js'
import {type Tick, tickTask} from './tick.js'
import type {TaskDetails} from './views.js'
import {findTask, requirePerson, requireTask, type Workspace} from './workspace.js'

/** What waits for a person: a task that an agent made or changed, or a result that is held for review. */
export type Pending =
  | {kind: 'task'; workspace: Workspace; task: Task; change: TaskChange}
  | {kind: 'result'; workspace: Workspace; task: Task; run: RunRecord; content: string}

export interface Decided {
  id: string
  decision: 'approved' | 'rejected'
  /** The task as it now is, when it was the task that waited and it still exists. */
  task: TaskDetails | null
  /** The run whose result waited. */
  run: RunRecord | null
  /** The runs of the dependants that an approved result let go. */
  followed: RunRecord[]
  warnings: string[]
}

/** `which` is a task's id or a run's. Of a task's several results, the latest is meant. */
export function findPending(from: Workspace, which: string): Pending {
  requirePerson(from, 'approve or reject')
  const named = /^[0-9a-f]{12}$/.test(which) ? listRuns(from).find(({run_id}) => run_id === which) : undefined
  const {workspace, task} = findTask(from, named?.task_id ?? which)
  if (!named && task.status === 'pending_approval') {
    const before = lastApproved(workspace, task.id)
    return {
      kind: 'task',
      workspace,
      task,
      change: summarise({id: task.id, before, after: {...task, ...statusOnRelease(task, before)}}),
    }
  }
  const runId = named?.run_id ?? readState(workspace.folder, task.id).pending_reviews?.at(-1)
  const run = runId === undefined ? undefined : listRuns(workspace, task.id).find(({run_id}) => run_id === runId)
  if (run?.review !== 'pending')
    throw new InputError(`Nothing of "${which}" waits for approval.`, '`sched status` lists what does.')
  const content = run.result_file && fs.existsSync(run.result_file) ? fs.readFileSync(run.result_file, 'utf8') : ''
  return {kind: 'result', workspace, task, run, content}
}

export function resolvePending(pending: Pending, decision: Decided['decision']): Promise<Decided> {
  return pending.kind === 'task' ? decideTask(pending, decision) : decideResult(pending, decision)
}

async function decideTask({workspace, task: shown}: Pending, decision: Decided['decision']): Promise<Decided> {
  const {id} = shown
  const changed = await changeTasks(
    workspace,
    {action: decision === 'approved' ? 'approve' : 'reject'},
    async (draft) => {
      if (!sameData(requireTask(draft, id), shown))
        throw new SchedError(`"${id}" changed while it was being shown.`, 'Look at it again.')
      const former = lastApproved(workspace, id)
      if (decision === 'rejected') {
        if (former)
          draft.tasks.set(
            id,
            former.status === 'active' && shown.status_reason === PAUSED_WITH_ALL
              ? {...former, ...statusOnRelease(shown, former)}
              : former,
          )
        else draft.tasks.delete(id)
        if (wasEditedByPerson(workspace, id))
          draft.warnings.push("Your own edits since the agent's went with it. `sched undo` brings all of it back.")
        return
      }
      // The PATH and environment are never the agent's to choose: they are the person's, from before or from now.
      const fresh = captureHost({...workspace, project: shown.host?.project ?? workspace.project}, shown.backend)
      const previous: Task = {
        ...shown,
        host: former?.host ?? fresh,
        ...statusOnRelease(shown, former),
      }
      draft.tasks.set(id, await defineTask(draft, toFields(shown), {previous}))
    },
  )
  const task = changed.tasks.has(id) ? detailsAfter(workspace, id, changed) : null
  return {id, decision, task, run: null, followed: [], warnings: changed.warnings}
}

async function decideResult(
  {workspace: {folder}, task, run, content}: Pending & {kind: 'result'},
  decision: Decided['decision'],
): Promise<Decided> {
  const isReleased = await updateState(folder, task.id, (state) => {
    if (!state.pending_reviews?.includes(run.run_id))
      throw new SchedError(`The run ${run.run_id} has been decided meanwhile.`)
    // An older result must not take the place of a newer one.
    const releases = decision === 'approved' && run.started_at > (state.last_success?.started_at ?? '')
    if (releases && task.output_directory && content) publishResult(task.output_directory, task.id, content)
    if (releases) noteSuccess(state, run)
    amendRun(folder, run, {review: decision})
    state.pending_reviews = state.pending_reviews.filter((runId) => runId !== run.run_id)
    state.seen_run = run.run_id
    return releases
  })
  const followed: Tick = {runs: [], errors: []}
  if (isReleased)
    await Promise.all((readPlan(folder, task.id)?.dependants ?? []).map((id) => tickTask(folder, id, followed)))
  return {
    id: task.id,
    decision,
    task: null,
    run: {...run, review: decision},
    followed: followed.runs,
    warnings: followed.errors,
  }
}

/** A pause from before the wait, or from during it, holds. */
function statusOnRelease(waiting: Task, former: Task | null): Pick<Task, 'status' | 'status_reason'> {
  if (former?.status === 'paused') return {status: 'paused', status_reason: former.status_reason}
  return {status: waiting.status_reason ? 'paused' : 'active', status_reason: waiting.status_reason}
}

function wasEditedByPerson({folder}: Workspace, id: string): boolean {
  for (const {tasks, by, action} of readChanges(folder)) {
    const change = tasks.find((task) => task.id === id)
    if (change && change.before?.status !== 'pending_approval') break
    if (change && by === 'person' && ['edit', 'apply', 'import'].includes(action)) return true
  }
  return false
}

/** The task as it was before an agent's changes, if it was there at all. */
function lastApproved({folder}: Workspace, id: string): Task | null {
  for (const {tasks, undoes, by} of readChanges(folder)) {
    // An approval that was undone is none.
    if (undoes && by === 'person') continue
    const before = tasks.find((task) => task.id === id)?.before
    if (before !== undefined && before?.status !== 'pending_approval') return before
  }
  return null
}
