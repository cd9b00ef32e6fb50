import fs from 'node:fs'
import {isDiskFull} from '../base/errors.js'
import {removeFile, writeAtomic} from '../base/files.js'
import {paths} from './paths.js'

// A file that holds some disk space back, so that a full disk can still be recorded as the reason.

const RESERVE_BYTES = 256 * 1024

/** Throws when the disk has no room for it, and so none for a result. */
export function ensureReserve(folder: string): void {
  if (!fs.existsSync(paths.reserve(folder))) writeAtomic(paths.reserve(folder), Buffer.alloc(RESERVE_BYTES, 1))
}

/** On a full disk, gives the reserve up and tries once more. */
export async function withReserve<T>(folder: string, action: () => T | Promise<T>): Promise<T> {
  try {
    return await action()
  } catch (error) {
    if (!isDiskFull(error)) throw error
    removeFile(paths.reserve(folder))
    return action()
  }
}
