import fs from 'node:fs'
import path from 'node:path'
import {Script} from 'node:vm'

/**
 * As `require`, for a bundle beside this one, with V8's compiled code kept in a file next to it. Node 20 keeps
 * no such cache itself.
 */
export function loadCached<Exports>(name: string): Exports {
  const file = path.join(__dirname, name)
  const cache = `${file}.${process.version}-${process.platform}-${process.arch}.cache`
  const cachedData = fs.existsSync(cache) ? fs.readFileSync(cache) : undefined
  const source = `(function (module, require, __dirname) {${fs.readFileSync(file, 'utf8')}\n})`
  const script = new Script(source, {filename: file, cachedData})
  // At exit it also holds the functions that were compiled on the way.
  if (!cachedData) process.once('exit', () => save(cache, script))
  const bundle = {exports: {}}
  script.runInThisContext()(bundle, require, __dirname)
  return bundle.exports as Exports
}

function save(cache: string, script: Script): void {
  const draft = `${cache}.${process.pid}.tmp`
  try {
    fs.accessSync(__dirname, fs.constants.W_OK)
    // V8 does not check a cache's content, so one must never be seen half written.
    fs.writeFileSync(draft, script.createCachedData(), {flush: true})
    fs.renameSync(draft, cache)
  } catch {
    // Without a cache it is only slower.
    if (fs.existsSync(draft)) fs.unlinkSync(draft)
  }
}
