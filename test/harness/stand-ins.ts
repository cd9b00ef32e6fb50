import fs from 'node:fs'
import path from 'node:path'
import {afterTest} from './cleanup.js'
import {isRunning, openStore} from './stand-in.cjs'
import {until} from './wait.js'

/** The sandbox with a stateful `launchctl`, and a `scheduler` to look into it and to make it misbehave. */
export function withLaunchd(outside) {
  const box = withStandIn(outside, 'launchd', 'launchctl')
  const domain = `gui/${process.getuid()}`
  const launchctl = (verb, name) => box.exec('launchctl', verb, `${domain}/${name}`)
  const agents = path.join(box.home, 'Library/LaunchAgents')
  Object.assign(box.scheduler, {
    agents,
    domain,
    fire: (name) => launchctl('kickstart', name),
    traces: () => Object.keys(box.files(agents)),
  })
  return box
}

/** The same with a `schtasks`, which answers in the OEM code page unless the switch `utf-16` is set. */
export function withTaskScheduler(outside) {
  const box = withStandIn(outside, 'task-scheduler', 'schtasks')
  Object.assign(box.scheduler, {fire: (name) => box.exec('schtasks', '/Run', '/TN', name)})
  return box
}

function withStandIn(outside, backend, tool) {
  const folder = path.join(outside.root, tool)
  fs.mkdirSync(folder)
  outside.program(tool, `exec '${process.execPath}' '${path.join(__dirname, `${tool}.cjs`)}' '${folder}' "$@"`)
  const store = openStore(folder)
  const running = () => store.lines('started').filter((pid) => isRunning({pid}))
  afterTest(async () => {
    for (const pid of running()) await outside.exec('/bin/sh', '-c', `kill -TERM -${pid}`)
    await until(() => running().length === 0)
  })
  const jobs = () => store.all().filter(({leaving}) => leaving === undefined)
  const scheduler = {
    ...store,
    jobs: () => Object.fromEntries(jobs().map(({name, triggers}) => [name, triggers])),
    refuseOnce: () => store.set('refuse'),
    forgetOnce: () => store.set('forget'),
    idle: () => until(() => running().length === 0),
  }
  return outside.with({env: {SCHEDULER_BACKEND: backend}, scheduler})
}
