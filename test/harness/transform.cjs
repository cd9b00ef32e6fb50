const {transformSync} = require('esbuild')
const {compileTemplate} = require('../../scripts/template.cjs')

exports.process = (source, file) => {
  if (file.endsWith('.hbs')) return {code: compileTemplate(source, file)}
  const options = {format: 'cjs', target: 'node20', supported: {'dynamic-import': false}, sourcemap: 'inline'}
  return transformSync(source, {...options, loader: 'ts', sourcefile: file})
}
