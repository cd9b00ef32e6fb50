import {sameData, unique} from '../../base/collections.js'
import type {Change} from '../../store/changes.js'
import type {Task} from '../../task/schema.js'
import {toFields} from '../../task/to-fields.js'

/** What happened to one task, in the words of a task file. */
export interface TaskChange {
  id: string
  change: 'add' | 'update' | 'remove'
  fields: Array<{field: string; before: unknown; after: unknown}>
}

export function summarise({id, before, after}: Change['tasks'][number]): TaskChange {
  const [was, is] = [before, after].map(describe) as [Record<string, unknown>, Record<string, unknown>]
  const fields = unique([...Object.keys(was), ...Object.keys(is)])
    .filter((field) => field !== 'id' && !sameData(was[field], is[field]))
    .map((field) => ({field, before: was[field] ?? null, after: is[field] ?? null}))
  return {id, change: before ? (after ? 'update' : 'remove') : 'add', fields}
}

function describe(task: Task | null): Record<string, unknown> {
  return task ? {...toFields(task), status: task.status, snoozed_until: task.snoozed_until, source: task.source} : {}
}
