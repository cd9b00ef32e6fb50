import {listFolder, toJson, writeAtomic} from '../base/files.js'
import {readJsonObject} from '../base/text-file.js'
import type {Schedule} from '../schedule/schedule.js'
import type {Task} from '../task/schema.js'
import {paths} from './paths.js'
import type {UserFolders} from './user-folders.js'

/** All that the runner knows of a task. It never reads the registry to decide what to run. */
export interface Plan {
  version: 1
  folder: string
  user: UserFolders
  task: Task
  schedule: Schedule
  /** The tasks to wake after a success. */
  dependants: string[]
}

export function readPlan(folder: string, id: string): Plan | undefined {
  return readJsonObject<Plan>(paths.plan(folder, id), 'Run `sched repair` to write it again.')
}

export function writePlan(plan: Plan): void {
  writeAtomic(paths.plan(plan.folder, plan.task.id), toJson(plan))
}

/** The ids that have a plan, whether or not the registry still has their task. */
export function plannedIds(folder: string): string[] {
  return listFolder(paths.wrappers(folder)).flatMap((name) => /^([\w-]+)\.json$/.exec(name)?.[1] ?? [])
}
