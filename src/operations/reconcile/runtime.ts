import fs from 'node:fs'
import path from 'node:path'
import {hasContent, listFolder, readIfPresent, writeAtomic} from '../../base/files.js'
import {paths} from '../../store/paths.js'
import {plannedIds} from '../../store/plan.js'
import {isRunning} from '../../store/task-state.js'

// The runner is copied into the state folder, so that tasks outlive the package that installed them.

const KEYTAR = 'node_modules/@github/keytar'

/** Returns whether any file had to be written. */
export function installRuntime(folder: string, dryRun = false): boolean {
  const stale = runtimeFiles()
    .map(([name, source]) => ({
      file: path.join(paths.runtimes(folder), RUNTIME.name, name),
      content: fs.readFileSync(source),
    }))
    .filter(({file, content}) => !hasContent(file, content))
  if (!dryRun) for (const {file, content} of stale) writeAtomic(file, content)
  return stale.length > 0
}

/** Removes the copies that no wrapper names. A run in progress may still load files from its own. */
export function pruneRuntimes(folder: string): void {
  const ids = plannedIds(folder)
  const others = listFolder(paths.runtimes(folder)).filter(
    (name) => name !== RUNTIME.name && /^[0-9a-f]{12}$/.test(name),
  )
  if (others.length === 0 || ids.some((id) => isRunning(folder, id))) return
  const wrappers = ids.map((id) => readIfPresent(paths.wrapper(folder, id))).join()
  for (const name of others) {
    if (!wrappers.includes(name)) fs.rmSync(path.join(paths.runtimes(folder), name), {recursive: true})
  }
}

function runtimeFiles(): Array<[name: string, source: string]> {
  return [...RUNTIME.files.map((name): [string, string] => [name, path.join(__dirname, name)]), ...keytarFiles()]
}

function keytarFiles(): Array<[string, string]> {
  const root = (require.resolve.paths('@github/keytar') ?? [])
    .map((modules) => path.join(modules, '@github', 'keytar'))
    .find((candidate) => fs.existsSync(candidate))
  if (!root) return []
  const prebuilt = listFolder(path.join(root, 'prebuilds'))
    .filter((name) => name.startsWith(process.platform) && name.endsWith(process.arch))
    .map((name) => `prebuilds/${name}/keytar.node`)
  return ['package.json', 'lib/keytar.js', 'build/Release/keytar.node', ...prebuilt]
    .filter((name) => fs.existsSync(path.join(root, name)))
    .map((name) => [`${KEYTAR}/${name}`, path.join(root, name)])
}
