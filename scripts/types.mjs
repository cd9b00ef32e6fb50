import {execFileSync} from 'node:child_process'
import fs from 'node:fs'
import path from 'node:path'

/** The declarations that the entry point leads to, with a copy of valibot's, from which the task's types are inferred. */
export function writeTypes(folder) {
  const everything = `${folder}.all`
  const flags = ['--declaration', '--emitDeclarationOnly', '--noCheck', '--outDir', everything]
  execFileSync(process.execPath, ['node_modules/typescript/bin/tsc', ...flags], {stdio: 'inherit'})
  const reached = new Set(['index.d.ts'])
  for (const file of reached) {
    const text = fs.readFileSync(path.join(everything, file), 'utf8')
    for (const [, imported] of text.matchAll(/["'](\.[^"']+)\.js["']/g))
      reached.add(path.posix.join(path.posix.dirname(file), `${imported}.d.ts`))
    fs.mkdirSync(path.dirname(path.join(folder, file)), {recursive: true})
    fs.writeFileSync(
      path.join(folder, file),
      text.replace(/["']valibot["']/g, `'./${path.posix.relative(path.posix.dirname(file), 'valibot.js')}'`),
    )
  }
  fs.copyFileSync('node_modules/valibot/dist/index.d.cts', path.join(folder, 'valibot.d.ts'))
  fs.rmSync(everything, {recursive: true})
}
