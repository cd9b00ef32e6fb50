import {homedir} from 'node:os'
import {withoutUndefined} from '../base/collections.js'
import {type Environment, isWindows} from '../base/programs.js'
import type {Plan} from '../store/plan.js'
import {SESSION_VARIABLES} from '../task/choices.js'

// A run gets the same few variables whether a scheduler or a terminal started it, so a trial predicts the real thing.

const INHERITED = ['HOME', 'USER', 'LOGNAME', 'TMPDIR', 'TZ', ...SESSION_VARIABLES]

export function baseEnvironment({task}: Plan): Environment {
  const captured = task.host?.env ?? {}
  // A login session's addresses change with each login, so the present ones come first.
  return {HOME: homedir(), ...inherited(Object.keys(captured)), ...captured, ...pick(SESSION_VARIABLES)}
}

/** Lets the runner's own tools (git, the keyring, the scheduler) be found as they were from the user's shell. */
export function adoptHostEnvironment(plan: Plan): void {
  const {TZ: _, ...variables} = baseEnvironment(plan)
  Object.assign(process.env, variables)
}

function inherited(replaced: string[]): Environment {
  if (!isWindows) return pick(INHERITED)
  // Windows programs need dozens of variables, and Task Scheduler passes them all. Their names ignore case.
  const isWanted = (name: string): boolean =>
    !/^(CLAUDECODE|CLAUDE_CODE_ENTRYPOINT|ANTHROPIC_API_KEY)$/i.test(name) && !replaced.includes(name.toUpperCase())
  return pick(Object.keys(process.env).filter(isWanted))
}

function pick(names: string[]): Environment {
  return withoutUndefined(Object.fromEntries(names.map((name) => [name, process.env[name]])))
}
