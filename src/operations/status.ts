import {sum, take, unique} from '../base/collections.js'
import {errorText} from '../base/errors.js'
import {awaitedBy, readyTime} from '../runner/gate.js'
import {isDisabled, situationOf} from '../runner/situation.js'
import {baselineOf, endingOf, LATE_LIMIT, spentThisMonth} from '../runner/standing.js'
import {nextSlot} from '../schedule/slots.js'
import {toIso} from '../schedule/time.js'
import {readRegistry} from '../store/registry.js'
import {isFailure, type RunRecord} from '../store/runs.js'
import {isRunning, type TaskState} from '../store/task-state.js'
import type {Task} from '../task/schema.js'
import {scheduleAsRun} from './host.js'
import {isTelling} from './results.js'
import {idsWithHistory, runsOf} from './runs.js'
import {nextRunsOf, stateOf} from './views.js'
import {everyWorkspace, type Workspace} from './workspace.js'

export interface Overview {
  /** Nothing has failed, nothing is overdue, and everything could be read. */
  healthy: boolean
  running: RunRecord[]
  next: Array<{task_id: string; at: string}>
  failed: RunRecord[]
  overdue: Array<{task_id: string; since: string}>
  /** Tasks and results that wait for `sched approve`. */
  awaiting_approval: string[]
  /** This calendar month, in UTC. */
  spend_usd: number
  /** SCHEDULER_DISABLE is set in this shell. */
  disabled: boolean
  errors: string[]
}

const NEXT_SHOWN = 5

export function overview(workspace: Workspace, {all = false} = {}): Overview {
  const status: Overview = {
    healthy: true,
    running: [],
    next: [],
    failed: [],
    overdue: [],
    awaiting_approval: [],
    spend_usd: 0,
    disabled: isDisabled(),
    errors: [],
  }
  for (const {folder} of all ? everyWorkspace(workspace) : [workspace]) {
    try {
      survey(folder, status)
    } catch (error) {
      status.errors.push(errorText(error))
    }
  }
  return {
    ...status,
    healthy: status.failed.length + status.overdue.length + status.errors.length === 0,
    next: status.next.sort((a, b) => Date.parse(a.at) - Date.parse(b.at)).slice(0, NEXT_SHOWN),
    spend_usd: Number(status.spend_usd.toFixed(6)),
  }
}

/** When the first slot fell due that should have a record by now, and has none. */
export function overdueSince(folder: string, task: Task, state: TaskState): number | undefined {
  const situation = situationOf({folder, task, schedule: scheduleAsRun(task)}, state)
  if (task.status !== 'active' || isRunning(folder, task.id) || endingOf(situation) || awaitedBy(situation).length > 0)
    return undefined
  const slot = nextSlot(situation.schedule, baselineOf(situation))
  if (slot === undefined && (situation.schedule.kind !== 'manual' || situation.upstream.length === 0)) return undefined
  const due = readyTime(situation, slot)
  return situation.now - due > LATE_LIMIT ? due : undefined
}

/** The latest run, if it went wrong and that still matters. */
export function standingFailure(folder: string, task: Task, state: TaskState): RunRecord | undefined {
  for (const run of runsOf(folder, task.id, state, task)) {
    if (run.outcome === 'running' || !isTelling(run)) continue
    const matters =
      task.status === 'active' ||
      state.seen_run !== run.run_id ||
      (task.status === 'paused' && task.pause_after_failures && task.status_reason)
    return (isFailure(run) || run.outcome === 'skipped') && matters ? run : undefined
  }
  return undefined
}

function survey(folder: string, status: Overview): void {
  const {tasks, broken} = readRegistry(folder)
  status.errors.push(...broken.values())
  const states = new Map(
    unique([...tasks.keys(), ...idsWithHistory(folder)]).map((id) => [
      id,
      stateOf(folder, id, (damage) => status.errors.push(damage)),
    ]),
  )
  status.spend_usd += sum([...states.values()].map((state) => spentThisMonth(state, Date.now())))
  for (const [id, state] of states) {
    if (state.running && isRunning(folder, id)) status.running.push(...take(runsOf(folder, id, state), 1))
    const task = tasks.get(id)
    if (!task) continue
    const [since, failure] = [overdueSince(folder, task, state), standingFailure(folder, task, state)]
    status.next.push(...nextRunsOf(task, state, 1).map((at) => ({task_id: id, at})))
    if (since) status.overdue.push({task_id: id, since: toIso(since)})
    if (failure) status.failed.push(failure)
    if (task.status === 'pending_approval' || state.pending_reviews?.length) status.awaiting_approval.push(id)
  }
}
