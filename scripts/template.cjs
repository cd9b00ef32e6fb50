const Handlebars = require('handlebars')

/** A template as a module that needs only Handlebars' runtime. The build and the tests share it. */
exports.compileTemplate = (source, file) => {
  const specification = Handlebars.precompile(source, {noEscape: !file.endsWith('.html.hbs'), knownHelpersOnly: true})
  return `module.exports = require('handlebars/dist/cjs/handlebars.runtime.js').template(${specification})`
}
