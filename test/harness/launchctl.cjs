// Stands in for launchctl: `launchctl.cjs STATE_FOLDER VERB ...`. Each loaded job is a JSON file in that folder.
const fs = require('node:fs')
const path = require('node:path')
const {end, fail, isRunning, kill, openStore, start} = require('./stand-in.cjs')

const [folder, verb, target = '', plist] = process.argv.slice(2)
const store = openStore(folder)
const domain = `gui/${process.getuid()}`
const label = verb === 'bootstrap' ? path.basename(plist, '.plist') : target.slice(domain.length + 1)

if (store.has('no-session')) fail(125, `Could not ${verb}: 125: Domain does not support specified action`)
if (target !== domain && !target.startsWith(`${domain}/`)) fail(112, 'Could not find domain')

const job = loaded()
const notFound = () => fail(113, `Bad request.\nCould not find service "${label}" in domain for user gui`)
const VERBS = {
  print: () => (label ? (job ? end(describeJob()) : notFound()) : end(describeDomain())),
  enable: () => store.take(`disabled-${label}`),
  kickstart: () => (job ? start(store, job) : notFound()),

  bootstrap() {
    if (job || store.has(`disabled-${label}`) || !fs.existsSync(plist))
      fail(5, 'Bootstrap failed: 5: Input/output error')
    if (fs.statSync(plist).mode & 0o022) fail(122, 'Bootstrap failed: 122: Path had bad ownership/permissions')
    if (store.take('refuse')) fail(1, 'Bootstrap failed: 1: Operation not permitted')
    if (store.take('forget')) return
    const {parse} = require('../../dist/vendor/plist.cjs')
    const {Label, ProgramArguments, EnvironmentVariables, RunAtLoad, StartCalendarInterval} = parse(
      fs.readFileSync(plist, 'utf8'),
    )
    const fresh = {name: Label, argv: ProgramArguments, env: EnvironmentVariables, triggers: StartCalendarInterval}
    store.write(fresh)
    if (RunAtLoad) start(store, fresh)
  },

  // It kills the job, and returns while the job is still there: here, for the next two calls about it.
  bootout() {
    if (!job) fail(3, 'Boot-out failed: 3: No such process')
    kill(store, job)
    store.write({...job, leaving: 2})
  },
}
;(VERBS[verb] ?? (() => fail(1, `Unrecognized subcommand: ${verb}`)))()

function loaded() {
  const found = label ? store.read(label) : undefined
  if (found?.leaving === 0) return store.remove(label)
  if (found?.leaving) store.write({...found, leaving: found.leaving - 1})
  return found
}

function describeJob() {
  const block = (name, lines) => [`\t${name} = {`, ...lines.map((line) => `\t\t${line}`), '\t}', '']
  const variables = Object.entries(job.env ?? {}).map((entry) => entry.join(' => '))
  return [
    `${target} = {`,
    `\tstate = ${isRunning(job) ? 'running' : 'not running'}`,
    ...block('arguments', job.argv),
    ...block('environment', variables),
    ...(isRunning(job) ? [`\tpid = ${job.pid}`] : []),
    '}',
  ].join('\n')
}

function describeDomain() {
  const services = [{name: 'com.apple.Finder'}, ...store.all().filter((each) => each.leaving === undefined)]
  return [
    `${domain} = {`,
    '\tservices = {',
    ...services.map((each) => `\t\t${String(isRunning(each) ? each.pid : 0).padStart(8)}      - \t${each.name}`),
    '\t}',
    '\tdisabled services = {',
    ...store.everSeen().map((name) => `\t\t"${name}" => enabled`),
    '\t}',
    '}',
  ].join('\n')
}
