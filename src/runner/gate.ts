import {dollars} from '../base/words.js'
import {formatDuration} from '../schedule/duration.js'
import {latestSlot, nextSlot} from '../schedule/slots.js'
import {floorTo, MINUTE, SECOND} from '../schedule/time.js'
import type {RunRecord} from '../store/runs.js'
import {
  activeSince,
  baselineOf,
  dueTime,
  endingOf,
  hasLapsed,
  LATE_LIMIT,
  type Standing,
  snoozeEnd,
  spentThisMonth,
} from './standing.js'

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
  const latest = latestSlot(schedule, baseline, now)
  // Calendar triggers know no seconds, so a slot later in this minute is this wake-up's. It stands in for
  // the missed ones, but not for one that has only just come due.
  const coming = nextSlot(schedule, Math.max(baseline, now)) ?? Number.POSITIVE_INFINITY
  const isImminent = coming < Math.max(now + EARLY, floorTo(now, MINUTE) + MINUTE)
  if (patient && isImminent && (latest === undefined || now - dueTime(situation, latest) >= MINUTE))
    return {action: 'wait', until: coming}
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
  const tooLate = task.missed === 'skip' ? latestTooLate(situation) : undefined
  if (tooLate !== undefined)
    return skip(
      tooLate,
      `The slot was missed by ${formatDuration(latenessOf(situation, tooLate))}, and the task skips missed slots.`,
    )
  if (hasLapsed(situation, latest, now)) return skip(latest, 'The slot was missed, and the task has ended since.')

  const due = dueTime(situation, latest)
  if (due > now && patient) return {action: 'wait', until: due}
  const slot = due > now ? earlier() : latest
  return slot === undefined ? IDLE : {action: 'run', trigger: 'schedule', slot}
}

function latestTooLate(situation: Situation): number | undefined {
  const upTo = (instant: number): number | undefined => latestSlot(situation.schedule, baselineOf(situation), instant)
  const slot = upTo(situation.now - LATE_LIMIT - 1)
  if (slot === undefined) return undefined
  // Jitter may keep that one in time, but never the one before it.
  return [slot, upTo(slot - 1)].find((late) => late !== undefined && latenessOf(situation, late) > LATE_LIMIT)
}

function latenessOf(situation: Situation, slot: number): number {
  return situation.now - readyTime(situation, slot)
}

/** When nothing held a run back any more: its slot, if it has one, a snooze, or the tasks that it comes after. */
export function readyTime(situation: Situation, slot: number | undefined): number {
  const successes = situation.upstream.map(({succeededAt = 0}) => succeededAt)
  return Math.max(slot === undefined ? 0 : dueTime(situation, slot), snoozeEnd(situation.task), ...successes)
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
