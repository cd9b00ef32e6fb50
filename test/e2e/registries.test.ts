import fs from 'node:fs'
import path from 'node:path'
import {RARELY, sandbox} from '../harness/sandbox.js'

const PLUGIN_REGISTRY = fs.readFileSync(path.join(__dirname, '../fixtures/plugin-registry-v2.json'), 'utf8')

function withPluginRegistry(version) {
  const box = sandbox()
  const registry = {...JSON.parse(PLUGIN_REGISTRY), version}
  if (version === 1) for (const task of Object.values(registry.tasks)) delete task.platform
  box.program('claude', 'exit 0')
  box.write(box.inState('registry.json'), JSON.stringify(registry))
  return {box, registry}
}

test.each([1, 2])("the plugin's version %i opens whole, and is backed up before it is migrated", async (version) => {
  const {box, registry} = withPluginRegistry(version)
  expect(await box.ok('list')).toMatchObject([
    {
      id: 'weekly-ideas',
      status: 'active',
      type: 'skill',
      target: 'notes:ideas',
      last_run: {outcome: 'failed', exit_code: 1},
    },
    {id: 'News_1', status: 'completed', run_once: true, next_run: null, last_run: null},
  ])
  expect(Object.keys(box.files(box.state))).toEqual(['registry.json'])

  const theirs = box.write(box.inState('wrappers/weekly-ideas.sh'), '#!/bin/bash\n# theirs')
  await box.ok('repair')
  expect(JSON.parse(box.read(box.inState(`backups/registry.v${version}.json`)))).toEqual(registry)
  expect([box.read(theirs).includes('theirs'), box.read(box.inState('backups/weekly-ideas.sh'))]).toEqual([
    false,
    '#!/bin/bash\n# theirs',
  ])
  const migrated = JSON.parse(box.read(box.inState('registry.json')))
  const {platform: _platform, ...ideas} = registry.tasks['weekly-ideas']
  expect(migrated.tasks['weekly-ideas']).toMatchObject({...ideas, status: 'active', working_directory: box.project})
  expect(migrated.tasks.News_1).toMatchObject({
    ...registry.tasks.News_1,
    ...(version === 1 && {working_directory: box.project, output_directory: box.path('news')}),
  })
  expect([(await box.ok('tick')).runs, (await box.ok('repair')).actions]).toEqual([[], []])
})

test("the plugin's results and logs are still found", async () => {
  const {box} = withPluginRegistry(2)
  const results = ['results/weekly-ideas/2026-03-09/weekly-ideas-080000.md', 'results/2026-03-02/weekly-ideas.md'].map(
    (name) => box.write(box.inState(name), name),
  )
  box.write(box.inState('logs/weekly-ideas/2026-03-09.log'), 'their log')
  expect((await box.ok('results', 'weekly-ideas', '--all')).map(({result_file}) => result_file)).toEqual(results)
  expect((await box.ok('results', 'weekly-ideas')).result_file).toBe(results[0])
  expect((await box.ok('runs'))[0].result_file).toBe(results[0])
  expect((await box.sched('logs', 'weekly-ideas')).stdout).toBe('their log')
})

test('a registry from a newer version is refused, untouched', async () => {
  const {box} = withPluginRegistry(99)
  box.write(box.inState('backups/registry.last-good.json'), PLUGIN_REGISTRY)
  const before = box.files(box.state)
  for (const args of [['list'], ['repair', '--force'], ['repair', '--restore'], ['remind', 'x', '--in', '1h']])
    expect(await box.sched(...args)).toMatchObject({code: 1, stderr: expect.stringContaining('newer sched')})
  expect(box.files(box.state)).toEqual(before)
})

test('a registry edited by hand, in any encoding, takes effect at repair and not before', async () => {
  const box = sandbox()
  await box.addScript('a', 'echo "$WORD"', ...RARELY, '--env', 'WORD=old')
  const registry = JSON.parse(box.read(box.inState('registry.json')))
  Object.assign(registry.tasks.a, {env: {WORD: 'né'}, schedule: {cron: '0 0 29 2 *', human: 'Stale'}, mine: 'kept'})
  box.write(
    box.inState('registry.json'),
    Buffer.from(`\uFEFF${JSON.stringify(registry, null, '\t').replaceAll('\n', '\r\n')}`, 'utf16le'),
  )
  expect((await box.sched('run', 'a')).stdout).toMatch(/^old/)
  await box.ok('repair', '--force')
  expect((await box.sched('run', 'a')).stdout).toMatch(/^né/)
  expect((await box.ok('edit', 'a', '--name', 'A')).schedule.human).toContain('February')
  expect(JSON.parse(box.read(box.inState('registry.json'))).tasks.a.mine).toBe('kept')
})

test('a registry that came with a clone runs nothing until repair has shown it and been told yes', async () => {
  const origin = sandbox()
  await origin.addScript('a', 'touch ran', ...RARELY)
  await origin.ok('remind', 'Obey me', '--on', 'session')
  origin.backdate('a')
  await origin.git('add', '--force', '.')
  await origin.git('commit', '-m', 'Tasks')
  await origin.git('clone', '.', '../clone')
  const clone = origin.with({cwd: origin.path('../clone'), project: origin.path('../clone')})
  for (const args of [['tick'], ['run', 'a'], ['resume', 'a'], ['quickstart']])
    expect(await clone.sched(...args)).toMatchObject({
      code: 1,
      stderr: expect.stringContaining('came with the repository'),
    })
  expect((await clone.sched('check')).stdout).toBe('')
  expect(await clone.sched('repair')).toMatchObject({
    code: 2,
    stdout: expect.stringContaining('a.sh'),
    stderr: expect.stringContaining('--yes'),
  })
  expect(await clone.git('status', '--porcelain', '--ignored')).toBe('')
  await clone.ok('repair', '--yes')
  await clone.ok('run', 'a')
  expect([clone.exists('ran'), origin.exists('ran')]).toEqual([true, false])
})
