import {isAllowed} from '../../src/agents/claude/guard-rules.js'

const allows = (command, policy = {}) => isAllowed('Bash', {command}, {curl: false, added: [], ...policy})

test.each([
  'git log --since="1 day ago" --format=\'%h %s\' -- src/*.ts',
  'git --no-pager diff HEAD@{1} HEAD~2..HEAD^ --stat 2>/dev/null | head -n 20',
  'cd src && git -C .. status --short; ls -la',
  'git log --remotes --output-indicator-new=+',
  "grep -rn 'a > b; $(c)' .",
])('a read-only run may use: %s', (command) => {
  expect(allows(command)).toBe(true)
})

test.each([
  ...[
    'ls >x',
    'ls 2>x',
    'ls 2>/dev/null/../../tmp/x',
    'ls <<EOF',
    'ls "$(id)"',
    'ls "`id`"',
    'ls $X',
    'ls \\\n; id',
    'ls &',
    '(ls)',
    'ls #\nid',
    "ls 'a",
  ],
  ...[
    'X=1 ls',
    './ls',
    'git',
    'git push',
    'git -c a=b log',
    'git log --output=x',
    "git log --o'utput'=x",
    'git log --{output,x}=y',
    'git diff *',
    'git diff -*',
  ],
  ...[
    'git diff --ext-diff',
    'git show --textconv',
    'git log --show-signature',
    'git log --remerge-diff',
    'git log --help',
    'curl https://example.com',
  ],
])('a read-only run may not use: %s', (command) => {
  expect(allows(command)).toBe(false)
})

test.each([
  ['curl -fsSL -H "Accept: text/html" https://example.com | head', true],
  ["curl -so /dev/null -w '%{http_code}' https://example.com", true],
  ['curl -so x https://example.com', false],
  ['curl -O https://example.com/x', false],
  ['curl -c jar https://example.com', false],
  ['curl -K config', false],
  ["curl -w '%output{x}' https://example.com", false],
  ['curl -T notes file:///tmp/x', false],
])('under research, %s is allowed: %s', (command, allowed) => {
  expect(allows(command, {curl: true})).toBe(allowed)
})

test.each([
  ['gh pr list | head', true],
  ['gh pr list; rm x', false],
  ['gh pr list >x', false],
  ['gh prune', false],
])("with the task's own Bash(gh pr *), %s is allowed: %s", (command, allowed) => {
  expect(allows(command, {added: ['Bash(gh pr *)']})).toBe(allowed)
})
