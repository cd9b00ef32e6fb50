import {SchedError} from '../../base/errors.js'

// A crontab is the user's, but for our marked blocks. Every other byte of it is kept.

const BLOCK = /^# BEGIN (sched-[\w-]+)\n(?:(?!# BEGIN sched-).*\n)*?# END \1(?:\n|$(?![\s\S]))/gm

// A zone that the user sets holds for every line below it, and our times are the machine's.
const ZONE_SETTING = /(?<=^|\n)[ \t]*(?:CRON_)?TZ[ \t]*=/

export function markBlock(name: string, lines: string[]): string {
  return [`# BEGIN ${name}`, ...lines, `# END ${name}`, ''].join('\n')
}

export function blocksOf(table: string): Map<string, string> {
  return new Map([...table.matchAll(BLOCK)].map(([block, name = '']) => [name, block]))
}

export function withoutBlocks(table: string): string {
  return table.replace(BLOCK, '')
}

/** Replaces blocks where they stand and adds the others. An empty block removes. */
export function withBlocks(table: string, blocks: Map<string, string>): string {
  const torn = [...blocks.keys()].find((name) => new RegExp(`^# (BEGIN|END) ${name}$`, 'm').test(withoutBlocks(table)))
  if (torn)
    throw new SchedError(
      `Your crontab has only one of the two marks around ${torn}.`,
      'Remove what is left of that block with `crontab -e`, then run `sched repair`.',
    )
  const unplaced = new Map(blocks)
  const kept = table.replace(BLOCK, (block, name: string) => {
    const replacement = unplaced.get(name) ?? (blocks.has(name) ? '' : block)
    unplaced.delete(name)
    return replacement
  })
  const added = [...unplaced.values()].join('')
  const at = ZONE_SETTING.exec(kept)?.index ?? kept.length
  const above = kept.slice(0, at)
  return `${above}${added && /[^\n]$/.test(above) ? '\n' : ''}${added}${kept.slice(at)}`
}
