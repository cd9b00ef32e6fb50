import fs from 'node:fs'
import path from 'node:path'
import {compileTemplate} from './template.cjs'

export const templates = {
  name: 'templates',
  setup(build) {
    build.onLoad({filter: /\.hbs$/}, ({path: file}) => ({
      contents: compileTemplate(fs.readFileSync(file, 'utf8'), file),
    }))
  },
}

/** `sched:commands`: a file's path under `src/commands` is its command's name. */
export const commandTable = {
  name: 'command-table',
  setup(build) {
    const folder = path.resolve('src/commands')
    build.onResolve({filter: /^sched:commands$/}, ({path: name}) => ({path: name, namespace: 'generated'}))
    build.onLoad({filter: /./, namespace: 'generated'}, () => {
      const files = fs.readdirSync(folder, {recursive: true}).filter((file) => file.endsWith('.ts'))
      const getters = files
        .map((file) => file.replaceAll('\\', '/'))
        .sort()
        .map((file) => `get '${file.slice(0, -3).replace('/', ':')}'() { return require('./${file}').default }`)
      return {contents: `export const COMMANDS = {${getters.join()}}`, resolveDir: folder}
    })
  },
}

/** Sends imports of these packages to their own bundles, which are read only when they are needed. */
export function vendored(files) {
  return {
    name: 'vendored',
    setup(build) {
      build.onResolve({filter: /^[^.]/}, ({path: name, importer}) => {
        const isOurs =
          !path.relative('.', importer).startsWith('..') && !path.relative('.', importer).includes('node_modules')
        return isOurs && files.has(name) ? {path: files.get(name), namespace: 'vendor'} : undefined
      })
      build.onResolve({filter: /^\.\/vendor\//}, ({path: file}) => ({path: file, external: true}))
      build.onLoad({filter: /./, namespace: 'vendor'}, ({path: name}) => ({
        contents: `module.exports = require('./vendor/${name}.cjs')`,
      }))
    },
  }
}

/** oclif starts PowerShell to learn the shell's name, and throws for a user with no passwd entry. We need neither. */
export const quietOclif = {
  name: 'quiet-oclif',
  setup(build) {
    build.onLoad({filter: /@oclif[/\\]core[/\\]lib[/\\]util[/\\]os\.js$/}, () => ({
      contents: `
        exports.getHomeDir = () => require('node:os').homedir()
        exports.getPlatform = async () => process.platform
        exports.getShell = async () => 'unknown'`,
    }))
  },
}

const FOR_HELP_AND_PLUGINS = /^(ejs|tinyglobby|minimatch|lilconfig|node:(readline|perf_hooks|fs\/promises))$/

/** oclif loads at once what only help, plugins and prompts use. These load when a member is first asked for. */
export const lazyOclif = {
  name: 'lazy-oclif',
  setup(build) {
    build.onResolve({filter: FOR_HELP_AND_PLUGINS}, ({path: name, importer, resolveDir, namespace}) =>
      namespace === 'file' && importer.includes('@oclif')
        ? {path: name, namespace: 'lazy', pluginData: resolveDir}
        : undefined,
    )
    build.onLoad({filter: /./, namespace: 'lazy'}, ({path: name, pluginData}) => ({
      contents: `module.exports = new Proxy({}, {get: (_, key) => (key === '__esModule' ? false : require('${name}')[key])})`,
      resolveDir: pluginData,
    }))
  },
}

/** For each `import fs from 'node:fs'`, esbuild would copy all of its members into a new object. */
export const sharedBuiltins = {
  name: 'shared-builtins',
  setup(build) {
    build.onResolve({filter: /^node:(fs|path)$/}, ({path: name, kind, importer}) =>
      kind === 'import-statement' && importer.endsWith('.ts') ? {path: name, namespace: 'builtin'} : undefined,
    )
    build.onLoad({filter: /./, namespace: 'builtin'}, ({path: name}) => ({
      contents: `export default require('${name}')`,
    }))
  },
}
