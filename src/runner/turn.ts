import {sleep} from '../base/sleep.js'
import type {Plan} from '../store/plan.js'
import type {RunRecord} from '../store/runs.js'
import {announceBudget, announceFallback, announceRun} from './announce.js'
import {claim} from './claim.js'
import {adoptHostEnvironment} from './environment.js'
import {openLog} from './log.js'
import {perform} from './perform.js'
import {recoverDeadRun} from './recover.js'
import type {Session} from './request.js'
import {settle} from './settle.js'

export interface Turn {
  /** Whether to ask the gate again. */
  again: boolean
  succeeded?: boolean
}

/** Does the one thing that the task needs next. */
export async function takeTurn(plan: Plan, session: Session): Promise<Turn> {
  const {mode, step} = session.request
  adoptHostEnvironment(plan)
  const dead = await recoverDeadRun(plan)
  if (dead) await announceRun(plan, dead)

  const claimed = await claim(plan, session.request)
  switch (claimed.kind) {
    case 'nothing':
      await settle(plan)
      return {again: claimed.waiting}
    case 'busy':
      if (claimed.holder && mode === 'manual') {
        const {task_id, run_id} = claimed.holder
        session.reply({
          error: {
            message: `"${task_id}" is already running, as ${run_id}.`,
            fix: `Wait for it, or end it with \`sched cancel ${task_id}\`.`,
          },
        })
      }
      // Another tick will come for a slot, but nothing comes again for a success that is to be followed.
      if (claimed.holder && mode !== 'wake' && mode !== 'follow') return {again: false}
      await sleep(250, session.signal)
      return {again: true}
    case 'fall_back':
      await announceFallback(plan)
      return {again: true}
    case 'skipped':
      openLog(plan).note(`Skipped: ${claimed.record.reason}`)
      await conclude(plan, session, claimed.record)
      if (claimed.firstOverBudget) await announceBudget(plan, claimed.record)
      return {again: mode !== 'manual' && mode !== 'check'}
    case 'run': {
      const {record, summary} = await perform(plan, claimed, session)
      await conclude(plan, session, record, summary)
      // A tick runs a task once, or one that outlasts its interval would keep the tick from ever ending.
      const again = mode === 'wake' || record.trigger === 'dependency'
      return {again, succeeded: record.outcome === 'success' && !record.review && !step}
    }
  }
}

async function conclude(plan: Plan, session: Session, record: RunRecord, summary?: string): Promise<void> {
  session.reply({record})
  await Promise.all([settle(plan), announceRun(plan, record, summary)])
}
