import fs from 'node:fs'
import {SchedError} from '../base/errors.js'
import {runTool} from '../base/tool.js'
import {paths} from '../store/paths.js'
import {isIndexed} from '../store/state-folder.js'

// A state folder that came with a clone holds somebody else's commands.

export async function isTrackedByGit(folder: string): Promise<boolean> {
  if (!fs.existsSync(folder)) return false
  const {stdout, complaint} = await runTool(
    'git',
    ['-c', 'core.fsmonitor=false', 'ls-files', '--', paths.registry(folder), paths.wrappers(folder)],
    {cwd: folder, env: {...process.env, LC_ALL: 'C'}},
  )
  return stdout !== '' || complaint.includes('dubious ownership')
}

export async function isTrusted(folder: string): Promise<boolean> {
  return isIndexed(folder) || !(await isTrackedByGit(folder))
}

export async function requireTrust(folder: string): Promise<void> {
  if (await isTrusted(folder)) return
  throw new SchedError(
    `git tracks ${paths.registry(folder)}, so its tasks came with the repository.`,
    'Run `sched repair`, which shows them and asks before installing any.',
  )
}
