import { expect, test } from 'vitest-golden'
import { outcomeOfProof, plansOf, sightingsIn } from '../../src/cli/learn/plans.js'
import { usageOf } from '../../src/update/usage.js'
import { fakeProject, SNAP, snapFile } from './fake-project.js'

/** Learns the entry `a 1` from these outputs, and then proves it on `last`. */
function learn(project, outputs, last, beforeProof) {
  const runOn = (actual, learning) => {
    const one = project.run({ learning, update: 'none' }).test('a')
    const { message } = one.entry(actual)
    return { tests: [{ root: project.root, name: 'a', error: message, goldens: usageOf(one.meta) }] }
  }
  const [plan] = plansOf(outputs.map((actual) => runOn(actual, {})))
  if (plan.outcome.kind !== 'learnt') return plan.outcome
  beforeProof?.()
  const proof = runOn(last, { candidates: { [plan.key]: plan.outcome.content.toString('base64') } })
  return outcomeOfProof(plan, [], sightingsIn([proof]).get(plan.key))
}

const RUNS = ['"pid 4711 up "', '"pid 815 up "']
const STORED = snapFile({ 'a 1': '"pid 1 up "' })

test('the last run yields the change, and nothing is written', ({ tmpDir }) => {
  const project = fakeProject(tmpDir, { [SNAP]: STORED })
  expect(learn(project, RUNS, '"pid 90 up "')).toMatchObject({
    kind: 'proved',
    change: { address: { file: SNAP, key: 'a 1' }, before: '"pid 1 up "', after: '"pid << :int >> up "' },
  })
  expect([project.read(SNAP), project.pending()]).toEqual([STORED, []])
})

test('what does not pass the last run is left', ({ tmpDir, golden }) => {
  golden('txt').match(learn(fakeProject(tmpDir, { [SNAP]: STORED }), RUNS, '"pid 90 down "').why.join('\n'))
})

test('so is a text that was edited while the tests ran', ({ tmpDir }) => {
  const project = fakeProject(tmpDir, { [SNAP]: STORED })
  const edit = () => project.write(SNAP, snapFile({ 'a 1': '"pid << ... >>"' }))
  expect(learn(project, RUNS, RUNS[0], edit)).toEqual({
    kind: 'left',
    why: ['It was edited while the tests ran. Learn again.'],
  })
})

test('and a snapshot that has only changed', ({ tmpDir }) => {
  const { why } = learn(fakeProject(tmpDir, { [SNAP]: STORED }), [RUNS[0], RUNS[0]])
  expect(why).toEqual([expect.stringContaining('It does not vary')])
})
