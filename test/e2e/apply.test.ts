import fs from 'node:fs'
import {RARELY, sandbox} from '../harness/sandbox.js'

const ECHO = 'agent: command\nagent_command: cat\n'
const answer = async (box, id) => (await box.ok('results', id)).content.replace(/^---.*?---\n\n/s, '').trimEnd()

test('apply shows what will change and asks, is idempotent, and a pull alone changes nothing', async () => {
  const box = sandbox()
  box.write('.jobs/a.yaml', `${ECHO}prompt_file: prompts/a.md\nevery: 2 weeks\n`)
  box.write('.jobs/b.md', `---\n${ECHO}at: tomorrow 9am\n---\nThe body`)
  box.write('.jobs/README.md', '---\ntitle: About these\n---')
  box.write('prompts/a.md', 'First')
  expect(await box.sched('apply')).toMatchObject({
    code: 2,
    stdout: expect.stringMatching(/\+ a.*2 weeks.*\+ b.*The body/s),
    stderr: expect.stringContaining('--yes'),
  })
  expect([(await box.ok('apply', '--dry-run')).changes.length, box.exists('.claude')]).toEqual([2, false])
  await box.ok('apply', '--yes')
  const applied = box.files(box.state)
  expect(await box.with({env: {PATH: `${box.env.PATH}:/other`}}).ok('apply')).toMatchObject({
    changes: [],
    unchanged: ['a', 'b'],
  })
  expect(box.files(box.state)).toEqual(applied)

  box.write('.jobs/a.yaml', 'agent: command\nagent_command: rev\nprompt_file: prompts/a.md\nevery: 3 weeks\n')
  box.write('prompts/a.md', 'Second')
  await box.ok('repair', '--force')
  await box.ok('run', 'a')
  expect(await answer(box, 'a')).toBe('Second')
  expect((await box.ok('apply', '--yes')).changes).toEqual([
    {
      id: 'a',
      change: 'update',
      fields: [
        {field: 'every', before: '2 weeks', after: '3 weeks'},
        {field: 'agent_command', before: 'cat', after: 'rev'},
      ],
    },
  ])
})

test('a broken file is named, the others apply, and its task stays even with --prune, which spares what no file made', async () => {
  const box = sandbox()
  await box.addScript('by-hand', 'true')
  for (const id of ['breaks', 'goes']) box.write(`.jobs/${id}.yml`, `${ECHO}prompt: x\nmanual: true`)
  await box.ok('apply', '--yes')
  box.write('.jobs/breaks.yml', `${ECHO}promt: x\nmanual: true`)
  box.write('.jobs/new.json', '{"reminder": "x", "manual": true, "tags": ["x", "y"]}')
  fs.rmSync(box.path('.jobs/goes.yml'))
  expect(await box.sched('validate')).toMatchObject({
    code: 2,
    stderr: expect.stringMatching(/breaks\.yml:3: .*promt.*Did you mean "prompt"/),
  })
  expect((await box.sched('apply', '--yes')).code).toBe(2)
  expect(await box.ok('list')).toHaveLength(4)
  expect((await box.json('apply', '--yes', '--prune')).errors).toMatchObject([{line: 3, field: 'promt'}])
  expect((await box.ok('list')).map(({id}) => id)).toEqual(['by-hand', 'breaks', 'new'])
  expect(await box.ok('list', '--tag', 'y')).toMatchObject([{id: 'new'}])
  fs.rmSync(box.path('.jobs'), {recursive: true})
  await box.ok('apply', '--yes', '--prune')
  expect(await box.ok('list')).toMatchObject([{id: 'by-hand'}])
})

test('a file switches its task off and on, and a pause by hand outlasts an apply', async () => {
  const box = sandbox()
  const statusWith = async (line) => {
    box.write('.jobs/a.yaml', `reminder: x\nevery: day\n${line}`)
    await box.ok('apply', '--yes')
    return (await box.ok('get', 'a')).status
  }
  expect([
    await statusWith('enabled: no'),
    await statusWith(''),
    await statusWith('enabled: false'),
    await statusWith('enabled: yes'),
  ]).toEqual(['paused', 'active', 'paused', 'active'])
  await box.ok('pause', 'a')
  expect(await statusWith('enabled: yes\nname: Renamed')).toBe('paused')
})

test('validate needs no agent, and refuses cycles, unknown ids and twin files', async () => {
  const box = sandbox()
  for (const [id, after] of [
    ['a', 'b'],
    ['b', 'a'],
    ['c', 'nope'],
    ['d', 'c'],
    ['e', 'f'],
  ])
    box.write(`.jobs/${id}.yaml`, `prompt: x\nafter: [${after}]`)
  for (const name of ['f.yaml', 'twin.yaml', 'twin.yml']) box.write(`.jobs/${name}`, 'prompt: x\nmanual: true')
  const {valid, errors} = await box.json('validate')
  expect(valid).toEqual(['e', 'f'])
  expect(errors.map(({message}) => message)).toEqual(
    ['cycle', '"a"', '"nope"', '"c"', 'same id', 'same id'].map((cause) => expect.stringContaining(cause)),
  )
  expect(errors[0]).toMatchObject({line: 2, field: 'after'})
})

test("variables are for the slot's time in the task's zone, context comes first, and other $ text stays", async () => {
  const box = sandbox()
  box.write('context.md', 'Project context')
  box.write('.jobs/a/context.md', 'Task context')
  const prompt = `$DATE \${TIME} $YYYY-WW $WEEK $MONTH $PROJECT $CABINET $AGENT|$LAST_RESULT|$topic $HOME $DATED $5 \${nope}`
  box.write(
    '.jobs/a.md',
    `---\n${ECHO}rrule: "DTSTART:20210101T003000 RRULE:FREQ=YEARLY;INTERVAL=40"\ntimezone: Pacific/Kiritimati\n---\n${prompt}`,
  )
  await box.ok('apply', '--yes')
  box.backdate('a', Date.now() - Date.parse('2020-01-01'))
  const [{result_file}] = (await box.ok('tick')).runs
  expect(await answer(box, 'a')).toBe(
    `Project context\n\nTask context\n\n2021-01-01 00:30 2020-W53 2020-W53 2021-01 project project command|none|${prompt.split('|')[2]}`,
  )
  await box.ok('run', 'a', '--arg', 'topic=$DATE=x')
  expect(await answer(box, 'a')).toContain(`|${result_file}|$DATE=x $HOME`)
})

test('steps run in order in each folder, go on after a failure unless told to stop, and can be run singly', async () => {
  const box = sandbox()
  for (const folder of ['x', 'y']) box.write(`${folder}/.keep`, '')
  box.write('.jobs/fail.sh', 'exit 4')
  const file = `${ECHO}manual: true\nworking_directory: [x, y]\nsteps:\n  - {label: first, script: fail.sh}\n  - {label: second, prompt: Hello}\n`
  const headings = async () =>
    (await answer(box, 'a')).match(/^## \w+ in .*/gm).map((heading) => heading.replace(/^## | in .*\//g, ' ').trim())
  box.write('.jobs/a.yaml', file)
  await box.ok('apply', '--yes')
  expect(await box.json('run', 'a')).toMatchObject({outcome: 'failed', exit_code: 4})
  expect(await headings()).toEqual(['first x', 'second x', 'first y', 'second y'])
  await box.ok('run', 'a', '--step', 'second')
  expect(await headings()).toEqual(['second x', 'second y'])
  expect(await box.sched('run', 'a', '--step', 'secnod')).toMatchObject({
    code: 2,
    stderr: expect.stringContaining('"second"'),
  })
  box.write('.jobs/a.yaml', `${file}stop_on_error: true`)
  await box.ok('apply', '--yes')
  await box.sched('run', 'a')
  expect(await headings()).toEqual(['first x'])
})

test('a task with no schedule follows each success of the one it comes after, and keeps that one from being removed', async () => {
  const box = sandbox()
  await box.addScript('a', '[ ! -e fail ]')
  await box.ok('run', 'a')
  await box.addScript('b', 'true', '--after', 'a')
  await box.addScript('c', 'true', '--after', 'b')
  expect((await box.ok('tick')).runs).toEqual([])
  await box.ok('run', 'a')
  box.write('fail', '')
  await box.sched('run', 'a')
  expect(await box.ok('runs', 'c')).toMatchObject([{trigger: 'dependency', outcome: 'success'}])
  expect((await box.sched('edit', 'a', '--after', 'c')).stderr).toContain('a after c after b after a')
  expect(await box.sched('remove', 'a')).toMatchObject({code: 2, stderr: expect.stringContaining('"b" runs after "a"')})
})

test.each([[['a', 'b']], [['b', 'a']]])(
  'with a schedule it runs once, after the other, when they wake as %j',
  async (order) => {
    const box = sandbox()
    await box.addScript('a', 'echo a >>order', ...RARELY)
    await box.addScript('b', 'echo b >>order', ...RARELY, '--after', 'a')
    for (const id of order) box.backdate(id, 330 * 86_400_000)
    for (const id of [...order, ...order]) await box.wake(id).done
    expect(box.lines('order')).toEqual(['a', 'b'])
  },
)

test('a declared output that is missing fails the run', async () => {
  const box = sandbox()
  await box.addScript('a', 'true', '--output', 'report-$MONTH.md')
  expect(await box.json('run', 'a')).toMatchObject({
    outcome: 'failed',
    reason: expect.stringMatching(/report-\d{4}-\d\d\.md was not written/),
  })
})

test('a result under review is neither copied nor passed on until it is approved', async () => {
  const box = sandbox()
  await box.addScript('a', 'cat say', '--requires-approval', '--output-directory', 'out')
  await box.addScript('b', 'true', '--after', 'a')
  for (const word of ['rejected', 'approved']) {
    box.write('say', `To be ${word}`)
    expect((await box.ok('run', 'a')).review).toBe('pending')
    await box.ok('tick')
    expect([box.exists('out'), await box.outcomes('b'), (await box.ok('status')).awaiting_approval]).toEqual([
      false,
      [],
      ['a'],
    ])
    if (word === 'rejected') await box.ok('reject', 'a')
  }
  expect(await box.sched('approve', 'a')).toMatchObject({code: 2, stdout: expect.stringContaining('To be approved')})
  await box.ok('approve', 'a', '--yes')
  expect([box.read('out/a.md').includes('To be approved'), await box.outcomes('b')]).toEqual([true, ['success']])
  expect((await box.ok('runs', 'a')).map(({review}) => review)).toEqual(['approved', 'rejected'])
  expect((await box.sched('approve', 'a', '--yes')).code).toBe(2)
})
