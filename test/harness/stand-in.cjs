// What the stand-ins for launchctl and schtasks share: a folder of jobs and switches, and the jobs' processes.
const {spawn, spawnSync} = require('node:child_process')
const fs = require('node:fs')
const path = require('node:path')

exports.openStore = (folder) => {
  const at = (name) => path.join(folder, name)
  const fileOf = (name) => at(`${encodeURIComponent(name)}.json`)
  const lines = (name) => (fs.existsSync(at(name)) ? fs.readFileSync(at(name), 'utf8').split('\n').slice(0, -1) : [])
  const load = (file) => {
    try {
      return JSON.parse(fs.readFileSync(file, 'utf8'))
    } catch {
      return undefined
    }
  }
  const note = (name, line) => fs.appendFileSync(at(name), `${line}\n`)
  return {
    home: path.join(folder, '../home'),
    note,
    lines,
    everSeen: () => [...new Set(lines('seen'))],
    read: (name) => load(fileOf(name)),
    all: () => fs.readdirSync(folder).flatMap((file) => (file.endsWith('.json') && load(at(file))) || []),
    remove: (name) => fs.rmSync(fileOf(name), {force: true}),
    write(job) {
      note('seen', job.name)
      fs.writeFileSync(at(`${process.pid}.tmp`), JSON.stringify(job))
      fs.renameSync(at(`${process.pid}.tmp`), fileOf(job.name))
    },
    set: (name) => fs.writeFileSync(at(name), ''),
    has: (name) => fs.existsSync(at(name)),
    /** A switch that holds for one call. */
    take: (name) => fs.existsSync(at(name)) && !fs.rmSync(at(name)),
  }
}

// Nobody may collect a job that has ended, so it is its state that counts.
exports.isRunning = ({pid}) => {
  if (!pid) return false
  if (process.platform !== 'linux') return /^\s*[^Z\s]/.test(spawnSync('ps', ['-o', 'stat=', '-p', pid]).stdout)
  try {
    return !/\) Z /.test(fs.readFileSync(`/proc/${pid}/stat`, 'utf8'))
  } catch {
    return false
  }
}

/** One instance at a time, in a bare environment. Whatever it leaves in its process group is killed. */
exports.start = (store, job) => {
  if (exports.isRunning(job)) return
  // It waits for its input to close, so that its id is on record before it can ask about itself.
  const child = spawn('/bin/sh', ['-c', 'read -r _; "$@"; kill -9 0', 'job', ...job.argv], {
    cwd: '/',
    env: {HOME: store.home, PATH: `${path.join(store.home, '../bin')}:/usr/bin:/bin`, ...job.env},
    detached: true,
    stdio: ['pipe', 'ignore', 'ignore'],
  })
  store.note('started', child.pid)
  store.write({...job, pid: child.pid})
  child.stdin.end()
  child.unref()
}

exports.kill = (store, job) => {
  if (!exports.isRunning(job)) return
  store.note('killed', job.name)
  process.kill(-job.pid, 'SIGTERM')
}

exports.end = (output) => {
  fs.writeFileSync(1, output)
}

exports.fail = (code, output) => {
  fs.writeFileSync(2, output)
  process.exit(code)
}
