// Builds the package after `npm install` in a checkout, and when npm installs it from git.
import {execFileSync} from 'node:child_process'
import fs from 'node:fs'

// For `npm install -g <git url>`, npm prepares the clone in global mode, so the clone gets no dependencies.
if (!fs.existsSync('node_modules/esbuild')) {
  const args = [
    'ci',
    '--global=false',
    '--location=project',
    `--prefix=${process.cwd()}`,
    '--include=dev',
    '--ignore-scripts',
    '--no-audit',
    '--no-fund',
  ]
  execFileSync(process.execPath, [process.env.npm_execpath, ...args], {stdio: ['ignore', 2, 2]})
}
await import('./build.mjs')
