import path from 'node:path'
import {sandbox} from '../harness/sandbox.js'

test('export and import round-trip every kind of task into another project', async () => {
  const from = sandbox()
  const to = from.inProject('other')
  from.program('claude', 'exit 0')
  for (const box of [from, to]) box.write('s.sh', 'true')
  await from.ok(
    'add',
    'after',
    '--script',
    's.sh',
    '--every',
    '90m',
    '--jitter',
    '1m',
    '--env',
    'A=1',
    '--output-directory',
    'out',
    '--timeout',
    '90s',
  )
  await from.ok(
    'add',
    'p',
    '--prompt',
    'Two\nlines',
    '--at',
    'tomorrow',
    '--timezone',
    'Asia/Tokyo',
    '--permission-preset',
    'research',
    '--allowed-tools',
    'Bash(gh *)',
  )
  await from.ok('add', 'done', '--skill', 'x', '--rrule', 'FREQ=WEEKLY;INTERVAL=2', '--until', '+100d')
  await from.ok('remind', 'Tea', '--id', 'r', '--keywords', 'a,b', '--priority', '1')
  from.write('.jobs/steps.yaml', 'after: p\nsteps: [{label: x, script: s.sh}]')
  await from.ok('apply', '--yes')
  await from.ok('edit', 'after', '--after', 'steps')
  await from.ok('pause', 'p')
  await from.ok('complete', 'done')
  await from.ok('export', '--out', '../all.json')

  expect([(await to.ok('import', '../all.json', '--dry-run')).changes.length, to.exists('.claude')]).toEqual([5, false])
  await to.ok('import', '../all.json')
  expect(JSON.parse(JSON.stringify(await to.ok('list')).replaceAll(to.project, from.project))).toEqual(
    await from.ok('list'),
  )
  expect(await to.ok('export')).toEqual(await from.ok('export'))
  expect((await to.ok('import', '../all.json', '--merge')).changes).toEqual([])
})

test('a clash stops an import, --merge overwrites, --replace also removes, and undo takes it back', async () => {
  const box = sandbox()
  await box.addScript('a', 'true')
  const file = box.write('a.json', (await box.sched('export')).stdout)
  await box.ok('edit', 'a', '--retries', '3')
  await box.addScript('b', 'true')
  const summary = async () => (await box.ok('list')).map(({id, retries}) => [id, retries])
  expect(await box.sched('import', file)).toMatchObject({code: 2, stderr: expect.stringContaining('--merge')})
  await box.ok('import', file, '--merge')
  expect(await summary()).toEqual([
    ['a', undefined],
    ['b', undefined],
  ])
  await box.ok('import', file, '--replace')
  expect(await summary()).toEqual([['a', undefined]])
  await box.ok('undo')
  expect(await summary()).toHaveLength(2)
})

test('a crontab comes over line by line, and what cannot is named', async () => {
  const box = sandbox()
  box.program('claude', 'exit 0')
  const table = [
    ...[
      '# mine',
      'MAILTO=me@example.com',
      'GREETING="hello there"',
      'CRON_TZ=Asia/Tokyo',
      '@daily echo "$GREETING" 100\\% > said',
    ],
    `0 9 * * 1-5 cd ${box.project} && claude -p "Review it" --model opus`,
    ...['@reboot start', '99 * * * * never', '0 0 * * * mail me%body'],
  ].join('\n')
  const {skipped, warnings} = await box.with({input: table}).ok('import', '-')
  expect(skipped.map((note) => Number(/line (\d)/.exec(note)[1])).sort()).toEqual([2, 7, 8, 9])
  expect(warnings).toContainEqual(expect.stringContaining('runs twice'))
  const [shell, agent] = await box.ok('list')
  expect(agent).toMatchObject({
    type: 'prompt',
    target: 'Review it',
    model: 'opus',
    working_directory: box.project,
    schedule: {cron: '0 9 * * 1-5', timezone: 'Asia/Tokyo'},
  })
  expect((await box.with({input: table}).ok('import', '-')).changes).toEqual([])

  const other = box.inProject('other')
  await other.with({input: (await box.sched('export')).stdout}).ok('import', '-')
  await other.ok('run', shell.id)
  expect(box.read(path.join(box.home, 'said'))).toBe('hello there 100%\n')
})

test("Codex's automation.toml becomes a Codex task", async () => {
  const box = sandbox()
  box.program('codex', 'exit 0')
  const file = box.write(
    'automation.toml',
    `version = 1\nid = "triage"\nkind = "cron"\nname = "Triage"\nprompt = """\nSort the issues"""\nstatus = "PAUSED"\nrrule = "RRULE:FREQ=WEEKLY;BYDAY=MO;BYHOUR=9;BYMINUTE=0"
model = "gpt-5"\nreasoning_effort = "high"\nexecution_environment = "worktree"\ncwds = ["${box.project}"]\ncreated_at = 1\nmemory = "on"`,
  )
  expect((await box.ok('import', file)).skipped).toEqual([
    expect.stringContaining('memory'),
    expect.stringContaining('sandbox'),
  ])
  expect(await box.ok('get', 'triage')).toMatchObject({
    agent: 'codex',
    name: 'Triage',
    target: 'Sort the issues',
    status: 'paused',
    model: 'gpt-5',
    effort: 'high',
    worktree: true,
  })
})

test.each(['', 'Dear diary', '{"tasks": []}', '{"format": "sched", "version": 2, "tasks": []}'])(
  'importing %j is refused, even with --replace',
  async (text) => {
    const box = sandbox()
    await box.addScript('a', 'true')
    expect((await box.with({input: text}).sched('import', '-', '--replace')).code).toBe(2)
    expect(await box.ok('list')).toHaveLength(1)
  },
)
