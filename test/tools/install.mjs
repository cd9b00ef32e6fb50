// Installs the agent CLIs that the tests drive. They are large, so they stay out of the package's own lists.
import {spawnSync} from 'node:child_process'
import fs from 'node:fs'
import {fileURLToPath} from 'node:url'

const folder = fileURLToPath(new URL('.', import.meta.url))
const [lock, stamp] = ['package-lock.json', 'node_modules/.installed'].map((name) => `${folder}${name}`)
const wanted = fs.readFileSync(lock, 'utf8')

if (!fs.existsSync(stamp) || fs.readFileSync(stamp, 'utf8') !== wanted) {
  const {status} = spawnSync(
    process.execPath,
    [process.env.npm_execpath, 'ci', `--prefix=${folder}`, '--no-audit', '--no-fund'],
    {cwd: folder, stdio: 'inherit'},
  )
  if (status === 0) fs.writeFileSync(stamp, wanted)
  else console.error('The agent CLIs could not be installed, so their tests will skip.')
}
