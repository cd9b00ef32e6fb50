import {dollars} from '../base/words.js'
import {formatDuration} from '../schedule/duration.js'
import {latestSlot, nextSlot} from '../schedule/slots.js'
import {floorTo, MINUTE, SECOND} from '../schedule/time.js'
import type {RunRecord} from '../store/runs.js'
import {activeSince, baselineOf, dueTime, endingOf, type Standing, snoozeEnd, spentThisMonth} from './standing.js'

export interface Situation extends Standing {
  /** Whether this wake-up may wait for something that is nearly due. A tick may not: another will come. */
  patient: boolean
  /** When each task in `after` last succeeded. */
  upstream: Array<{id: string; succeededAt: number | undefined}>
  /** The kill switch is on. */
  disabled: boolean
}

export interface Occasion {
  trigger: RunRecord['trigger']
  slot?: number
}

export type Decision =
  | {action: 'idle'}
  | {action: 'wait'; until: number}
  | {action: 'fall_back'}
  | ({action: 'run'} & Occasion)
  | ({action: 'skip'; reason: string; overBudget?: boolean} & Occasion)

export const LATE_LIMIT = 5 * MINUTE
export const DISABLED_REASON = 'SCHEDULER_DISABLE is set.'

// A scheduler's clock may be this far ahead of ours.
const EARLY = 2 * SECOND
const IDLE: Decision = {action: 'idle'}

/** The OS wakes; this decides. */
export function decide(situation: Situation): Decision {
  const {task, schedule, state, now, patient} = situation
  if (task.status !== 'active') return IDLE
  if (now < snoozeEnd(task))
    return patient && snoozeEnd(task) - now <= EARLY ? {action: 'wait', until: snoozeEnd(task)} : IDLE

  const fallbackAt = state.open?.fallback_at
  if (fallbackAt !== undefined && fallbackAt <= now && !situation.disabled) return {action: 'fall_back'}
  const owed = endingOf(situation) ? IDLE : schedule.kind === 'manual' ? byDependencies(situation) : bySlots(situation)
  if (owed.action === 'run') return unlessHeldBack(owed, situation)
  if (owed.action !== 'idle' || situation.disabled) return owed
  if (state.remind_at !== undefined && state.remind_at <= now) return {action: 'run', trigger: 'schedule'}
  if (fallbackAt === undefined || !patient) return IDLE
  return {action: 'wait', until: Math.min(fallbackAt, nextSlot(schedule, now) ?? fallbackAt)}
}

/** The tasks in `after` that have not succeeded since this one last ran. */
export function awaitedBy({task, schedule, state, upstream}: Situation): string[] {
  // With no clock, an old success must not start a task the moment it is added or resumed.
  const since = Math.max(state.last_claim ?? 0, schedule.kind === 'manual' ? activeSince(task) : 0)
  return upstream.filter(({succeededAt = 0}) => succeededAt <= since).map(({id}) => id)
}

function byDependencies(situation: Situation): Decision {
  return situation.upstream.length > 0 && awaitedBy(situation).length === 0
    ? {action: 'run', trigger: 'dependency'}
    : IDLE
}

function bySlots(situation: Situation): Decision {
  const {task, schedule, now, patient} = situation
  const baseline = baselineOf(situation)
  // Calendar triggers know no seconds, so a slot later in this minute is this wake-up's.
  const coming = nextSlot(schedule, Math.max(baseline, now))
  if (patient && coming !== undefined && coming < Math.max(now + EARLY, floorTo(now, MINUTE) + MINUTE))
    return {action: 'wait', until: coming}

  const latest = latestSlot(schedule, baseline, now)
  if (latest === undefined) return IDLE
  const earlier = (): number | undefined => latestSlot(schedule, baseline, latest - 1)
  const skip = (slot: number, reason: string): Decision => ({action: 'skip', trigger: 'schedule', slot, reason})

  const awaited = awaitedBy(situation)
  if (awaited.length > 0) {
    const superseded = earlier()
    return superseded === undefined
      ? IDLE
      : skip(superseded, `${awaited.join(' and ')} had not succeeded by the next slot.`)
  }
  const lateness = (slot: number): number =>
    now -
    Math.max(dueTime(situation, slot), snoozeEnd(task), ...situation.upstream.map(({succeededAt = 0}) => succeededAt))
  const tooLate =
    task.missed === 'skip'
      ? [latest, earlier()].find((slot) => slot !== undefined && lateness(slot) > LATE_LIMIT)
      : undefined
  if (tooLate !== undefined)
    return skip(
      tooLate,
      `The slot was missed by ${formatDuration(lateness(tooLate))}, and the task skips missed slots.`,
    )
  if (task.schedule.until && now > Math.max(Date.parse(task.schedule.until), dueTime(situation, latest)) + LATE_LIMIT) {
    return skip(latest, 'The slot was missed, and the task has ended since.')
  }

  const due = dueTime(situation, latest)
  if (due > now && patient) return {action: 'wait', until: due}
  const slot = due > now ? earlier() : latest
  return slot === undefined ? IDLE : {action: 'run', trigger: 'schedule', slot}
}

function unlessHeldBack(run: Decision & Occasion, {task, state, now, disabled}: Situation): Decision {
  const {trigger, slot} = run
  if (disabled) return {action: 'skip', trigger, slot, reason: DISABLED_REASON}
  const [spent, budget = Number.POSITIVE_INFINITY] = [spentThisMonth(state, now), task.monthly_budget_usd]
  if (spent < budget) return run
  return {
    action: 'skip',
    trigger,
    slot,
    overBudget: true,
    reason: `The monthly budget of ${dollars(budget)} is spent (${dollars(spent)}).`,
  }
}
