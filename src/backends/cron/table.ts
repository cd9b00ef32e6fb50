import {SchedError} from '../../base/errors.js'

// A crontab is the user's, but for our marked blocks. Every other byte of it is kept.

const BLOCK = /^# BEGIN (sched-[\w-]+)\n(?:(?!# BEGIN sched-).*\n)*?# END \1(?:\n|$(?![\s\S]))/gm

export function markBlock(name: string, lines: string[]): string {
  return [`# BEGIN ${name}`, ...lines, `# END ${name}`, ''].join('\n')
}

export function blocksOf(table: string): Map<string, string> {
  return new Map([...table.matchAll(BLOCK)].map(([block, name = '']) => [name, block]))
}

export function withoutBlocks(table: string): string {
  return table.replace(BLOCK, '')
}

/** Replaces blocks where they stand and adds the others at the end. An empty block removes. */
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
  return `${kept}${added && /[^\n]$/.test(kept) ? '\n' : ''}${added}`
}
