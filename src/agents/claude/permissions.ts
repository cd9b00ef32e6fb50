import path from 'node:path'
import {unique} from '../../base/collections.js'
import {GUARD_FLAG} from '../../task/choices.js'
import {addedRules, bypassesPermissions, isReadOnly, PRESET_RULES, READING_TOOLS} from '../../task/presets.js'
import type {Assignment} from '../agent.js'
import type {GuardPolicy} from './guard-rules.js'

interface Permissions {
  args: string[]
  env?: Record<string, string>
  noteForSkills?: string
}

export const GUARD_TOOL = 'decide'
const GUARD_SERVER = 'sched_guard'

// Left alone, `git status` and `git diff` rewrite the index and may start a file-system monitor.
const QUIET_GIT = {
  GIT_OPTIONAL_LOCKS: '0',
  GIT_CONFIG_COUNT: '2',
  GIT_CONFIG_KEY_0: 'diff.autoRefreshIndex',
  GIT_CONFIG_VALUE_0: 'false',
  GIT_CONFIG_KEY_1: 'core.fsmonitor',
  GIT_CONFIG_VALUE_1: 'false',
}

export function permissionsFor({task, outputs}: Assignment): Permissions {
  const {preset, permission_mode: mode} = task.permissions ?? {}
  if (bypassesPermissions(task)) return {args: ['--dangerously-skip-permissions']}
  if (isReadOnly(preset))
    return readOnly({curl: preset === 'research', added: addedRules(task)}, mode === 'plan' ? mode : 'default')
  const rules = [...(preset ? PRESET_RULES[preset] : []), ...addedRules(task)]
  // Not among the flags, which Claude splits at a space or comma in a path.
  const settings =
    outputs.length > 0 ? ['--settings', JSON.stringify({permissions: {allow: outputs.map(ruleToWrite)}})] : []
  return {
    args: [
      ...settings,
      ...(mode ? ['--permission-mode', mode] : []),
      ...(rules.length > 0 ? ['--allowedTools', ...rules] : []),
    ],
  }
}

/**
 * An allow list only adds to the user's settings. So the tools that write are taken away, and every shell
 * command must ask our guard: an `ask` rule outranks any allow rule, and a guard that fails allows nothing.
 */
function readOnly(policy: GuardPolicy, mode: string): Permissions {
  const addedTools = policy.added.map((rule) => rule.replace(/\(.*/s, ''))
  const usesMcp = addedTools.some((tool) => tool.startsWith('mcp__'))
  const tools = unique([...READING_TOOLS, 'Bash', ...addedTools.filter((tool) => !tool.startsWith('mcp__'))])
  const guard = {
    command: process.execPath,
    args: [path.join(__dirname, 'runner.cjs'), GUARD_FLAG, JSON.stringify(policy)],
  }
  const settings = {
    permissions: {ask: usesMcp ? ['Bash', 'mcp__*'] : ['Bash']},
    disableAllHooks: true,
    disableSkillShellExecution: true,
    autoMemoryEnabled: false,
    sandbox: {autoAllowBashIfSandboxed: false},
  }
  return {
    args: [
      ...['--permission-mode', mode, '--tools', tools.join(), '--settings', JSON.stringify(settings)],
      ...[
        '--mcp-config',
        JSON.stringify({mcpServers: {[GUARD_SERVER]: guard}}),
        ...(usesMcp ? [] : ['--strict-mcp-config']),
      ],
      ...['--permission-prompt-tool', `mcp__${GUARD_SERVER}__${GUARD_TOOL}`],
      ...['--allowedTools', ...READING_TOOLS, ...policy.added],
    ],
    env: QUIET_GIT,
    noteForSkills:
      "This run is read-only, so a skill's inline shell commands were not run. Get what they would have shown with your tools.",
  }
}

/** Claude writes an absolute path with two slashes, and a Windows drive as `/c`. */
function ruleToWrite(output: string): string {
  const file = output.replace(
    /^([A-Za-z]):(.*)/,
    (_, drive: string, rest: string) => `/${drive.toLowerCase()}${rest.replaceAll('\\', '/')}`,
  )
  // The path is a gitignore pattern, inside a rule that has escapes of its own.
  return `Edit(/${file.replace(/[[\]*\\]/g, '\\$&').replace(/[()\\]/g, '\\$&')})`
}
