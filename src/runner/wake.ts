import {SchedError} from '../base/errors.js'
import {sleep} from '../base/sleep.js'
import {SECOND} from '../schedule/time.js'
import {type Plan, readPlan} from '../store/plan.js'
import {isRunning, readState} from '../store/task-state.js'
import {decide} from './gate.js'
import type {Session} from './request.js'
import {situationOf} from './situation.js'
import {settlementOf} from './standing.js'

// Timers stand still while the machine sleeps, and the plan may change, so a long wait looks up now and then.
const LONGEST_NAP = 15 * SECOND

/** Handles one wake-up. Most find nothing owed, and for those nothing beyond this file's imports is loaded. */
export async function wake(folder: string, id: string, session: Session): Promise<void> {
  const {mode} = session.request
  const isAsked = mode === 'manual' || mode === 'check'
  while (!session.signal.aborted) {
    const plan = readPlan(folder, id)
    if (!plan && isAsked) throw new SchedError(`The task "${id}" has no plan.`, 'Run `sched repair`.')
    if (!plan) return
    try {
      if ((await step(plan, session, isAsked)) === 'done') return
    } catch (error) {
      await (await import('./announce.js')).announceBreakdown(plan, error)
      throw error
    }
  }
}

async function step(plan: Plan, session: Session, isAsked: boolean): Promise<'done' | 'again'> {
  const {folder, task} = plan
  const situation = situationOf(plan, readState(folder, task.id), session.request.mode === 'wake')
  const decision = isAsked ? undefined : decide(situation)
  const hasDeadRun = situation.state.running && !isRunning(folder, task.id)
  if (!hasDeadRun && decision?.action === 'wait') {
    await sleep(Math.min(decision.until - situation.now, LONGEST_NAP), session.signal)
    return 'again'
  }
  if (!hasDeadRun && decision?.action === 'idle' && !settlementOf(situation)) return 'done'

  const {takeTurn} = await import('./turn.js')
  const {again, succeeded} = await takeTurn(plan, session)
  if (succeeded) await wakeDependants(plan, session)
  return again ? 'again' : 'done'
}

// In this process, because a scheduler ends whatever a finished job leaves behind.
async function wakeDependants({folder, dependants}: Plan, session: Session): Promise<void> {
  const quietly: Session = {...session, request: {mode: 'tick'}, show: () => {}}
  // One that breaks down has told its own channels, and must not stop the others.
  await Promise.allSettled(dependants.map((id) => wake(folder, id, quietly)))
}
