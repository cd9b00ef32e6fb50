import fs from 'node:fs'
import {errorCode} from './errors.js'
import {shortHash} from './hash.js'
import {powerShellCommand} from './programs.js'

/** A process id, and enough beside it to tell that process from a later one with the same id. */
export interface ProcessIdentity {
  pid: number
  /** Linux: the start time in ticks. Elsewhere: a wall-clock time at which the process already existed. */
  birth: number
  /** Linux: the boot and the PID namespace, outside which the id means nothing. */
  realm: string
}

interface LinuxProcess {
  parent: number
  group: number
  birth: number
}

const CLOCK_TOLERANCE = 2000
let ownRealm: string | undefined

export function identify(pid: number): ProcessIdentity {
  const birth = process.platform === 'linux' ? (readLinuxProcess(pid)?.birth ?? 0) : Date.now()
  return {pid, birth, realm: currentRealm()}
}

export function isAlive({pid, birth, realm}: ProcessIdentity): boolean {
  if (realm !== currentRealm()) return false
  if (process.platform === 'linux') return readLinuxProcess(pid)?.birth === birth
  return exists(pid) && earliestStart(pid) <= birth + CLOCK_TOLERANCE
}

/** True for a process in another container of this boot: it may be alive, though we cannot see it. */
export function isOutOfSight({realm}: ProcessIdentity): boolean {
  return realm !== currentRealm() && realm.split('-')[0] === currentRealm().split('-')[0]
}

/** Nothing for a process that has ended, even if its parent has not yet collected it. */
export function readLinuxProcess(pid: number): LinuxProcess | undefined {
  try {
    const stat = fs.readFileSync(`/proc/${pid}/stat`, 'utf8')
    const fields = stat.slice(stat.lastIndexOf(')') + 2).split(' ')
    if (fields[0] === 'Z') return undefined
    return {parent: Number(fields[1]), group: Number(fields[2]), birth: Number(fields[19])}
  } catch {
    return undefined
  }
}

/** What a system tool prints, or nothing where it fails. */
export function askSystem(command: string, args: string[]): string {
  // Loaded on demand: an idle wake-up never gets here.
  const {spawnSync} = require('node:child_process') as typeof import('node:child_process')
  const env = {...process.env, LC_ALL: 'C', TZ: 'UTC'}
  return (
    spawnSync(command, args, {encoding: 'utf8', env, maxBuffer: 1 << 26, timeout: 15_000, windowsHide: true}).stdout ??
    ''
  )
}

export function askPowerShell(script: string): string {
  const {command, args} = powerShellCommand(script)
  return askSystem(command, args)
}

function currentRealm(): string {
  ownRealm ??=
    process.platform === 'linux'
      ? `${shortHash(fs.readFileSync('/proc/sys/kernel/random/boot_id', 'utf8'))}-${shortHash(fs.readlinkSync('/proc/self/ns/pid'))}`
      : process.platform
  return ownRealm
}

function exists(pid: number): boolean {
  try {
    return process.kill(pid, 0)
  } catch (error) {
    return errorCode(error) === 'EPERM'
  }
}

// Asking costs a process, and a lock is polled, so an answer is kept for a moment.
const recentStarts = new Map<number, {start: number; askedAt: number}>()

function earliestStart(pid: number): number {
  const recent = recentStarts.get(pid)
  if (recent && process.uptime() - recent.askedAt < 5) return recent.start
  const {uptime} = require('node:os') as typeof import('node:os')
  const start = Date.parse(askStart(pid)) || Date.now() - uptime() * 1000
  recentStarts.set(pid, {start, askedAt: process.uptime()})
  return start
}

function askStart(pid: number): string {
  if (process.platform !== 'win32') return `${askSystem('/bin/ps', ['-o', 'lstart=', '-p', String(pid)]).trim()} UTC`
  // Get-Process would keep back the start of a service that has been given the id since.
  const found = `Get-CimInstance Win32_Process -Filter 'ProcessId = ${pid}'`
  return askPowerShell(`(${found}).CreationDate.ToUniversalTime().ToString('o')`).trim()
}
