import {createInterface} from 'node:readline'
import {parseJsonObject} from '../../base/json-lines.js'
import {type GuardPolicy, isAllowed} from './guard-rules.js'
import {GUARD_TOOL} from './permissions.js'

interface Request {
  id?: number | string
  method?: string
  params?: {protocolVersion?: string; arguments?: {tool_name?: string; input?: object}}
}

const REFUSAL =
  'This scheduled run is read-only. Plain ls, cat, grep and git log, diff, show and status work, without redirection or substitution.'

/** Answers Claude's permission prompts, as an MCP server of one tool. The SDK would outweigh the whole runner. */
export async function serveGuard(policy: GuardPolicy): Promise<void> {
  for await (const line of createInterface({input: process.stdin})) {
    const request: Request = parseJsonObject(line) ?? {}
    if (request.id === undefined) continue
    const result = answer(request, policy)
    const reply = result ? {result} : {error: {code: -32_601, message: 'Method not found'}}
    process.stdout.write(`${JSON.stringify({jsonrpc: '2.0', id: request.id, ...reply})}\n`)
  }
}

function answer({method, params}: Request, policy: GuardPolicy): object | undefined {
  switch (method) {
    case 'initialize':
      return {
        protocolVersion: params?.protocolVersion,
        capabilities: {tools: {}},
        serverInfo: {name: 'sched-guard', version: '1'},
      }
    case 'ping':
      return {}
    case 'tools/list':
      return {tools: [{name: GUARD_TOOL, description: 'Decides a permission prompt', inputSchema: {type: 'object'}}]}
    case 'tools/call': {
      const {tool_name = '', input = {}} = params?.arguments ?? {}
      const decision = isAllowed(tool_name, input, policy)
        ? {behavior: 'allow', updatedInput: input}
        : {behavior: 'deny', message: REFUSAL}
      return {content: [{type: 'text', text: JSON.stringify(decision)}]}
    }
    default:
      return undefined
  }
}
