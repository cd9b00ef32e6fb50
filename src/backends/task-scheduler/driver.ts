import fs from 'node:fs'
import {tmpdir} from 'node:os'
import path from 'node:path'
import {unique} from '../../base/collections.js'
import {listFolder} from '../../base/files.js'
import type {ToolResult} from '../../base/tool.js'
import {escapeRegExp} from '../../base/words.js'
import {type Driver, driftOf, succeeded} from '../backend.js'
import {unescapeMarkup} from '../job-files.js'
import {schtasks} from './schtasks.js'

// schtasks translates its messages and field names, so only exit codes, task paths and XML are read.

const FOLDER = '\\sched\\'
const PLUGIN_FOLDER = '\\AILaunchpad\\Scheduler\\'
const DIGEST = /digest \w{8}/

export const taskScheduler: Driver = {
  async probe() {
    const {ok, complaint} = await queryAll()
    return ok ? undefined : complaint
  },

  list: async () =>
    (await taskPaths()).filter((name) => name.startsWith(FOLDER)).map((name) => name.slice(FOLDER.length)),

  check: (jobs) =>
    driftOf(jobs, async ({name, files}) => {
      const xml = await readXml(name)
      if (xml === undefined) return 'missing'
      if (DIGEST.exec(xml)?.[0] !== DIGEST.exec(files[0]?.content.toString('utf16le') ?? '')?.[0]) return 'outdated'
      return xml.includes('<Enabled>false</Enabled>') ? 'not loaded' : undefined
    }),

  async install(jobs) {
    const folder = fs.mkdtempSync(path.join(tmpdir(), 'sched-'))
    try {
      for (const {name, files} of jobs) {
        const file = path.join(folder, `${name}.xml`)
        fs.writeFileSync(file, files[0]?.content ?? '')
        succeeded('schtasks /Create', await schtasks('/Create', '/TN', pathOf(name), '/XML', file, '/F'))
      }
    } finally {
      fs.rmSync(folder, {recursive: true, force: true})
    }
  },

  // Deleting a task leaves its running program alone; only /End would stop it.
  async remove(names) {
    for (const name of names) {
      const result = await schtasks('/Delete', '/TN', pathOf(name), '/F')
      if (!result.ok && (await taskPaths()).includes(pathOf(name))) succeeded('schtasks /Delete', result)
    }
  },

  async start(name) {
    succeeded('schtasks /Run', await schtasks('/Run', '/TN', pathOf(name)))
    return true
  },

  async findPluginJobs(folder) {
    const jobs: Array<[string, string]> = []
    for (const name of (await taskPaths()).filter((found) => found.startsWith(PLUGIN_FOLDER))) {
      if (pointsAt(folder, (await readXml(name)) ?? '')) jobs.push([name.slice(PLUGIN_FOLDER.length), name])
    }
    return jobs
  },
}

function queryAll(): Promise<ToolResult> {
  return schtasks('/Query', '/FO', 'CSV', '/NH')
}

async function taskPaths(): Promise<string[]> {
  return unique(succeeded('schtasks /Query', await queryAll()).match(/(?<=")\\[^"]+/g) ?? [])
}

async function readXml(name: string): Promise<string | undefined> {
  const {ok, stdout} = await schtasks('/Query', '/TN', pathOf(name), '/XML')
  return ok ? stdout : undefined
}

function pathOf(name: string): string {
  return name.startsWith('\\') ? name : FOLDER + name
}

/** A code page may leave two folders looking alike, and then only the file that the job names tells them apart. */
function pointsAt(folder: string, xml: string): boolean {
  const plain = (text: string): string => text.toLowerCase().replaceAll('\\', '/')
  const wrappers = path.join(folder, 'wrappers')
  const prefix = escapeRegExp(plain(`${wrappers}/`))
  const names = (pattern: string): boolean => new RegExp(`[\\s>"']${pattern}`).test(plain(unescapeMarkup(xml)))
  // Letters come back as unreadable bytes, where the second of a pair may be ASCII, or without their accents.
  const blurred = prefix.replace(
    /[^ -~]+/g,
    (letters) => `(?:(?:\\?[@-~/]?)+|${letters.normalize('NFD').replace(/\p{M}/gu, '')})`,
  )
  return names(prefix) || listFolder(wrappers).some((file) => names(blurred + escapeRegExp(plain(file))))
}
