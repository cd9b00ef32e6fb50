import {spawn} from 'node:child_process'
import {once} from 'node:events'
import fs from 'node:fs'
import {SchedError} from '../base/errors.js'
import {parseJsonObject} from '../base/json-lines.js'
import {type CommandLine, isWindows, shellCommand} from '../base/programs.js'
import {excerpt} from '../base/words.js'
import {REQUEST_VARIABLE, type Reply, type Request} from '../runner/request.js'
import {paths} from '../store/paths.js'
import {readPlan} from '../store/plan.js'

export interface Watcher {
  /** Takes the run's progress as it streams. */
  onProgress?: (text: string) => void
  /** Cancels the run. */
  signal?: AbortSignal
}

/** Goes through the task's wrapper, as its scheduler does, so that a trial run predicts the scheduled one. */
export async function startRunner(
  folder: string,
  id: string,
  request: Request,
  {onProgress, signal}: Watcher = {},
): Promise<Reply[]> {
  requireInstalled(folder, id)
  const {command, args, verbatim} = wrapperCommand(folder, id)
  const child = spawn(command, args, {
    env: {...process.env, [REQUEST_VARIABLE]: JSON.stringify(request)},
    stdio: ['ignore', 'pipe', 'pipe'],
    windowsVerbatimArguments: verbatim,
  })
  let [replies, lastWords] = ['', '']
  child.stdout.setEncoding('utf8').on('data', (text: string) => {
    replies += text
  })
  child.stderr.setEncoding('utf8').on('data', (text: string) => {
    lastWords = (lastWords + text).slice(-400)
    onProgress?.(text)
  })
  // On Windows the console tells the runner itself, and a signal would only kill its wrapper.
  const interrupt = (): boolean => isWindows || child.kill('SIGINT')
  signal?.addEventListener('abort', interrupt)
  const [code] = await once(child, 'close')
  signal?.removeEventListener('abort', interrupt)
  const answers = replies.split('\n').flatMap((line) => parseJsonObject(line) ?? []) as Reply[]
  if (code === 0 || answers.length > 0) return answers
  throw new SchedError(
    `The runner of "${id}" ended without a result. ${excerpt(lastWords, 400)}`.trim(),
    '`sched doctor` looks for the cause.',
  )
}

/** Wakes the task as its scheduler would, and leaves it to itself. */
export function wakeInBackground(folder: string, id: string): void {
  const {command, args, verbatim} = wrapperCommand(folder, id)
  spawn(command, args, {detached: true, stdio: 'ignore', windowsHide: true, windowsVerbatimArguments: verbatim}).unref()
}

export function requireInstalled(folder: string, id: string): void {
  // A copied folder's wrappers still point at the original.
  if (readPlan(folder, id)?.folder === folder && fs.existsSync(paths.wrapper(folder, id))) return
  throw new SchedError(`"${id}" is not installed in this folder.`, 'Run `sched repair`.')
}

function wrapperCommand(folder: string, id: string): CommandLine {
  const wrapper = paths.wrapper(folder, id)
  return isWindows ? shellCommand(`"${wrapper}"`) : {command: '/bin/sh', args: [wrapper]}
}
