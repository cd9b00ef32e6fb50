import {InputError} from '../base/errors.js'
import {suggest} from '../base/words.js'
import {FieldError} from './parse-fields.js'
import type {Task} from './schema.js'

/** Refuses an `after` that names no task, or that leads back to the task itself. */
export function checkDependencies(task: Task, tasks: Map<string, Task>): void {
  const unknown = task.after?.find((id) => id !== task.id && !tasks.has(id))
  if (unknown) {
    throw new FieldError(
      'after',
      `"${task.id}" runs after "${unknown}", and there is no such task.`,
      suggest(unknown, [...tasks.keys()]) ?? 'Add that task first.',
    )
  }
  const routes = new Map((task.after ?? []).map((id) => [id, [task.id, id]]))
  for (const [id, route] of routes) {
    if (id === task.id)
      throw new FieldError(
        'after',
        `These tasks form a cycle: ${route.join(' after ')}.`,
        'Take one of them out of `after`.',
      )
    for (const next of tasks.get(id)?.after ?? []) if (!routes.has(next)) routes.set(next, [...route, next])
  }
}

export function checkRemoval(id: string, tasks: Map<string, Task>): void {
  const [dependant] = dependantsOf(id, tasks)
  if (dependant)
    throw new InputError(
      `"${dependant}" runs after "${id}", and would never run without it.`,
      `Remove "${dependant}" first, or change its --after.`,
    )
}

export function dependantsOf(id: string, tasks: Map<string, Task>): string[] {
  return [...tasks.values()].filter((task) => task.after?.includes(id)).map((task) => task.id)
}
