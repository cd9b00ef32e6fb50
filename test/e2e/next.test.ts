import cases from '../fixtures/schedules.json'
import {sandbox} from '../harness/sandbox.js'

const flagsOf = ({args, timezone, from}) => [...args, '--timezone', timezone, '--from', from]
const oneOfEachFlag = (samples) => [...new Map(samples.map((sample) => [sample.args[0], sample])).values()]

test.each(oneOfEachFlag(cases.filter(({next}) => next)))(
  '--json gives an array of instants for $args',
  async (sample) => {
    expect(await sandbox().ok('next', ...flagsOf(sample), '--count', `${sample.next.length}`)).toEqual(sample.next)
  },
)

test.each(oneOfEachFlag(cases.filter(({refused}) => refused)))(
  '$args exits with 2, a cause and an example',
  async (sample) => {
    const stderr = expect.stringMatching(/\w.*\n.*(--every|\*\/5|tomorrow)/)
    expect(await sandbox().sched('next', ...flagsOf(sample))).toEqual({code: 2, stdout: '', stderr})
  },
)

test("without --timezone, a schedule follows the machine's clocks", async () => {
  const box = sandbox().with({env: {TZ: 'America/New_York'}})
  const flags = ['--cron', '30 2 * * *', '--from', '2027-03-13', '--count', '3']
  expect(await box.ok('next', ...flags)).toEqual([
    '2027-03-13T07:30:00Z',
    '2027-03-14T07:00:00Z',
    '2027-03-15T06:30:00Z',
  ])
  expect((await box.sched('next', ...flags)).stdout).toMatch(/^At 02:30\n.*02:30.*\n.*03:00.*\n.*02:30/)
  expect(box.exists('.claude')).toBe(false)
})

test.each([
  ['next --cron 0 9 * * 1', ['a.txt', 'b.txt']],
  ['next --cron */5 * * * *', []],
  ['add a --prompt hello --cron 0 9 * * *', ['a.txt']],
])('the unquoted line in `sched %s` gets a hint', async (line, files) => {
  const box = sandbox()
  for (const file of files) box.write(file, '')
  expect(await box.exec('sh', '-c', `sched ${line}`)).toMatchObject({
    code: 2,
    stderr: expect.stringContaining('in quotes'),
  })
})

test("a task's times follow its limit, its snooze and an edit", async () => {
  const box = sandbox()
  await box.addScript('a', 'true', '--every', 'jan 1', '--timezone', 'Asia/Tokyo', '--max-runs', '2')
  expect(await box.ok('next', 'a', '--from', '2060-06-01')).toEqual(['2061-01-01T00:00:00Z', '2062-01-01T00:00:00Z'])
  await box.ok('snooze', 'a', '--until', '2070-06-01 09:00')
  expect(await box.ok('next', 'a')).toEqual(['2070-06-01T00:00:00Z', '2071-01-01T00:00:00Z'])
  await box.ok('edit', 'a', '--manual')
  expect(await box.ok('next', 'a')).toEqual([])
})
