import type {Plan} from '../store/plan.js'
import {isRunning, readState, type TaskState} from '../store/task-state.js'
import type {Situation} from './gate.js'

/** Gathers what the gate needs to know. */
export function situationOf(
  {folder, task, schedule}: Pick<Plan, 'folder' | 'task' | 'schedule'>,
  state: TaskState,
  patient = false,
): Situation {
  const upstream = (task.after ?? []).map((id) => ({id, succeededAt: readState(folder, id).last_success?.at}))
  return {task, schedule, state, now: Date.now(), patient, upstream, disabled: isDisabled()}
}

/** A run that was claimed, and whose runner is gone. */
export function hasDeadRun(folder: string, {task, state}: Situation): boolean {
  return state.running !== undefined && !isRunning(folder, task.id)
}

export function isDisabled(): boolean {
  return !/^(0|false|no|off|)$/i.test(process.env.SCHEDULER_DISABLE ?? '')
}
