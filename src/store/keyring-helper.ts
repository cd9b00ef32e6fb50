import fs from 'node:fs'
import {explain} from '../base/errors.js'
import type {KeyringAnswer, KeyringRequest} from './keyring.js'

// A program of its own: one request on stdin, one answer on stdout.

async function answer(request: KeyringRequest): Promise<KeyringAnswer> {
  // It throws on import where libsecret is missing.
  const keytar = await import('@github/keytar')
  switch (request.method) {
    case 'getPassword':
      return {value: (await keytar.getPassword(request.service, request.account)) ?? undefined}
    case 'findPassword':
      return {value: (await keytar.findPassword(request.service)) ?? undefined}
    case 'setPassword':
      await keytar.setPassword(request.service, request.account, request.value)
      return {}
    case 'deletePassword':
      await keytar.deletePassword(request.service, request.account)
      return {}
  }
}

void answer(JSON.parse(fs.readFileSync(0, 'utf8')))
  .catch((error: unknown): KeyringAnswer => ({problem: explain(error).message}))
  .then((result) => process.stdout.write(JSON.stringify(result)))
