import {sum} from '../base/collections.js'
import type {RunRecord} from '../store/runs.js'
import type {Attempt} from './run.js'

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
