import path from 'node:path'
import {COMMANDS} from 'sched:commands'
import {Config} from '@oclif/core/config'
import manifest from '../../package.json'
import {InputError} from '../base/errors.js'
import {suggest} from '../base/words.js'
import {commandIdIn} from './command-id.js'
import {reportFailure} from './failure.js'

export {COMMANDS}

const ROOT = path.join(__dirname, '..')

/** Loads the one command that is asked for. Only help has oclif look at them all. */
export async function main(argv: string[]): Promise<void> {
  // A reader that has seen enough, such as `head`, is no failure.
  for (const stream of [process.stdout, process.stderr]) stream.on('error', () => {})
  try {
    const words = argv[0] === 'help' ? [...argv.slice(1), '--help'] : argv
    const id = commandIdIn(words)
    const command = id ? COMMANDS[id] : undefined
    if (!id || !command || words.some((word) => word === '--help' || word === '-h')) return await showHelp(words, id)
    command.id = id
    await command.run(words.slice(id.split(':').length), await loadConfig({bin: manifest.oclif.bin}))
  } catch (error) {
    reportFailure(error, argv)
  }
}

async function showHelp(words: string[], id: string | undefined): Promise<void> {
  const named = words
    .slice(0, 2)
    .filter(
      (word, index) =>
        !word.startsWith('-') &&
        !words[0]?.startsWith('-') &&
        (index === 0 || Object.hasOwn(manifest.oclif.topics, words[0] ?? '')),
    )
  const isTopic = named.length === 1 && Object.hasOwn(manifest.oclif.topics, named[0] ?? '')
  const isGlobalFlag = named.length === 0 && [undefined, '--help', '-h', '--version'].includes(words[0])
  if (!id && !isTopic && !isGlobalFlag) {
    const typed = named.join(' ') || String(words[0])
    const known = Object.keys(COMMANDS).map((each) => each.replace(':', ' '))
    throw new InputError(
      `"${typed}" is not a sched command.`,
      suggest(typed, [...known, ...Object.keys(manifest.oclif.topics)], 'sched ') ?? '`sched --help` lists them.',
    )
  }
  const {run} = await import('@oclif/core/run')
  await run(
    words[0] === '--version' ? words : [...(id?.split(':') ?? named), '--help'],
    await loadConfig(manifest.oclif),
  )
}

async function loadConfig(oclif: object): Promise<Config> {
  const {name, version, description} = manifest
  const config = new Config({
    root: ROOT,
    pjson: {name, version, description, oclif},
    userPlugins: false,
    devPlugins: false,
    ignoreManifest: true,
  })
  // sched has no themes, and looking for one starts Node's thread pool.
  config.loadTheme = async () => undefined
  await config.load()
  return config
}
