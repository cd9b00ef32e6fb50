import fs from 'node:fs'
import {InputError, SchedError} from './errors.js'
import {readIfPresent, statIfPresent} from './files.js'

export const MEGABYTE = 1024 * 1024

/** Reads a file that a person saved, whatever their editor made of it. */
export function readTextFile(file: string, maxBytes = MEGABYTE): string {
  const stats = statIfPresent(file)
  if (!stats) throw new InputError(`${file} does not exist.`, 'Check the path.')
  if (!stats.isFile()) throw new InputError(`${file} is not a file.`, 'Give the path of a text file.')
  if (stats.size > maxBytes) {
    throw new InputError(`${file} is larger than the limit of ${maxBytes / MEGABYTE} MB.`, 'Make it smaller.')
  }
  const text = decodeText(fs.readFileSync(file))
  if (text.includes('\0')) throw new InputError(`${file} is not a text file.`, 'Save it as UTF-8.')
  return text
}

/** Reads one of our own JSON files. One that does not parse is named and left as it is. */
export function readJsonObject<T extends object>(file: string, fix: string): T | undefined {
  const bytes = readIfPresent(file)
  if (!bytes) return undefined
  let value: unknown
  try {
    value = JSON.parse(decodeText(bytes))
  } catch (error) {
    // V8 quotes the text around the fault, which could be a secret.
    const where = /position \d+/.exec((error as Error).message)
    throw new SchedError(`${file} is not valid JSON${where ? ` (at ${where[0]})` : ''}.`, fix)
  }
  if (!isRecord(value)) throw new SchedError(`${file} does not hold a JSON object.`, fix)
  return value as T
}

export function isRecord(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null && !Array.isArray(value)
}

/** UTF-8 or UTF-16, with or without a byte-order mark, else Windows-1252. Line ends become `\n`. */
export function decodeText(bytes: Buffer): string {
  return decode(bytes)
    .replace(/^\uFEFF+/, '')
    .replace(/\r\n?/g, '\n')
}

function decode(bytes: Buffer): string {
  const [first, second] = bytes
  if ((first === 0xff && second === 0xfe) || (first && second === 0)) return bytes.toString('utf16le')
  if ((first === 0xfe && second === 0xff) || (first === 0 && second)) return new TextDecoder('utf-16be').decode(bytes)
  const text = bytes.toString()
  if (!text.includes('\uFFFD') || Buffer.from(text).equals(bytes)) return text
  // Without `stream`, Node 20 takes a shortcut that reads Windows-1252 as Latin-1.
  return new TextDecoder('windows-1252').decode(bytes, {stream: true})
}
