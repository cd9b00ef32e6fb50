// Installs short-lived jobs in the real scheduler of whoever runs it, so it runs only when asked:
//   SCHED_SMOKE=1 node node_modules/jest/bin/jest.js test/smoke
import {execFile} from 'node:child_process'
import fs from 'node:fs'
import {tmpdir} from 'node:os'
import path from 'node:path'
import {afterTest, removeFolder} from '../harness/cleanup.js'
import {CLI, RARELY} from '../harness/sandbox.js'
import {isAlive, until} from '../harness/wait.js'

const smoke = process.env.SCHED_SMOKE === '1' ? test : test.skip
const NATIVE = {darwin: /^launchd$/, win32: /^task-scheduler$/, linux: /^(systemd|cron)$/}[process.platform]
// launchd and cron wake on the minute.
const PATIENCE = 150_000

// Each scheduler is asked in its own words, so that sched is not the judge of its own work.
const LISTINGS = {
  launchd: ['launchctl', 'list'],
  'task-scheduler': ['schtasks', '/Query', '/FO', 'CSV'],
  systemd: ['systemctl', '--user', 'list-units', '--full', '--state=active', '*.timer'],
  cron: ['crontab', '-l'],
}

const HOLD = `const fs = require('fs')
fs.writeFileSync('started', '')
const timer = setInterval(() => fs.existsSync('go') && (clearInterval(timer), console.log('finished')), 100)`

function exec([command, ...args], options) {
  return new Promise((resolve) =>
    execFile(command, args, options, (error, stdout, stderr) => resolve({failed: Boolean(error), stdout, stderr})),
  )
}

/** A project with one script. Its task has an id that nothing else on the machine has. */
function project(source) {
  const root = fs.realpathSync.native(fs.mkdtempSync(path.join(tmpdir(), 'sched-smoke-')))
  const cwd = path.join(root, "it's 100% $HOME é")
  const id = `smoke-${path.basename(root).slice(-6).toLowerCase()}`
  fs.mkdirSync(path.join(cwd, '.git'), {recursive: true})
  fs.writeFileSync(path.join(cwd, 'task.cjs'), source)
  // The user's index of projects stays as it is, and on Windows their settings too.
  const own = process.platform === 'win32' ? {APPDATA: root, LOCALAPPDATA: root} : {XDG_STATE_HOME: root}
  const env = {...process.env, ...own, SCHEDULER_DIR: undefined}
  const sched = (...args) => exec([process.execPath, CLI, ...args, '--json'], {cwd, env})
  const ok = async (...args) => {
    const {failed, stdout, stderr} = await sched(...args)
    if (failed) throw new Error(`sched ${args.join(' ')} failed:\n${stdout}${stderr}`)
    return JSON.parse(stdout)
  }
  afterTest(async () => {
    for (const command of ['cancel', 'remove']) await sched(command, id)
    await removeFolder(root)
  })
  return {
    id,
    ok,
    at: (file) => path.join(cwd, file),
    /** Resolves to a function that asks the scheduler whether it has the job. */
    async add(...flags) {
      await ok('add', id, '--script', 'task.cjs', '--notify-on', 'never', ...flags)
      const {backend} = await ok('get', id)
      expect(backend).toMatch(NATIVE)
      return async () => (await exec(LISTINGS[backend])).stdout.replaceAll('\0', '').includes(id)
    },
    finished: () => until(async () => (await ok('runs', id)).find(({outcome}) => outcome !== 'running'), PATIENCE),
  }
}

smoke(
  'the job comes and goes with add, pause, resume and remove, and reads back as in order',
  async () => {
    const {id, ok, add} = project('')
    const hasJob = await add(...RARELY)
    expect([await hasJob(), (await ok('repair', '--dry-run')).actions]).toEqual([true, []])
    for (const [command, present] of Object.entries({pause: false, resume: true, remove: false})) {
      await ok(command, id)
      await until(async () => (await hasJob()) === present, 30_000)
    }
    expect(await ok('list')).toEqual([])
  },
  2 * PATIENCE,
)

smoke(
  'a one-off fires, and retires its job',
  async () => {
    const {id, ok, add, at, finished} = project('console.log(process.cwd())')
    const hasJob = await add('--in', '15s')
    const run = await finished()
    expect(run).toMatchObject({outcome: 'success', trigger: 'schedule'})
    expect(fs.readFileSync(run.result_file, 'utf8')).toContain(at(''))
    await until(async () => !(await hasJob()), 30_000)
    expect(await ok('get', id)).toMatchObject({status: 'completed'})
  },
  2 * PATIENCE,
)

smoke(
  'a calendar trigger fires, and its run outlives a forced repair and a pause',
  async () => {
    const {id, ok, add, at} = project(HOLD)
    const hasJob = await add('--cron', '* * * * *')
    await until(() => fs.existsSync(at('started')), PATIENCE)
    await ok('repair', '--force')
    await ok('pause', id)
    fs.writeFileSync(at('go'), '')

    await until(async () => !(await hasJob()), 30_000)
    const runs = await until(async () => {
      const all = await ok('runs', id)
      return all.every(({outcome}) => outcome !== 'running') && all.filter(({outcome}) => outcome !== 'skipped')
    })
    expect(runs).toMatchObject([{outcome: 'success', trigger: 'schedule'}])
  },
  2 * PATIENCE,
)

smoke('nothing that a run started outlives it, even if its parent has ended', async () => {
  const {id, ok, add, at} = project(`const options = {detached: true, stdio: 'ignore'}
const child = require('child_process').spawn(process.execPath, ['-e', 'setTimeout(() => {}, 120000)'], options)
require('fs').writeFileSync('pid', String(child.pid))
child.unref()`)
  await add(...RARELY)
  await ok('run', id)
  const pid = Number(fs.readFileSync(at('pid'), 'utf8'))
  expect(await until(() => !isAlive(pid), 10_000)).toBe(true)
})
