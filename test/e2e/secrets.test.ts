import fs from 'node:fs'
import path from 'node:path'
import {withClaude} from '../harness/claude.js'
import {inNamespace} from '../harness/namespace.js'
import {needing} from '../harness/needs.js'
import {sandbox} from '../harness/sandbox.js'

const VALUE = 'hunter2-"very"-secret'
const store = (box, name, value = VALUE) => box.with({input: `${value}\n`}).ok('secret', 'set', name)
const onKeyring = (...more) =>
  needing('root', 'unshare', 'nsenter', 'dbus-daemon', 'gnome-keyring-daemon', 'secret-tool', ...more)

async function withKeyring() {
  const box = sandbox()
  const runtime = path.join(box.root, 'run')
  fs.mkdirSync(runtime, {mode: 0o700})
  const env = {XDG_RUNTIME_DIR: runtime, DBUS_SESSION_BUS_ADDRESS: `unix:path=${runtime}/bus`}
  return inNamespace(
    box.with({env}),
    `dbus-daemon --session --fork --address="$DBUS_SESSION_BUS_ADDRESS"
     printf password | gnome-keyring-daemon --unlock --components=secrets --daemonize >/dev/null`,
  )
}

test('without a keyring a secret goes to a private file, and says so', async () => {
  const box = sandbox()
  const file = path.join(box.home, '.config/sched/secrets.json')
  expect(await store(box, 'TOKEN')).toEqual({name: 'TOKEN', store: 'file', warnings: [expect.stringContaining(file)]})
  expect(fs.statSync(file).mode & 0o777).toBe(0o600)
  expect(await box.ok('secret', 'list')).toEqual([{name: 'TOKEN', store: 'file'}])
  await box.addScript('a', 'true', '--secret', 'TOKEN')
  expect((await box.ok('secret', 'remove', 'TOKEN')).warnings).toEqual([expect.stringContaining('"a" uses TOKEN')])
  expect(await box.json('run', 'a')).toMatchObject({
    outcome: 'failed',
    fix: expect.stringContaining('sched secret set TOKEN'),
  })
})

test.each([[['TOKEN', VALUE]], [[`TOKEN=${VALUE}`]]])(
  'a value on the command line is refused and not repeated: %j',
  async (args) => {
    const {code, stdout, stderr} = await sandbox().sched('secret', 'set', ...args)
    expect([code, (stdout + stderr).includes('hunter2')]).toEqual([2, false])
  },
)

test('a secret reaches the run, and nothing that sched writes or sends, even when split across chunks', async () => {
  const box = sandbox()
  await store(box, 'TOKEN')
  await box.ok('config', 'set', 'command.run', `env >"$HOME/notice"`)
  const envFile = box.write(
    '.env',
    Buffer.from('\uFEFF# saved by Notepad\r\nexport OTHER="from-the-env-file"\r\n', 'utf16le'),
  )
  const body = `printf %s "$TOKEN $OTHER" >seen; printf hunter2-; sleep 0.2; echo '"very"-secret' "$OTHER"; echo "$TOKEN" >&2; exit 1`
  await box.addScript('a', body, '--secret', 'TOKEN', '--env-file', envFile, '--notify', 'command')
  const shown = [await box.sched('run', 'a'), await box.sched('export'), await box.sched('get', 'a', '--json')]
  expect(box.read('seen')).toBe(`${VALUE} from-the-env-file`)
  expect((await box.ok('results', 'a')).content).toContain('*** ***')
  expect(JSON.stringify([shown, box.files(box.state), box.read(path.join(box.home, 'notice'))])).not.toMatch(
    /hunter2|from-the-env/,
  )
})

test('a value that an env file cuts at its # is pointed out', async () => {
  const box = sandbox()
  const {warnings} = await box.addScript('a', 'true', '--env-file', box.write('.env', 'PASS=abc123#def456'))
  expect(warnings).toEqual([expect.stringContaining('PASS ends at its #')])
})

onKeyring()(
  'a real keyring holds the secret, gives it to the copied runner, and fails a run clearly once locked',
  async () => {
    const box = await withKeyring()
    expect(await store(box, 'TOKEN')).toEqual({name: 'TOKEN', store: 'keyring', warnings: []})
    expect((await box.exec('secret-tool', 'search', 'service', 'sched')).stdout).toContain(VALUE)
    expect(JSON.stringify(box.files(box.home))).not.toContain('hunter2')
    await box.addScript('a', 'printf %s "$TOKEN" >seen', '--secret', 'TOKEN')
    await box.ok('run', 'a')
    expect(box.read('seen')).toBe(VALUE)

    await store(box, 'SPARE', 'spare-value')
    await box.ok('secret', 'remove', 'SPARE')
    expect((await box.exec('secret-tool', 'search', '--all', 'service', 'sched')).stdout).not.toContain('spare-value')

    const lock = [
      '/org/freedesktop/secrets',
      'org.freedesktop.Secret.Service.Lock',
      'array:objpath:/org/freedesktop/secrets/collection/login',
    ]
    await box.exec('dbus-send', '--session', '--print-reply', '--dest=org.freedesktop.secrets', ...lock)
    expect(await box.json('run', 'a')).toMatchObject({
      outcome: 'failed',
      reason: expect.stringMatching(/TOKEN.*keyring/),
      fix: expect.stringContaining('Unlock'),
    })
  },
)

onKeyring('claude')('a key under the keyring service anthropic-api-key is used', async () => {
  const box = await withClaude(await withKeyring(), ['Done.'], {key: null})
  await box
    .with({input: 'sk-ant-from-the-keyring'})
    .exec('secret-tool', 'store', '--label=key', 'service', 'anthropic-api-key')
  await box.ok('add', 'a', '--prompt', 'Go', '--manual')
  expect((await box.ok('run', 'a')).auth).toBe('api_key')
  expect(box.model.requests[0].headers['x-api-key']).toBe('sk-ant-from-the-keyring')
})
