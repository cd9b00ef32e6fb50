import fs from 'node:fs'
import path from 'node:path'
import {onClaude, withClaude} from '../harness/claude.js'
import {ROOT} from '../harness/needs.js'
import {RARELY, sandbox} from '../harness/sandbox.js'
import {serve} from '../harness/server.js'
import {until} from '../harness/wait.js'

const HOUR = 3_600_000
const shown = async (box, ...flags) => (await box.ok('check', ...flags)).items.map(({task_id}) => task_id)

async function withCommandChannel() {
  const box = sandbox()
  await box.ok('config', 'set', 'command.run', `echo "$SCHEDULER_MESSAGE" >>'${box.path('told')}'`)
  await box.ok('config', 'set', 'notify', 'command')
  return box
}

test('a reminder goes to its channel when due, stays open, comes back after a snooze, and closes at ack', async () => {
  const box = await withCommandChannel()
  const {id} = await box.ok('remind', 'Call the dentist', '--in', '2s')
  await box.ok('check', '--wait', '--timeout', '60s')
  expect([box.lines('told'), await shown(box)]).toEqual([['Call the dentist'], [id]])
  expect(await box.ok('get', id)).toMatchObject({status: 'active', open_since: expect.any(String)})
  await box.ok('snooze', id, '--for', '1h')
  expect(await shown(box)).toEqual([])
  await box.ok('snooze', id, '--for', '1s')
  expect([await shown(box, '--wait'), box.lines('told').length]).toEqual([[id], 2])
  expect((await box.ok('ack', id)).status).toBe('completed')
  expect(await box.sched('check', '--wait', '--timeout', '200ms')).toEqual({code: 0, stdout: '', stderr: ''})
})

test.each([
  [false, 1],
  [true, 0],
])('when answered is %s, the fallback gets %i message', async (answered, count) => {
  const box = await withCommandChannel()
  const {url, requests} = await serve((_request, response) => response.end())
  await box.ok('config', 'set', 'webhook.url', url)
  await box.ok(
    'remind',
    'Stand up',
    '--id',
    'r',
    ...RARELY,
    '--fallback',
    'webhook',
    '--ack-within',
    answered ? '12s' : '1s',
  )
  box.backdate('r')
  const {done} = box.wake('r')
  await until(() => box.exists('told'))
  if (answered) expect((await box.ok('ack', 'r')).status).toBe('active')
  await done
  await box.ok('tick')
  expect(requests).toHaveLength(count)
})

test('reminders with no clock go off on their occasion', async () => {
  const box = sandbox()
  const triggers = {
    session: ['--on', 'session'],
    beat: ['--on', 'heartbeat'],
    any: ['--keywords', 'release,déployer'],
    all: ['--keywords', 'release,friday', '--match', 'all'],
    regex: ['--keywords', 'v\\d{1,2}\\.\\d', '--match', 'regex'],
    slow: ['--keywords', '^(a+)+$', '--match', 'regex'],
    never: ['--on', 'session', '--if', 'false'],
  }
  for (const [id, flags] of Object.entries(triggers)) await box.ok('remind', 'x', '--id', id, ...flags)
  const afterCheck = async (...flags) => {
    const ids = await shown(box, ...flags)
    for (const id of ids) await box.ok('ack', id)
    return ids.sort()
  }
  expect(await afterCheck('--text', `${'a'.repeat(60)} prereleases`)).toEqual(['beat'])
  expect(await afterCheck('--text', 'Déployer la release')).toEqual(['any'])
  expect(await afterCheck('--text', 'Release v2.1 on Friday')).toEqual(['all', 'regex'])
  expect([await afterCheck(), await afterCheck()]).toEqual([['session'], []])
})

test('an open reminder rises in priority with its age', async () => {
  const box = sandbox()
  const cases = [
    [3, 47, 3],
    [3, 49, 2],
    [3, 73, 1],
    [2, 23, 2],
    [2, 25, 1],
    [4, 500, 4],
  ]
  for (const [index, [priority, hours]] of cases.entries()) {
    await box.ok('remind', 'x', '--id', `r${index}`, '--on', 'session', '--priority', String(priority))
    box.write(box.inState(`state/r${index}.json`), JSON.stringify({open: {since: Date.now() - hours * HOUR}}))
  }
  const {items} = await box.ok('check')
  expect(items.map(({task_id, priority}) => [task_id, priority])).toEqual(
    [2, 4, 1, 3, 0, 5].map((index) => [`r${index}`, cases[index][2]]),
  )
})

test('check puts the most urgent first, keeps to its budget, and drops what has been read', async () => {
  const box = sandbox()
  for (const [id, body] of [
    ['good', 'echo fine'],
    ['bad', 'exit 1'],
  ])
    await box.addScript(id, body).then(() => box.sched('run', id))
  await box
    .with({cwd: box.home})
    .ok('remind', 'Set outside any project', '--id', 'urgent', '--on', 'session', '--priority', '1')
  expect(await shown(box)).toEqual(['urgent', 'bad', 'good'])
  const {stdout} = await box.sched('check', '--budget', '40')
  expect([stdout.length / 3 <= 40, stdout]).toEqual([true, expect.stringMatching(/urgent.*\n2 more did not fit\.\n$/)])
  for (const args of [
    ['results', 'good'],
    ['results', 'bad'],
    ['ack', 'urgent'],
  ])
    await box.ok(...args)
  expect((await box.sched('check')).stdout).toBe('')
})

test('search finds tasks, reminders and results', async () => {
  const box = sandbox()
  await box.addScript('a', 'echo "The FLAKY login test failed"', '--description', 'Hunts flaky tests')
  await box.ok('run', 'a')
  await box.ok('remind', 'Fix the flaky test', '--in', '1h')
  expect((await box.ok('search', 'test', 'Flaky')).map(({kind}) => kind)).toEqual(['task', 'reminder', 'result'])
  expect(await box.ok('search', 'login')).toMatchObject([{excerpt: 'The FLAKY login test failed'}])
  expect(await box.ok('search', '.*')).toEqual([])
})

test("setup prints by default, and installs once beside the user's other settings", async () => {
  const box = sandbox()
  const mine = {model: 'opus', hooks: {SessionStart: [{hooks: [{type: 'command', command: 'mine'}]}], Stop: []}}
  const real = box.write('dotfiles/settings.json', `\uFEFF${JSON.stringify(mine)}`)
  const [settings, servers] = ['.claude/settings.json', '.claude.json'].map((name) => path.join(box.home, name))
  fs.mkdirSync(path.dirname(settings))
  fs.symlinkSync(real, settings)
  box.write(servers, '{"mcpServers": {"other": {}}, "broken')
  const before = box.read(real)
  expect((await box.sched('setup')).stdout).toContain('sched check --hook')
  expect([(await box.sched('setup', '--install')).code, box.read(real)]).toEqual([1, before])

  box.write(servers, '{"mcpServers": {"other": {}}}')
  for (const changed of [true, false])
    expect((await box.ok('setup', '--install')).files).toMatchObject([{changed}, {changed}])
  const ours = {hooks: [{type: 'command', command: 'sched check --hook'}]}
  expect(JSON.parse(box.read(real))).toEqual({
    model: 'opus',
    hooks: {SessionStart: [...mine.hooks.SessionStart, ours], UserPromptSubmit: [ours], Stop: []},
  })
  expect(Object.keys(JSON.parse(box.read(servers)).mcpServers)).toEqual(['other', 'sched'])
})

onClaude('as real hooks, check tells a session of its reminders, and a scheduled run of none', async () => {
  const box = await withClaude(sandbox(), ['Noted.'])
  await box.ok('setup', '--install')
  await box.ok('remind', 'Water the plants', '--on', 'session')
  await box.ok('remind', 'Update the changelog', '--keywords', 'release')
  await box.ok('add', 'a', '--prompt', 'Plan the release', '--manual')
  await box.ok('run', 'a')
  expect(box.model.heard()).not.toMatch(/plants|changelog/)
  const heardAfter = async (input) =>
    (await box.with({input, env: {ANTHROPIC_API_KEY: 'made-up'}}).exec('claude', '-p')) && box.model.heard()
  expect(await heardAfter('Hello')).toMatch(/^(?!.*Update the changelog).*Water the plants/s)
  expect(await heardAfter('Cut a release')).toContain('Update the changelog')
})

onClaude('the plugin is valid, and the real claude loads its skill', async () => {
  const box = (await withClaude(sandbox(), ['Which task?'])).with({env: {ANTHROPIC_API_KEY: 'made-up'}})
  expect((await box.exec('claude', 'plugin', 'validate', path.join(ROOT, 'plugin'))).code).toBe(0)
  await box
    .with({input: '/sched:sched pause something'})
    .exec('claude', '-p', '--plugin-dir', path.join(ROOT, 'plugin'))
  expect(box.model.heard()).toContain('sched approve ID')
})
