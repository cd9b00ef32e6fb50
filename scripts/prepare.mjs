// Builds the package after `npm install` in a checkout, and when npm installs it from git.
import {execFileSync} from 'node:child_process'
import fs from 'node:fs'
import path from 'node:path'

// For `npm install -g <git url>`, npm prepares its temporary clone with a second, nested, global install. That gives
// the clone no dependencies, and leaves a link to the clone where the package is about to be unpacked.
const isNested = '_PACOTE_NO_PREPARE_' in process.env

function installDependencies() {
  const local = ['--global=false', '--location=project', `--prefix=${process.cwd()}`]
  const args = ['ci', ...local, '--include=dev', '--ignore-scripts', '--no-audit', '--no-fund']
  execFileSync(process.execPath, [process.env.npm_execpath, ...args], {stdio: ['ignore', 2, 2]})
}

function replaceLinkToClone() {
  const prefix = process.env.npm_config_global_prefix
  if (!prefix || !path.basename(process.cwd()).startsWith('git-clone')) return
  const destination = path.join(prefix, process.platform === 'win32' ? '' : 'lib', 'node_modules', 'sched')
  if (!fs.existsSync(destination) || fs.realpathSync(destination) !== process.cwd()) return
  fs.unlinkSync(destination)
  fs.mkdirSync(destination)
}

if (!isNested) {
  if (!fs.existsSync('node_modules/esbuild')) installDependencies()
  await import('./build.mjs')
  replaceLinkToClone()
}
