import {onCron, withCron} from '../harness/cron.js'
import {AWKWARD, expectJobs, finished} from '../harness/life-cycle.js'
import {RARELY, sandbox} from '../harness/sandbox.js'
import {until} from '../harness/wait.js'

onCron(
  'with no systemd to answer, a real cron fires a task and a one-off, which retires its own block',
  async () => {
    const box = await withCron(sandbox({name: AWKWARD}))
    await box.addScript('each', 'echo "$PWD|$HOME"', '--cron', '* * * * *')
    // Far enough ahead that no clock can pass it before its block is in the table.
    await box.addScript('once', 'true', '--in', '10s')
    expect(await box.ok('list')).toMatchObject([{backend: 'cron'}, {backend: 'cron'}])

    expect(await finished(box, 'each')).toMatchObject({
      outcome: 'success',
      trigger: 'schedule',
      scheduled_for: expect.stringMatching(/:00Z$/),
    })
    expect((await box.sched('results', 'each')).stdout).toContain(`${box.project}|${box.home}\n`)
    await until(async () => (await box.ok('get', 'once')).status === 'completed')
    await expectJobs(box, ['each'])
    expect(await box.outcomes('once')).toEqual(['success'])
  },
  200_000,
)

onCron('a stopped cron is no backend, and when it starts, the slots missed meanwhile make one run', async () => {
  const box = await withCron(sandbox({name: AWKWARD}), {daemon: false})
  expect(await box.sched('add', 'a', '--script', box.write('a.sh', ''), ...RARELY)).toMatchObject({
    code: 1,
    stderr: expect.stringContaining('no cron daemon is running'),
  })
  await box.addScript('a', 'true', ...RARELY, '--backend', 'external')
  const {files} = await box.ok('compile', 'a', '--backend', 'cron')
  await box.with({input: files.find(({name}) => name.endsWith('.crontab')).content}).exec('crontab', '-')
  box.backdate('a')
  await box.scheduler.boot()
  expect(await finished(box, 'a')).toMatchObject({outcome: 'success', trigger: 'schedule'})
  expect(await box.outcomes('a')).toHaveLength(1)
})
