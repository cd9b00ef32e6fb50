import fs from 'node:fs'
import path from 'node:path'
import {findAgent} from '../agents/agent.js'
import {hasSubagent} from '../agents/claude/invoke.js'
import {scriptCommand} from '../agents/plain.js'
import {SchedError} from '../base/errors.js'
import {ancestry, canAccess, isFile, isFolder} from '../base/files.js'
import {findProgram, isWindows} from '../base/programs.js'
import {readTextFile} from '../base/text-file.js'
import {runTool} from '../base/tool.js'
import {API_KEY, readEnvFile} from '../runner/credentials.js'
import {contextFiles, readPromptFile} from '../runner/prompt.js'
import {listSecrets} from '../store/secrets.js'
import {readSettings, SECRET_SETTINGS} from '../store/settings.js'
import {userFolders} from '../store/user-folders.js'
import {type ChannelName, looksSecret, TASK_FOLDER} from '../task/choices.js'
import {blaming, FieldError} from '../task/parse-fields.js'
import {bypassesPermissions, isReadOnly} from '../task/presets.js'
import type {Task} from '../task/schema.js'
import {agentOf, directoriesOf, projectOf, stepsOf} from '../task/task.js'

type Check = () => unknown

/** What would make the task fail at 3 a.m. `portable` leaves out what is true of this machine alone. */
export async function problemsOf(task: Task, portable = false): Promise<SchedError[]> {
  const problems: SchedError[] = []
  for (const check of [...fileChecks(task), ...(portable ? [] : machineChecks(task))]) {
    try {
      await check()
    } catch (error) {
      problems.push(error instanceof SchedError ? error : new SchedError((error as Error).message))
    }
  }
  return problems
}

/** What will work, though perhaps not as the user expects. */
export function cautionsOf(task: Task): string[] {
  const usesClaude = agentOf(task) === 'claude'
  const stored = storedSecrets()
  const variables = task.env_file && isFile(task.env_file) ? fs.readFileSync(task.env_file, 'latin1') : ''
  const cutAtHash = /^(?:export )?(\w+)=[^\s'"`#]+#/m.exec(variables)?.[1]
  const cautions = [
    ...Object.keys(task.env ?? {})
      .filter(looksSecret)
      .map((name) => `${name} is kept in plain text. \`sched secret set ${name}\` and --secret ${name} hide it.`),
    ...[...(task.notify ?? []), task.fallback ?? []].flat().map((channel) => missingSetting(channel, stored)),
    usesClaude &&
      process.env[API_KEY] &&
      task.auth !== 'login' &&
      !(stored.includes(API_KEY) || task.env?.[API_KEY] || task.secrets?.includes(API_KEY) || task.env_file) &&
      `Runs do not get your shell's ${API_KEY}. To use it, store it with \`sched secret set ${API_KEY}\`.`,
    usesClaude &&
      bypassesPermissions(task) &&
      process.getuid?.() === 0 &&
      !task.env?.IS_SANDBOX &&
      'Claude refuses to bypass permissions as root, so these runs will fail. Use another preset or another user.',
    cutAtHash &&
      `In ${task.env_file}, ${cutAtHash} ends at its #, which starts a comment. Put the value in quotes to keep all of it.`,
    task.subagent &&
      !hasSubagent(task, task.working_directory) &&
      `Claude has no subagent "${task.subagent}" here, so the task runs without one.`,
    usesClaude &&
      task.outputs &&
      isReadOnly(task.permissions?.preset) &&
      !task.permissions.allowed_tools.length &&
      'A read-only agent cannot write the declared outputs. --output-directory keeps its answer in a file.',
  ]
  return cautions.filter((caution) => typeof caution === 'string' && caution !== '') as string[]
}

function fileChecks(task: Task): Check[] {
  const blamed = (type: string): string => (task.type === 'steps' ? 'steps' : type)
  const {env_file, output_directory} = task
  return [
    ...directoriesOf(task).map((folder) => () => task.type === 'reminder' || checkFolder('working_directory', folder)),
    ...(task.add_dirs ?? []).map((folder) => () => checkFolder('add_dirs', folder)),
    ...stepsOf(task).map(({type, target}) => () => {
      if (type === 'script') blaming(blamed(type), () => scriptCommand(target, searchPathOf(task)))
      if (type === 'prompt_file') blaming(blamed(type), () => readPromptFile(target))
    }),
    ...(agentOf(task) ? contextFiles(task) : []).map((file) => () => blaming('context', () => readTextFile(file))),
    () => env_file && fs.existsSync(env_file) && readEnvFile(env_file),
    () => output_directory && checkWritable(output_directory),
    () => output_directory && checkNotAnInput(task, path.join(output_directory, `${task.id}.md`)),
    ...(['if', 'agent_command'] as const).map((field) => () => checkSyntax(field, task[field])),
  ]
}

function machineChecks(task: Task): Check[] {
  const {env_file} = task
  // An outside clock may hand a secret over in its environment.
  const secrets = task.backend === 'external' ? (task.secrets ?? []).filter((name) => !process.env[name]) : task.secrets
  return [
    () => checkAgent(task),
    () => env_file && blaming('env_file', () => readTextFile(env_file)),
    ...(secrets ?? []).map((name) => () => {
      if (!storedSecrets().includes(name))
        throw new FieldError(
          'secrets',
          `The secret ${name} is not stored.`,
          `Store it with \`sched secret set ${name}\`.`,
        )
    }),
    ...(task.worktree ? directoriesOf(task) : []).map((folder) => () => {
      if (!ancestry(folder).some((above) => fs.existsSync(path.join(above, '.git'))))
        throw new FieldError('worktree', `${folder} is not in a git repository.`, 'Leave --worktree out.')
    }),
  ]
}

function checkAgent(task: Task): void {
  const agent = agentOf(task)
  if (agent && agent !== 'command') findAgent(agent, searchPathOf(task))
  // Only a plain command is judged: a shell line may start with anything.
  const program = /^([\w./-]+)(?: [^;|&\n]*)?$/.exec(task.agent_command ?? '')?.[1]
  if (!program || isWindows || ['exec', 'command', 'exit', '.'].includes(program)) return
  const file = program.includes('/') ? path.resolve(task.working_directory, program) : program
  if (!findProgram(file, searchPathOf(task)))
    throw new FieldError('agent_command', `${program} is not on the PATH.`, 'Install it, or give its full path.')
}

function checkFolder(field: string, folder: string): void {
  if (!isFolder(folder))
    throw new FieldError(field, `The folder ${folder} does not exist.`, 'Create it, or name another.')
}

// At a run, the shell's complaint would pass for a condition that is not met.
async function checkSyntax(field: string, line: string | undefined): Promise<void> {
  if (!line || isWindows) return
  const {ok, complaint} = await runTool('/bin/sh', ['-n'], {input: line})
  if (!ok)
    throw new FieldError(field, `${field} is not a valid shell command: ${complaint}`, 'Mend it; it is run by /bin/sh.')
}

function checkNotAnInput(task: Task, copy: string): void {
  const inputs = [
    ...stepsOf(task).map(({target}) => target),
    ...contextFiles(task),
    path.join(projectOf(task), TASK_FOLDER, `${task.id}.md`),
  ]
  if (inputs.includes(copy))
    throw new FieldError(
      'output_directory',
      `Each result would overwrite ${copy}, which the task is made of.`,
      'Name another folder.',
    )
}

function checkWritable(folder: string): void {
  const nearest = ancestry(folder).find((above) => fs.existsSync(above)) ?? folder
  if (!isFolder(nearest) || !canAccess(nearest, fs.constants.W_OK))
    throw new FieldError('output_directory', `${nearest} is not a folder that you can write in.`, 'Name another.')
}

function missingSetting(channel: ChannelName, stored: string[]): string | undefined {
  const settings = readSettings(userFolders())
  const needs: Record<ChannelName, Record<string, unknown>> = {
    desktop: {},
    telegram: {
      'telegram.token': stored.includes(SECRET_SETTINGS['telegram.token']),
      'telegram.chat_id': settings['telegram.chat_id'],
    },
    webhook: {'webhook.url': stored.includes(SECRET_SETTINGS['webhook.url'])},
    command: {'command.run': settings['command.run']},
  }
  const missing = Object.keys(needs[channel]).find((key) => !needs[channel][key])
  return missing && `Nothing reaches the ${channel} channel until you run \`sched config set ${missing}\`.`
}

function searchPathOf({env, host}: Task): string | undefined {
  return env?.PATH ?? host?.env.PATH ?? process.env.PATH
}

function storedSecrets(): string[] {
  return listSecrets(userFolders()).map(({name}) => name)
}
