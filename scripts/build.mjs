// Bundles src/ into dist/: the CLI, the library, and the runner that is copied into each state folder.
import {execFileSync} from 'node:child_process'
import {createHash} from 'node:crypto'
import fs from 'node:fs'
import path from 'node:path'
import {fileURLToPath} from 'node:url'
import {build} from 'esbuild'
import {commandTable, quietOclif, templates, vendored} from './bundle-plugins.mjs'
import {writeNotices} from './notices.mjs'

process.chdir(path.join(path.dirname(fileURLToPath(import.meta.url)), '..'))

// Needed by every command, so one file is quicker than node_modules.
const INLINED = ['@oclif/core', 'valibot', 'fastest-levenshtein', 'handlebars']
// ES modules, which Node 20 cannot require, and what the runner takes along.
const VENDORED = ['execa', 'dotenv', 'plist', 'string-width', 'wrap-ansi']
const RUNTIME_FILES = ['runner.cjs', 'keyring-helper.cjs', 'vendor/execa.cjs', 'vendor/dotenv.cjs']

const {dependencies} = JSON.parse(fs.readFileSync('package.json', 'utf8'))
const inputs = []

async function bundle(entryPoints, options = {}) {
  const {metafile} = await build({
    entryPoints,
    outdir: 'dist',
    outExtension: {'.js': '.cjs'},
    bundle: true,
    platform: 'node',
    target: 'node20',
    format: 'cjs',
    // `import()` would start Node's ES module loader, which costs more than an idle wake-up.
    supported: {'dynamic-import': false},
    minifySyntax: true,
    minifyWhitespace: true,
    lineLimit: 200,
    metafile: true,
    logLevel: 'warning',
    ...options,
  })
  inputs.push(...Object.keys(metafile.inputs))
}

const ours = {
  external: [...Object.keys(dependencies).filter((name) => ![...INLINED, ...VENDORED].includes(name)), 'typescript'],
  plugins: [templates, commandTable, vendored(VENDORED), quietOclif],
}

fs.rmSync('dist', {recursive: true, force: true})
await bundle(Object.fromEntries(VENDORED.map((name) => [`vendor/${name}`, name])))
await bundle({runner: 'src/runner/main.ts', 'keyring-helper': 'src/store/keyring-helper.ts'}, ours)

const digest = createHash('sha256')
for (const file of RUNTIME_FILES) digest.update(fs.readFileSync(path.join('dist', file)))
const define = {RUNTIME: JSON.stringify({name: digest.digest('hex').slice(0, 12), files: RUNTIME_FILES})}
await bundle({cli: 'src/cli/main.ts', index: 'src/index.ts'}, {...ours, define})

execFileSync(
  process.execPath,
  ['node_modules/typescript/bin/tsc', '--declaration', '--emitDeclarationOnly', '--noCheck', '--outDir', 'dist/types'],
  {stdio: 'inherit'},
)
writeNotices(inputs, 'dist/THIRD-PARTY-NOTICES.txt')
