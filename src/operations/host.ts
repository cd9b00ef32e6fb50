import fs from 'node:fs'
import {userInfo} from 'node:os'
import {unique} from '../base/collections.js'
import {readIfPresent, realPath} from '../base/files.js'
import {findProgram, isWindows} from '../base/programs.js'
import type {Schedule} from '../schedule/schedule.js'
import {knownZone, type Zone} from '../schedule/zone.js'
import {scheduleOf} from '../task/build-schedule.js'
import {type BackendName, looksSecret, SESSION_VARIABLES} from '../task/choices.js'
import type {Host, Task} from '../task/schema.js'
import type {Workspace} from './workspace.js'

/** Settings of the user's shell that an agent needs to find its tools, its login and its API. */
const CARRIED =
  /^(PATH|USER|LANG|LC_ALL|XDG_(CONFIG|DATA|STATE|CACHE)_HOME|CLAUDE_CONFIG_DIR|CODEX_HOME|(ANTHROPIC|OPENAI)_BASE_URL|(HTTPS?|NO)_PROXY|NODE_EXTRA_CA_CERTS|SSL_CERT_FILE|CLAUDE_CODE_(USE|DISABLE)_\w+|AWS_(REGION|PROFILE)|CLOUD_ML_REGION|ANTHROPIC_VERTEX_PROJECT_ID)$/i
const URL_WITH_LOGIN = /^(\w+:\/\/)?[^/]*@/
const USUAL_NODES = ['/opt/homebrew/bin/node', '/usr/local/bin/node', '/usr/bin/node']

export function captureHost({folder, project}: Workspace, backend: BackendName | undefined): Host {
  const env: Host['env'] = {}
  for (const [name, value] of Object.entries(process.env)) {
    const isCarried = CARRIED.test(name) || SESSION_VARIABLES.includes(name)
    if (!value || !isCarried || looksSecret(name) || (/(URL|PROXY)$/i.test(name) && URL_WITH_LOGIN.test(value)))
      continue
    env[isWindows ? name.toUpperCase() : name] = value
  }
  // Without it, a login kept in the macOS keychain reads as logged out.
  if (process.platform === 'darwin') env.USER ??= userInfo().username
  // An outside clock brings its own zone; a native one never sees the shell's.
  const shellZone = process.env.TZ && knownZone(process.env.TZ.replace(/^:/, ''))
  if (shellZone && backend !== 'external' && shellZone !== schedulerZone()) env.TZ = shellZone
  return {state_directory: folder, project, node: nodeCandidates(), env}
}

/** The zone that the OS's scheduler goes by, which is this process's unless TZ overrides it. */
export function schedulerZone(): Zone {
  if (!process.env.TZ || isWindows) return undefined
  const linked = /zoneinfo[^/]*\/(?:posix\/)?(.+)$/.exec(realPath('/etc/localtime'))?.[1]
  return knownZone(linked ?? readIfPresent('/etc/timezone')?.toString().trim() ?? '') ?? 'UTC'
}

/** A task's schedule as its own runs see it, whatever TZ this shell has. */
export function scheduleAsRun(task: Task): Schedule {
  const schedule = scheduleOf(task)
  return schedule.zone || !process.env.TZ || task.backend === 'external'
    ? schedule
    : {...schedule, zone: schedulerZone()}
}

// Under a version manager, `process.execPath` dies at the next upgrade; the link on the PATH lives on.
function nodeCandidates(): string[] {
  const link = findProgram('node', process.env.PATH)
  const leadsHere = link && realPath(link) === realPath(process.execPath)
  const usual = isWindows ? [] : USUAL_NODES.filter((file) => fs.existsSync(file))
  return unique([...(leadsHere ? [link] : []), process.execPath, ...usual])
}
