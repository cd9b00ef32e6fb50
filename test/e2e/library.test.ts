import fs from 'node:fs'
import path from 'node:path'
import {ROOT} from '../harness/needs.js'
import {sandbox} from '../harness/sandbox.js'

function asDependant() {
  const box = sandbox()
  fs.mkdirSync(box.path('node_modules'))
  fs.symlinkSync(ROOT, box.path('node_modules/sched'))
  box.write('backup.sh', 'echo Backed up')
  return box
}

const [, EXAMPLE] = /```js\n(.*?)```/s.exec(fs.readFileSync(path.join(ROOT, 'docs/library.md'), 'utf8'))

test("the manual's example runs, and the library itself prints nothing", async () => {
  const box = asDependant()
  expect(await box.exec('node', box.write('example.mjs', EXAMPLE))).toEqual({
    code: 0,
    stdout: expect.stringMatching(/^\[ '\S+Z', '\S+Z' \]\nsuccess\n---.*Backed up\n\n$/s),
    stderr: '',
  })
  expect(await box.ok('list')).toMatchObject([{id: 'backup'}])
})

test('each method does what its command does, and bad input is an InputError', async () => {
  const program = `const {openScheduler, InputError} = require('sched')
    const tasks = openScheduler({stateDirectory: 'elsewhere'})
    async function main() {
      await tasks.add({id: 'a', script: 'backup.sh', manual: true, retries: 1})
      const seen = [(await tasks.edit('a', {retries: null})).retries, (await tasks.pause('a')).status, (await tasks.resume('a')).status]
      await tasks.run('a', {onProgress: (text) => seen.push(text)})
      seen.push((await tasks.runs()).length, (await tasks.get('a')).last_run.outcome, await tasks.tick(), await tasks.remove('a'), await tasks.list())
      console.log(JSON.stringify([...seen, await tasks.get('a').catch((error) => error instanceof InputError && error.code)]))
    }
    main()`
  const box = asDependant()
  const {stdout} = await box.exec('node', box.write('main.cjs', program))
  expect(JSON.parse(stdout)).toEqual([
    null,
    'paused',
    'active',
    'Backed up\n',
    1,
    'success',
    {runs: [], errors: []},
    null,
    [],
    'bad_input',
  ])
  expect(box.exists('elsewhere/registry.json')).toBe(true)
})

test('its types accept the example, and catch a wrong field', async () => {
  const box = asDependant()
  box.write('example.mts', `${EXAMPLE}\nawait scheduler.add({permission_preset: 'everything'})`)
  const {stdout} = await box.exec(
    path.join(ROOT, 'node_modules/.bin/tsc'),
    '--noEmit',
    '--strict',
    '--module',
    'nodenext',
    '--skipLibCheck',
    'example.mts',
  )
  expect(stdout.trim().split('\n')).toEqual([expect.stringContaining(`'"everything"' is not assignable`)])
})
