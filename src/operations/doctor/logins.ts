import {LOGIN_FIXES} from '../../agents/verdicts.js'
import {groupBy} from '../../base/collections.js'
import {type CommandLine, commandFor, findProgram} from '../../base/programs.js'
import {runTool} from '../../base/tool.js'
import {API_KEY, findApiKey, readTaskSecrets} from '../../runner/credentials.js'
import {baseEnvironment} from '../../runner/environment.js'
import {SECOND} from '../../schedule/time.js'
import type {Plan} from '../../store/plan.js'
import {agentOf} from '../../task/task.js'
import {type Finding, finding, fromError} from './finding.js'

/** How to ask an agent whether it is logged in, which costs nothing. It is when it exits with 0. */
export interface LoginQuestion {
  agent: 'claude' | 'codex'
  line: CommandLine
  taskIds: string[]
  plan: Plan
}

const QUESTIONS = {claude: ['auth', 'status'], codex: ['login', 'status']}

/** One for each agent and environment whose tasks have no key. A secret that cannot be read is a finding. */
export async function loginQuestions(plans: Plan[], findings: Finding[]): Promise<LoginQuestion[]> {
  const questions: LoginQuestion[] = []
  const alike = groupBy(plans, ({task}) =>
    JSON.stringify([agentOf(task), task.auth, task.env, task.secrets, task.env_file, task.host?.env]),
  )
  for (const group of alike.values()) {
    const [plan] = group
    if (!plan) continue
    const {task} = plan
    const agent = agentOf(task)
    try {
      const given = {...task.env, ...(await readTaskSecrets(plan))}
      if (agent !== 'claude' && agent !== 'codex') continue
      const hasKey =
        agent === 'codex'
          ? Object.keys(given).some((name) => name.endsWith('API_KEY'))
          : (given.CLAUDE_CODE_OAUTH_TOKEN ??
            given.ANTHROPIC_AUTH_TOKEN ??
            (task.auth !== 'login' && (given[API_KEY] ?? (await findApiKey(plan.user, () => {})))))
      const file = findProgram(agent, given.PATH ?? task.host?.env.PATH)
      if (file && !hasKey)
        questions.push({
          agent,
          line: commandFor(file, QUESTIONS[agent]),
          taskIds: group.map((each) => each.task.id),
          plan,
        })
    } catch (error) {
      findings.push(fromError('login', task.id, error))
    }
  }
  return questions
}

export async function checkLogin({agent, line, taskIds, plan}: LoginQuestion): Promise<Finding[]> {
  const env = {...baseEnvironment(plan), ...plan.task.env, [API_KEY]: undefined}
  const {ok} = await runTool(line.command, line.args, {env, timeout: 20 * SECOND})
  return ok
    ? []
    : taskIds.map((id) =>
        finding('login', 'error', id, `${agent} is not logged in, and no API key is stored.`, LOGIN_FIXES[agent]),
      )
}
