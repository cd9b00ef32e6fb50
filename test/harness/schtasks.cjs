// Stands in for the schtasks of a German Windows: `schtasks.cjs STATE_FOLDER /VERB ...`.
const fs = require('node:fs')
const path = require('node:path')
const {end, fail, kill, openStore, start} = require('./stand-in.cjs')

const [folder, verb = '', ...args] = process.argv.slice(2)
const store = openStore(folder)
const option = (flag) => (args.includes(flag) ? args[args.indexOf(flag) + 1] : undefined)
const name = option('/TN')?.replace(/^\\?/, '\\')
const CP850 = {é: 0x82, ü: 0x81, ä: 0x84}

// Every failure is exit code 1.
const refuse = (message) => fail(1, encode(`FEHLER: ${message}\r\n`))
const existing = () => store.read(name) ?? refuse('Das System kann die angegebene Datei nicht finden.')
const done = () => end(encode(`ERFOLGREICH: Der Vorgang für "${name}" wurde ausgeführt.\r\n`))

if (store.has('no-session')) refuse('Der Aufgabenplanungsdienst ist nicht verfügbar.')

const VERBS = {
  '/Query': () => end(encode(name && args.includes('/XML') ? existing().xml : table())),

  '/Create'() {
    const bytes = fs.readFileSync(option('/XML'))
    const xml = bytes.toString('utf16le')
    if (!/^\uFEFF<\?xml [^>]*encoding="UTF-16"/.test(xml)) refuse('Die Aufgaben-XML ist ungültig.')
    if (xml.match(/<\w+Trigger>/g)?.length > 48) refuse('Die Aufgaben-XML enthält zu viele Knoten desselben Typs.')
    if (store.read(name) && !args.includes('/F')) refuse('Die Aufgabe ist bereits vorhanden.')
    if (store.take('refuse')) refuse('Zugriff verweigert für diese Aufgabe.')
    if (!store.take('forget'))
      store.write({...store.read(name), name, xml: rewrite(xml), triggers: /<Triggers>.*<\/Triggers>/s.exec(xml)?.[0]})
    done()
  },

  '/Change'() {
    if (!args.includes('/DISABLE')) refuse('Ungültige Syntax.')
    store.write({...existing(), xml: existing().xml.replace('</Settings>', '<Enabled>false</Enabled></Settings>')})
    done()
  },

  // A running program goes on.
  '/Delete'() {
    existing()
    if (!args.includes('/F') || store.take('refuse')) refuse('Zugriff verweigert für diese Aufgabe.')
    store.remove(name)
    done()
  },

  '/End': () => kill(store, existing()),

  // There is no cmd.exe here, so the shell wrapper that lies where the batch file would is started.
  '/Run'() {
    const task = existing()
    if (task.xml.includes('<Enabled>false')) refuse('Die Aufgabe ist deaktiviert.')
    const [, id] = /<Arguments>.*\\([^\\]+)\.cmd</.exec(task.xml)
    const wrappers = /<WorkingDirectory>(.*?)</.exec(task.xml)[1].replaceAll('&amp;', '&')
    start(store, {...task, argv: ['/bin/sh', path.join(wrappers, `${id}.sh`)]})
    done()
  },
}
;(VERBS[verb] ?? (() => refuse('Ungültige Syntax.')))()

/** What comes back is never the text that went in: defaults are dropped, a URI is added, and lines end oddly. */
function rewrite(xml) {
  return xml
    .slice(1)
    .replace('<Enabled>true</Enabled>', '')
    .replace('</RegistrationInfo>', `<URI>${name}</URI></RegistrationInfo>`)
    .replaceAll('&#39;', "'")
    .replaceAll('\r\n', '\r\r\n')
}

/** A task may have a row for each trigger. */
function table() {
  if (option('/FO') !== 'CSV') refuse('Ungültige Syntax.')
  const names = ['\\Microsoft\\Windows\\Datenträger', ...store.all().flatMap((task) => [task.name, task.name])]
  const rows = names.map((each) => `"${each}","Nicht zutreffend","Wird ausgeführt"\r\n`)
  return [...(args.includes('/NH') ? [] : ['"Aufgabenname","Nächste Laufzeit","Status"\r\n']), ...rows].join('')
}

function encode(text) {
  if (store.has('utf-16')) return Buffer.from(`\uFEFF${text}`, 'utf16le')
  return Buffer.from([...text].map((letter) => (letter <= '~' ? letter.charCodeAt(0) : (CP850[letter] ?? 0x3f))))
}
