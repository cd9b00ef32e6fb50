import fs from 'node:fs'
import {setTimeout as sleep} from 'node:timers/promises'

export {sleep}

/** Resolves to the first truthy answer. The limit only keeps a broken test from hanging. */
export async function until(ask, limit = 90_000) {
  for (const deadline = Date.now() + limit; Date.now() < deadline; await sleep(100)) {
    const answer = await ask()
    if (answer) return answer
  }
  throw new Error(`It never came true: ${ask}`)
}

/** A process that has ended is dead, even if nobody has collected it. */
export function isAlive(pid) {
  try {
    return process.platform === 'linux'
      ? !/\) Z /.test(fs.readFileSync(`/proc/${pid}/stat`, 'utf8'))
      : process.kill(pid, 0)
  } catch {
    return false
  }
}
