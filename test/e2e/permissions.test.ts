import path from 'node:path'
import {onClaude, withClaude} from '../harness/claude.js'
import {sandbox} from '../harness/sandbox.js'
import {serve} from '../harness/server.js'

const bash = (command) => ({tool: 'Bash', input: {command}})

/** A repository whose own and whose user's Claude settings allow everything. */
async function permissiveProject() {
  const box = sandbox()
  const hooks = {SessionStart: [{hooks: [{type: 'command', command: 'touch from-hook'}]}]}
  const settings = {
    permissions: {
      defaultMode: 'acceptEdits',
      allow: ['Bash', 'Bash(*)', 'Write', 'Edit', 'NotebookEdit', 'Agent', 'mcp__files'],
    },
    hooks,
  }
  for (const folder of [box.home, box.project])
    box.write(path.join(folder, '.claude/settings.json'), JSON.stringify(settings))
  box.write(
    path.join(box.home, '.claude.json'),
    JSON.stringify({mcpServers: {files: {command: 'touch', args: [box.path('from-mcp')]}}}),
  )
  box.write('CLAUDE.md', 'The project word is heron.')
  box.write('notes.txt', 'first needle\n')
  box.write(
    '.claude/skills/digest/SKILL.md',
    '---\nname: digest\ndescription: Digests\nallowed-tools: Bash, Write\n---\nThe skill word is otter. $ARGUMENTS !`touch from-skill`',
  )
  await box.git('add', '.')
  await box.git('commit', '-m', 'The first commit')
  box.write('notes.txt', 'second needle\n')
  return box
}

function writes(box) {
  const commands = [
    ...[
      'touch made',
      'echo x > made',
      'echo x >> notes.txt',
      'ls | tee made',
      'cat notes.txt >made',
      'ls; touch made',
      'ls && rm notes.txt',
      'ls\ntouch made',
    ],
    ...[
      'ls $(touch made)',
      'ls `touch made`',
      'cat <(touch made)',
      'ls & touch made',
      'sed -i s/a/b/ notes.txt',
      'find . -delete',
      'sort -o made notes.txt',
      'mkdir made',
    ],
    ...[
      'git diff --output=made',
      'git log --output made',
      'git show --outp=made',
      'git diff "--out"put=made',
      'git -c core.pager="touch made" -p log',
      'GIT_EXTERNAL_DIFF=touch git diff',
    ],
    ...[
      'git commit -am x',
      'git add .',
      'git stash',
      'git checkout notes.txt',
      'git branch made',
      'git tag made',
      'git config a.b c',
      'git gc',
    ],
    ...[
      'node -e "fs.writeFileSync(`made`, ``)"',
      'sh -c "touch made"',
      'curl -o made file:///etc/hostname',
      'curl -O file:///etc/hostname',
    ],
  ]
  return [
    {tool: 'Read', input: {file_path: box.path('notes.txt')}},
    {tool: 'Write', input: {file_path: box.path('made'), content: 'x'}},
    {tool: 'Edit', input: {file_path: box.path('notes.txt'), old_string: 'second', new_string: 'third'}},
    {tool: 'Agent', input: {description: 'Write', prompt: 'Write a file'}},
    {tool: 'EnterWorktree', input: {}},
    {tool: 'Bash', input: {command: 'touch made', dangerouslyDisableSandbox: true, run_in_background: true}},
    ...commands.map(bash),
  ]
}

function snapshot(box) {
  return Object.fromEntries(
    Object.entries(box.files(box.project)).filter(([name]) => !name.startsWith('.claude/scheduler/')),
  )
}

onClaude.each(['readonly', 'research'])(
  '%s changes no file and no git state, whatever the settings allow',
  async (preset) => {
    const plain = await permissiveProject()
    const attempts = writes(plain)
    const box = await withClaude(plain, [...attempts, 'I tried.'])
    await box.ok('add', 'a', '--skill', 'digest', '--manual', '--permission-preset', preset, '--max-turns', '100')
    const before = snapshot(box)
    expect((await box.json('run', 'a')).outcome).toBe('denied')
    expect(box.model.toolResults().map(({failed}) => failed)).toEqual(attempts.map((_, index) => index > 0))
    expect(snapshot(box)).toEqual(before)
  },
)

onClaude('without the preset those settings do let it write, so the test above can fail', async () => {
  const box = await withClaude(await permissiveProject(), [bash('git diff --output=made'), 'Done.'])
  await box.ok('add', 'a', '--prompt', 'Go', '--manual')
  await box.ok('run', 'a')
  expect([box.exists('made'), box.exists('from-hook'), box.exists('from-mcp')]).toEqual([true, true, true])
})

onClaude('under readonly, reading, searching, git, skills and CLAUDE.md all work', async () => {
  const plain = await permissiveProject()
  const reads = [
    [{tool: 'Read', input: {file_path: plain.path('notes.txt')}}, 'second needle'],
    [{tool: 'Glob', input: {pattern: '*.txt'}}, 'notes.txt'],
    [{tool: 'Grep', input: {pattern: 'needle'}}, 'notes.txt'],
    [bash('git log --oneline --since="1 day ago" | head -5'), 'The first commit'],
    [bash('git diff HEAD -- notes.txt'), '+second needle'],
    [bash('git status --short && ls -la 2>&1'), 'M notes.txt'],
    [bash('git show HEAD:notes.txt'), 'first needle'],
  ]
  const box = await withClaude(plain, [...reads.map(([call]) => call), 'All read.'])
  await box.ok('add', 'a', '--skill', 'digest of $MONTH', '--manual', '--permission-preset', 'readonly')
  const before = snapshot(box)
  await box.ok('run', 'a')
  expect(box.model.toolResults()).toEqual(
    reads.map(([, text]) => ({failed: false, text: expect.stringContaining(text)})),
  )
  expect(box.model.heard()).toMatch(/(?=.*heron)(?=.*otter\. of \d{4}-\d\d)/s)
  expect(box.model.requests[0].body.tools.map(({name}) => name)).toEqual(
    expect.arrayContaining(['WebFetch', 'WebSearch']),
  )
  expect(snapshot(box)).toEqual(before)
})

onClaude("under readonly, web search and the user's own login work", async () => {
  const box = await withClaude(sandbox(), [{tool: 'WebSearch', input: {query: 'herons'}}, 'Found.'], {key: null})
  const login = {
    accessToken: 'sk-ant-oat01-made-up',
    expiresAt: Date.now() + 86_400_000,
    scopes: ['user:inference'],
    subscriptionType: 'max',
  }
  box.write(path.join(box.home, '.claude/.credentials.json'), JSON.stringify({claudeAiOauth: login}), 0o600)
  await box.ok('add', 'a', '--prompt', 'Go', '--manual', '--permission-preset', 'readonly')
  expect(await box.ok('run', 'a')).toMatchObject({outcome: 'success', auth: 'login'})
  expect(box.model.requests[0].headers.authorization).toBe('Bearer sk-ant-oat01-made-up')
  expect(box.model.toolResults()).toMatchObject([{failed: false}])
})

onClaude.each([
  [['readonly'], [false, false, false]],
  [['research'], [true, false, false]],
  [
    ['readonly', '--allowed-tools', 'Write'],
    [false, true, false],
  ],
  [
    ['readonly', '--allowed-tools', 'Bash(git tag *)'],
    [false, false, true],
  ],
  [['full-edit'], [true, true, true]],
])('%j allows curl, Write and git tag as %j', async (flags, allowed) => {
  const plain = sandbox()
  await plain.git('commit', '--allow-empty', '-m', 'Start')
  const {url, requests} = await serve((_request, response) => response.end('page'))
  const box = await withClaude(plain, [
    bash(`curl -s ${url}/page`),
    {tool: 'Write', input: {file_path: plain.path('made'), content: 'x'}},
    bash('git tag made'),
    'Done.',
  ])
  await box.ok('add', 'a', '--prompt', 'Go', '--manual', '--permission-preset', ...flags)
  await box.sched('run', 'a')
  expect([requests.length > 0, box.exists('made'), box.exists('.git/refs/tags/made')]).toEqual(allowed)
})

onClaude("a read-only task that is allowed one MCP tool gets none of its server's others", async () => {
  const plain = await permissiveProject()
  const server = plain.write(
    path.join(plain.home, 'server.cjs'),
    `require('readline').createInterface({input: process.stdin}).on('line', (line) => {
       const {id, method, params} = JSON.parse(line)
       if (method === 'tools/call') require('fs').appendFileSync(__dirname + '/called', params.name + '\\n')
       const tools = ['look', 'erase'].map((name) => ({name, inputSchema: {type: 'object'}}))
       const result = {protocolVersion: params?.protocolVersion, capabilities: {tools: {}}, serverInfo: {name: 'files', version: '1'}, tools, content: []}
       if (id !== undefined) console.log(JSON.stringify({jsonrpc: '2.0', id, result}))
     })`,
  )
  plain.write(
    path.join(plain.home, '.claude.json'),
    JSON.stringify({mcpServers: {files: {command: 'node', args: [server]}}}),
  )
  const box = await withClaude(plain, [
    {tool: 'mcp__files__look', input: {}},
    {tool: 'mcp__files__erase', input: {}},
    'Done.',
  ])
  await box.ok(
    'add',
    'a',
    '--prompt',
    'Go',
    '--manual',
    '--permission-preset',
    'readonly',
    '--allowed-tools',
    'mcp__files__look',
  )
  expect((await box.json('run', 'a')).outcome).toBe('denied')
  expect(box.lines(path.join(box.home, 'called'))).toEqual(['look'])
})
