import fs from 'node:fs'
import path from 'node:path'
import {parseJsonObject} from '../base/json-lines.js'
import type {Environment} from '../base/programs.js'
import {runTool} from '../base/tool.js'

export type KeyringRequest =
  | {method: 'getPassword' | 'deletePassword'; service: string; account: string}
  | {method: 'setPassword'; service: string; account: string; value: string}
  | {method: 'findPassword'; service: string}

export interface KeyringAnswer {
  value?: string
  /** Why the keyring gave no answer. */
  problem?: string
}

/** A locked keyring waits for a password dialog that nobody will answer. */
export const KEYRING_TIMEOUT = 5000

/** Asks through a helper process, because a call that hangs in the native library cannot be abandoned. */
export async function askKeyring(request: KeyringRequest, timeout = KEYRING_TIMEOUT): Promise<KeyringAnswer> {
  if (!hasSessionBus()) return {problem: 'there is no D-Bus session to reach it through'}
  const helper = path.join(__dirname, 'keyring-helper.cjs')
  const {stdout, exitCode, complaint} = await runTool(process.execPath, [helper], {
    input: JSON.stringify(request),
    timeout,
  })
  return (
    parseJsonObject(stdout) ?? {
      problem:
        exitCode === undefined ? `it did not answer in ${timeout / 1000} seconds, so it is probably locked` : complaint,
    }
  )
}

/** Always true outside Linux, where nothing needs one. */
export function hasSessionBus({DBUS_SESSION_BUS_ADDRESS, XDG_RUNTIME_DIR}: Environment = process.env): boolean {
  if (process.platform !== 'linux' || DBUS_SESSION_BUS_ADDRESS) return true
  return XDG_RUNTIME_DIR !== undefined && fs.existsSync(path.join(XDG_RUNTIME_DIR, 'bus'))
}
