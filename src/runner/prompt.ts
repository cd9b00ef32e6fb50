import path from 'node:path'
import {InputError} from '../base/errors.js'
import {isFile} from '../base/files.js'
import type {Environment} from '../base/programs.js'
import {readTextFile} from '../base/text-file.js'
import type {RunRecord} from '../store/runs.js'
import type {TaskState} from '../store/task-state.js'
import {TASK_FOLDER} from '../task/choices.js'
import type {Step, Task} from '../task/schema.js'
import {agentOf, projectOf, zoneOf} from '../task/task.js'
import {fillIn, timeVariables, type Variables} from '../task/variables.js'
import type {Run} from './run.js'

export function variablesOf(task: Task, record: RunRecord, {last_success}: TaskState): Variables {
  const project = path.basename(projectOf(task))
  return {
    ...timeVariables(Date.parse(record.scheduled_for ?? record.started_at), zoneOf(task)),
    AGENT: task.subagent ?? agentOf(task) ?? task.type,
    PROJECT: project,
    CABINET: project,
    RUN_ID: record.run_id,
    LAST_RUN: last_success?.started_at ?? 'never',
    LAST_RESULT: last_success?.result_file ?? 'none',
  }
}

/** Scripts and conditions are never rewritten, so they get the variables as `SCHEDULER_<NAME>`. */
export function environmentWithVariables({env, variables}: Run): Environment {
  const named = Object.entries(variables).filter(([name]) => /^\w+$/.test(name))
  return {...Object.fromEntries(named.map(([name, value]) => [`SCHEDULER_${name.toUpperCase()}`, value])), ...env}
}

export function promptOf({type, target}: Step, variables: Variables): string {
  return type === 'script' ? '' : fillIn(type === 'prompt_file' ? readPromptFile(target) : target, variables)
}

export function readPromptFile(file: string): string {
  const prompt = readTextFile(file)
  if (prompt.trim()) return prompt
  throw new InputError(`The prompt file ${file} is empty.`, 'Write the prompt in it.')
}

export function contextOf(task: Task): string {
  return contextFiles(task)
    .map((file) => readTextFile(file).trim())
    .filter(Boolean)
    .join('\n\n')
}

/** The project's context, then the task's own. */
export function contextFiles(task: Task): string[] {
  const inProject = (...parts: string[]): string => path.join(projectOf(task), ...parts, 'context.md')
  const shared = [inProject(TASK_FOLDER), inProject()].find(isFile)
  return [shared ?? [], task.context ?? [inProject(TASK_FOLDER, task.id)].filter(isFile)].flat()
}
