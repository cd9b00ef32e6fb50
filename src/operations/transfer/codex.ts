import {isRecord} from '../../base/text-file.js'
import {parseToml} from '../../task/file/syntax.js'
import type {Reading} from './incoming.js'

/** Reads the Codex app's `automation.toml`. */
export async function readAutomation(text: string): Promise<Reading> {
  const {data} = await parseToml(text)
  const {version: _version, created_at: _created, updated_at: _updated, ...automation} = isRecord(data) ? data : {}
  const {
    id,
    name,
    kind = 'cron',
    prompt,
    status,
    rrule,
    model,
    reasoning_effort,
    execution_environment,
    cwds,
    ...others
  } = automation
  const origin = `the automation "${id ?? name}"`
  const skipped = Object.keys(others).map((key) => `${origin}: its ${key} has no counterpart here.`)
  if (kind !== 'cron') skipped.push(`${origin}: it is of the kind "${kind}", and here each run is a fresh session.`)
  skipped.push(
    `${origin}: its sandbox is the app's setting, so it is read-only until you give it a --permission-preset.`,
  )
  const fields = {
    id,
    name,
    prompt,
    rrule,
    model,
    agent: 'codex',
    effort: reasoning_effort,
    working_directory: cwds,
    enabled: status === undefined || String(status).toUpperCase() === 'ACTIVE',
    worktree: execution_environment === 'worktree' || undefined,
  }
  return {format: 'codex', tasks: [{origin, fields}], skipped}
}
