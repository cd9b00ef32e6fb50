import fs from 'node:fs'
import path from 'node:path'
import {needing, which} from './needs.js'
import {sandbox} from './sandbox.js'
import {sendEvents, sendJson, serve} from './server.js'

export const onCodex = needing('codex')

/** A sandbox with the real `codex`, talking to a scripted model on loopback. A turn is text, `{command}` or `{status}`. */
export async function codexSandbox(turns) {
  // Codex's sandbox leaves the temporary folder writable.
  const box = sandbox({under: '/var/tmp'})
  const requests = []
  const {url} = await serve((request, response) => {
    if (!request.url.endsWith('/responses')) return sendJson(response, 404, {})
    requests.push(request)
    const index = request.body.input.filter(({type}) => type === 'function_call_output').length
    const turn = turns[index] ?? turns.at(-1)
    if (turn.status) return sendJson(response, turn.status, {error: {message: `Status ${turn.status}`}})
    const item = turn.command
      ? {
          type: 'function_call',
          call_id: `call_${index}`,
          name: 'exec_command',
          arguments: JSON.stringify({cmd: turn.command}),
        }
      : {type: 'message', role: 'assistant', id: `msg_${index}`, content: [{type: 'output_text', text: turn}]}
    sendEvents(response, [
      {type: 'response.created', response: {id: `resp_${index}`}},
      {type: 'response.output_item.done', item},
      {
        type: 'response.completed',
        response: {id: `resp_${index}`, usage: {input_tokens: 1000, output_tokens: 200, total_tokens: 1200}},
      },
    ])
  })
  fs.symlinkSync(which('codex'), path.join(box.bin, 'codex'))
  box.write(
    path.join(box.home, '.codex/config.toml'),
    `model = "stub"
model_provider = "stub"
check_for_update_on_startup = false
analytics = {enabled = false}
features = {plugins = false, apps = false}

[model_providers.stub]
name = "stub"
base_url = "${url}/v1"
experimental_bearer_token = "made-up-for-a-test"
wire_api = "responses"
request_max_retries = 0
stream_max_retries = 0
`,
  )
  return Object.assign(box, {requests})
}
