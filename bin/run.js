#!/usr/bin/env node
require('../dist/load-cached.cjs').loadCached('cli.cjs').main(process.argv.slice(2))
