import {SchedError} from '../base/errors.js'
import type {Driver, NativeBackend} from './backend.js'
import {cron} from './cron/driver.js'
import {launchd} from './launchd/driver.js'
import {systemd} from './systemd/driver.js'
import {taskScheduler} from './task-scheduler/driver.js'

export const DRIVERS: Record<NativeBackend, Driver> = {systemd, launchd, 'task-scheduler': taskScheduler, cron}

const WAYS_OUT =
  'Start one (log in to a session with systemd, or start cron), or add --backend external and have any outside clock run `sched tick` each minute.'

/** The schedulers that this system could have, the best first. */
export function candidateBackends(): NativeBackend[] {
  if (process.platform === 'win32') return ['task-scheduler']
  return process.platform === 'darwin' ? ['launchd'] : ['systemd', 'cron']
}

/** The first of the candidates that answers. */
export async function findBackend(candidates = candidateBackends()): Promise<NativeBackend> {
  const problems: string[] = []
  for (const backend of candidates) {
    const problem = await DRIVERS[backend].probe()
    if (!problem) return backend
    problems.push(`${backend}: ${problem.replace(/\s+/g, ' ').replace(/\.$/, '')}`)
  }
  throw new SchedError(`No scheduler answers, so nothing would fire the task. ${problems.join('; ')}.`, WAYS_OUT)
}
