import fs from 'node:fs'
import path from 'node:path'
import {canAccess, isFile} from './files.js'

export type Environment = Record<string, string | undefined>

export interface CommandLine {
  command: string
  args: string[]
  /** The arguments are already quoted for `cmd.exe`. */
  verbatim?: boolean
}

export const isWindows = process.platform === 'win32'

/** Finds a program as a shell with this PATH would, taking an `.exe` before a shim in the same folder. */
export function findProgram(name: string, searchPath: string | undefined): string | undefined {
  const endings = isWindows && !/\.(exe|cmd|bat)$/i.test(name) ? ['.exe', '.cmd', '.bat'] : ['']
  const folders = path.isAbsolute(name) ? [''] : (searchPath ?? '').split(path.delimiter).filter(path.isAbsolute)
  return folders
    .flatMap((folder) => endings.map((ending) => path.join(folder, name + ending)))
    .find((file) => canAccess(file, fs.constants.X_OK) && isFile(file))
}

/** How to start a program file. An npm shim is bypassed, because `cmd.exe` mangles the arguments it passes on. */
export function commandFor(file: string, args: string[]): CommandLine {
  if (!isWindows || !/\.(cmd|bat)$/i.test(file)) return {command: file, args}
  const target = shimTarget(file)
  if (!target) return shellCommand([file, ...args].map((word) => `"${word.replaceAll('"', '""')}"`).join(' '))
  return /\.exe$/i.test(target) ? {command: target, args} : {command: process.execPath, args: [target, ...args]}
}

/** Runs a command that the user wrote as a shell line. */
export function shellCommand(line: string): CommandLine {
  if (!isWindows) return {command: '/bin/sh', args: ['-c', line]}
  return {command: process.env.ComSpec ?? 'cmd.exe', args: ['/d', '/s', '/c', `"${line}"`], verbatim: true}
}

function shimTarget(shim: string): string | undefined {
  const relative = /"%~?dp0%?\\([^"]+)"\s+%\*/.exec(fs.readFileSync(shim, 'utf8'))?.[1]
  return relative && path.join(path.dirname(shim), relative)
}
