import {homedir} from 'node:os'
import path from 'node:path'
import {listFolder} from '../../base/files.js'
import {readJsonLinesBackwards} from '../../base/json-lines.js'
import type {Task} from '../../task/schema.js'

/** How the sandbox's refusal reads on Linux and on macOS. */
export const SANDBOX_ERROR = /^.*(Read-only file system|Operation not permitted).*/im

/** A command that the sandbox stops at once is missing from Codex's events. Only its session file has it. */
export function refusalInSession({env, host}: Task, session: string): string | undefined {
  const home = env?.CODEX_HOME ?? host?.env.CODEX_HOME ?? path.join(homedir(), '.codex')
  const file = findSession(path.join(home, 'sessions'), session, 3)
  for (const {payload} of file ? readJsonLinesBackwards<{payload?: {type?: string; output?: unknown}}>(file) : []) {
    const output = payload?.type?.endsWith('_call_output') ? String(payload.output) : ''
    const refusal = /^(Process exited with code|Exit code:) [1-9]/m.test(output) && SANDBOX_ERROR.exec(output)?.[0]
    if (refusal) return refusal
  }
  return undefined
}

/** Sessions lie in folders by year, month and day, and this one is among the latest. */
function findSession(folder: string, session: string, depth: number): string | undefined {
  const names = listFolder(folder)
  if (depth === 0)
    return names.filter((name) => name.endsWith(`${session}.jsonl`)).map((name) => path.join(folder, name))[0]
  const latest = names.filter((name) => /^\d+$/.test(name)).slice(-2)
  return latest.map((name) => findSession(path.join(folder, name), session, depth - 1)).find(Boolean)
}
