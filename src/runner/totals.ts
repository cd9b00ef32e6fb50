import {sum} from '../base/collections.js'
import type {RunRecord} from '../store/runs.js'
import {updateState} from '../store/task-state.js'
import type {Attempt, Run} from './run.js'

export function totalsOf(attempts: Attempt[]): Pick<RunRecord, 'cost_usd' | 'tokens' | 'turns' | 'session_id'> {
  const total = (pick: (attempt: Attempt) => number | undefined): number | null =>
    attempts.some((attempt) => pick(attempt) !== undefined) ? Number(sum(attempts.map(pick)).toFixed(6)) : null
  return {
    cost_usd: total(({cost}) => cost),
    tokens: total(({tokens}) => tokens),
    turns: total(({turns}) => turns),
    session_id: attempts.findLast(({sessionId}) => sessionId)?.sessionId ?? null,
  }
}

/** Saves what has been paid for so far, so that the budget knows of it even if the run is killed. */
export async function noteTotals({plan: {folder, task}, record, attempts}: Run): Promise<void> {
  try {
    await updateState(folder, task.id, ({running}) => {
      if (running) running.record = {...record, ...totalsOf(attempts)}
    })
  } catch {
    // The final record has the totals too, so this is no reason to end the run.
  }
}
