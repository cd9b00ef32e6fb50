import fs from 'node:fs'
import path from 'node:path'
import {errorCode, SchedError} from './errors.js'
import {listFolder, makeFolder, removeFile, removeIfEmpty, statIfPresent} from './files.js'
import {randomHex} from './hash.js'
import {identify, isAlive, isOutOfSight, type ProcessIdentity} from './process-identity.js'
import {poll} from './sleep.js'

// A lock is a folder that holds one file, named for its owner. It is taken by renaming such a folder into
// place, which fails while another is there. A dead owner's file is removed by its name, so two processes
// that both find it dead cannot remove a live successor.

export type Release = () => void

const HEARTBEAT = 10_000
const PATIENCE = 180_000

export function tryLock(lock: string): Release | undefined {
  for (const owner of listFolder(lock)) {
    if (isLive(lock, owner)) return undefined
    removeFile(path.join(lock, owner))
  }
  removeIfEmpty(lock)
  const {pid, birth, realm} = identify(process.pid)
  const owner = [pid, birth, realm, randomHex(6)].join('_')
  return moveIntoPlace(lock, owner) ? hold(lock, path.join(lock, owner)) : undefined
}

export async function withLock<T>(lock: string, action: () => T | Promise<T>): Promise<T> {
  const release = await poll(() => tryLock(lock), {timeout: PATIENCE, every: 15 + Math.random() * 30})
  if (!release) {
    const holder = listFolder(lock).map((owner) => parseOwner(owner).pid)
    throw new SchedError(`Process ${holder.join()} has held ${lock} for three minutes.`, 'Let it finish, or end it.')
  }
  try {
    return await action()
  } finally {
    release()
  }
}

export function isLocked(lock: string): boolean {
  return listFolder(lock).some((owner) => isLive(lock, owner))
}

function moveIntoPlace(lock: string, owner: string): boolean {
  const draft = `${lock}.${owner}`
  try {
    makeFolder(draft)
    fs.writeFileSync(path.join(draft, owner), '', {mode: 0o600})
    fs.renameSync(draft, lock)
    return true
  } catch (error) {
    removeFile(path.join(draft, owner))
    removeIfEmpty(draft)
    const lostRace = (error as NodeJS.ErrnoException).syscall === 'rename'
    if (lostRace && ['ENOTEMPTY', 'EEXIST', 'EPERM', 'EACCES'].includes(errorCode(error) ?? '')) return false
    throw error
  }
}

function hold(lock: string, ownerFile: string): Release {
  const heartbeat = setInterval(() => fs.utimes(ownerFile, new Date(), new Date(), () => {}), HEARTBEAT).unref()
  return () => {
    clearInterval(heartbeat)
    removeFile(ownerFile)
    removeIfEmpty(lock)
  }
}

function isLive(lock: string, owner: string): boolean {
  const identity = parseOwner(owner)
  if (!isOutOfSight(identity)) return isAlive(identity)
  return Date.now() - (statIfPresent(path.join(lock, owner))?.mtimeMs ?? 0) < 3 * HEARTBEAT
}

function parseOwner(owner: string): ProcessIdentity {
  const [pid, birth, realm = ''] = owner.split('_')
  return {pid: Number(pid), birth: Number(birth), realm}
}
