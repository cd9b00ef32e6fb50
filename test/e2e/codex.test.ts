import {codexSandbox, onCodex} from '../harness/codex.js'

const add = (box, ...flags) =>
  box.ok('add', 'a', '--agent', 'codex', '--prompt', '-Look "around" $(here)', '--manual', ...flags)

onCodex('the real codex gets the prompt, and its answer, tokens and session are recorded', async () => {
  const box = await codexSandbox(['All is well.'])
  await add(box, '--model', 'my-model', '--effort', 'high')
  expect(await box.ok('run', 'a')).toMatchObject({
    outcome: 'success',
    tokens: 1200,
    cost_usd: null,
    session_id: expect.stringMatching(/^[\da-f-]{36}$/),
  })
  expect(box.requests[0].body).toMatchObject({model: 'my-model', reasoning: {effort: 'high'}})
  expect(box.requests[0].body.input.at(-1).content[0].text).toBe('-Look "around" $(here)')
  expect((await box.ok('results', 'a')).content).toMatch(/\nAll is well\.\n$/)
})

onCodex.each([
  ['readonly', 'denied', false],
  ['full-edit', 'success', true],
])('under %s a write ends as %s', async (preset, outcome, written) => {
  const box = await codexSandbox([{command: 'touch made'}, 'Tried.'])
  await add(box, '--permission-preset', preset)
  expect([(await box.json('run', 'a')).outcome, box.exists('made')]).toEqual([outcome, written])
})

onCodex.each([
  [{status: 401}, 'auth'],
  [{status: 429}, 'rate_limited'],
  [{status: 400}, 'failed'],
  ['', 'empty'],
])('the turn %j ends as %s', async (turn, outcome) => {
  const box = await codexSandbox([turn])
  await add(box)
  expect((await box.json('run', 'a')).outcome).toBe(outcome)
})
