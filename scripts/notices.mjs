import fs from 'node:fs'
import path from 'node:path'

/** The licences of the packages that the bundles hold a copy of. */
export function writeNotices(inputs, file) {
  const folders = new Set(inputs.flatMap((input) => /^.*node_modules\/(?:@[^/]+\/)?[^/]+/.exec(input)?.[0] ?? []))
  const notices = [...folders].sort().map((folder) => {
    const {name, version, license} = JSON.parse(fs.readFileSync(path.join(folder, 'package.json'), 'utf8'))
    const text = fs.readdirSync(folder).find((entry) => /^licen[cs]e/i.test(entry))
    return `${name} ${version}\n\n${text ? fs.readFileSync(path.join(folder, text), 'utf8').trim() : license}\n`
  })
  fs.writeFileSync(file, notices.join(`\n${'-'.repeat(72)}\n\n`))
}
