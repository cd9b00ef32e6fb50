import {stripVTControlCharacters} from 'node:util'
import stringWidth from 'string-width'
import {needing} from '../harness/needs.js'
import {RARELY, sandbox} from '../harness/sandbox.js'
import {onTerminal, openShell} from '../harness/terminal.js'
import {until} from '../harness/wait.js'

const onPty = needing('script', '/proc/self')
const widest = (text) => Math.max(...text.split('\n').map((line) => stringWidth(line)))
const MARKDOWN = `# Title\n\nSome **bold** text, it's a [link](https://example.com). ${'word '.repeat(40)}\n
- an *item* with \`code\`\n  - nested\n\n| Name | Note |\n|---|---|\n| 日本語 | ${'long '.repeat(30)}end |\n\n\`\`\`js\nconst a = 1\n\`\`\`\n`

onPty('on a terminal a result is rendered within 80 columns, and NO_COLOR holds', async () => {
  const box = sandbox()
  box.write('say', MARKDOWN)
  await box.addScript('a', 'cat say')
  await box.ok('run', 'a')
  const coloured = await onTerminal(box, 'results', 'a')
  expect(coloured).toContain('\x1b[1mbold')
  expect(stripVTControlCharacters(coloured)).toMatch(
    /Some bold text, it's a link \(https:\/\/example\.com\).*an item with code.*日本語.*end/s,
  )
  expect(widest(coloured)).toBeLessThanOrEqual(80)
  for (const args of [['results', 'a'], ['list'], ['runs'], ['get', 'nope'], ['--help']])
    expect(await onTerminal(box.with({env: {NO_COLOR: '1'}}), ...args)).not.toContain('\x1b')
})

onPty("an agent's control sequences never reach the terminal, and a pipe gets the file's bytes", async () => {
  const box = sandbox().with({env: {NO_COLOR: '1'}})
  box.write('say', 'seen \x1b]0;title\x07\x1b[2J\x1b]52;c;aGk=\x1b\\\u009b31m\r\b&#27;[5m\n')
  await box.addScript('a', 'cat say; cat say >&2; exit 1')
  for (const args of [
    ['run', 'a'],
    ['check'],
    ['results', 'a'],
    ['results', 'a', '--json'],
    ['logs', 'a'],
    ['runs', 'a'],
    ['get', 'a'],
    ['status'],

    ['search', 'seen'],
  ]) {
    const shown = await onTerminal(box, ...args)
    expect([args, shown.match(/seen|failed/) !== null, shown.match(/(?!\n)\p{Cc}/gu)]).toEqual([args, true, null])
  }
  expect((await box.sched('results', 'a')).stdout).toContain('\x1b[2J')
})

test('tables fit 80 columns, whatever is in them', async () => {
  const box = sandbox({name: '日本語のプロジェクトの名前はとても長い'})
  const id = 'a-very-long-id-'.repeat(4)
  await box.addScript(
    id,
    `echo ${'😀'.repeat(100)} >&2; exit 1`,
    '--cron',
    '1,2,3 4,5,6 7,8,9 * 1-5',
    '--timezone',
    'America/Argentina/Buenos_Aires',
  )
  await box.sched('run', id)
  for (const args of [['list'], ['list', '--all'], ['runs'], ['runs', id], ['history']]) {
    const {stdout} = await box.sched(...args)
    expect([args, stdout.trim().split('\n').length, widest(stdout) <= 80]).toEqual([args, 2, true])
  }
})

needing('tmux')('add with no arguments asks its way through, and asks again after a bad answer', async () => {
  const box = sandbox()
  box.program('claude', 'exit 0')
  const shell = await openShell(box)
  await shell.after('', 'sched add', 'Enter')
  await shell.after('A name', 'Morning news', 'Enter')
  await shell.after('What should it do', 'Enter')
  await shell.after('The prompt', 'What is new?', 'Enter')
  await shell.after('When?', 'Enter')
  await shell.after('Every:', 'blue moon', 'Enter')
  await shell.after('"blue', 'C-u', 'day at 8am', 'Enter')
  await shell.after('What may it do', 'Enter')
  await shell.after('Add it?', 'y', 'Enter')
  await shell.after('Added morning-news')
  expect(await box.ok('list')).toMatchObject([
    {target: 'What is new?', schedule: {every: 'day at 8am'}, permissions: {preset: 'readonly'}},
  ])
})

needing('tmux')('a secret is typed unseen, and a no removes nothing', async () => {
  const box = sandbox()
  await box.addScript('a', 'true')
  const shell = await openShell(box)
  await shell.after('', 'sched secret set TOKEN && sched remove a', 'Enter')
  await shell.after('The value of TOKEN', 'hunter2', 'Enter')
  await shell.after('Remove "a"?', 'n', 'Enter')
  await shell.after('Nothing was changed')
  expect(await shell.screen()).not.toContain('hunter2')
  expect([(await box.ok('secret', 'list')).length, (await box.ok('list')).length]).toEqual([1, 1])
})

needing('tmux', 'bash')('bash completes commands, ids, flags and their choices', async () => {
  const box = sandbox()
  await box.addScript('review', 'true', ...RARELY)
  const shell = await openShell(box)
  await shell.after('', 'eval "$(sched completion bash)"; echo loaded$?', 'Enter')
  await shell.after('loaded0', 'sched ed', 'Tab')
  await shell.after('sched edit', 'r', 'Tab')
  await shell.after('edit review', ' --miss', 'Tab')
  await shell.after('--missed', 's', 'Tab', 'Enter')
  expect(await until(async () => (await box.ok('get', 'review')).missed, 30_000)).toBe('skip')
})

needing('fish', 'zsh')('fish completes an id, and so does zsh, whose own sched is switched off', async () => {
  const box = sandbox()
  await box.addScript('review', 'true')
  expect(
    (await box.exec('fish', '--no-config', '-c', 'sched completion fish | source; complete -C "sched run rev"')).stdout,
  ).toMatch(/^review\n/)
  const zsh =
    'compdef() { :; }; compadd() { shift; print -l -- $@; }; eval "$(command sched completion zsh)"; words=(sched run rev) CURRENT=3; _sched'
  expect((await box.exec('zsh', '-fc', zsh)).stdout).toBe('review\n')
})
