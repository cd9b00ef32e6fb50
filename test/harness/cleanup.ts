import fs from 'node:fs'
import {sleep} from './wait.js'

const pending = []

/** Runs when the current test ends, the latest first. */
export function afterTest(action) {
  pending.push(action)
}

export async function cleanUp() {
  while (pending.length > 0) await pending.pop()()
}

/**
 * Removes a folder that a process on its way out may still write to.
 * Node's own `maxRetries` does not list a folder again, so it never gets past a late file.
 */
export async function removeFolder(folder, triesLeft = 40) {
  try {
    fs.rmSync(folder, {recursive: true, force: true})
  } catch (error) {
    if (triesLeft === 0) throw error
    await sleep(250)
    await removeFolder(folder, triesLeft - 1)
  }
}
