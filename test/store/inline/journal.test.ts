import { readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import fc from 'fast-check'
import { expect, test } from 'vitest-golden'
import { baseOf } from '../../../src/store/batch.js'
import { Journal } from '../../../src/store/inline/journal.js'
import { callsIn } from '../../../src/store/inline/source-calls.js'

const SOURCE = "a.inline( 'old' /* kept */)\n"

/** A test file of the run `host`, in three steps. `word` is what its program prints. */
function userOf(root, name, word, host = 'one', watching = true) {
  const path = join(root, 'a.js')
  const journal = new Journal(path, { name, testFile: root, host, watching })
  const errors = []
  let needs = []
  let refused = new Map()
  const steps = [
    () => {
      const { calls, frame } = callsIn(readFileSync(path, 'utf8'), 'a.js')
      const { value } = calls[0].literal
      const content = value === word ? undefined : `${word}\n`
      const base = baseOf(Buffer.from(`${value}\n`))
      needs = [{ root, golden: 'a.js:1:3', literal: { file: 'a.js', index: 0, frame }, base, content }]
    },
    () => {
      refused = journal.enter(needs)
      errors.push(...refused.values())
    },
    () => errors.push(...journal.settle(needs, refused)),
  ]
  const run = () => {
    for (const step of steps) step()
    return errors.map(({ message }) => message)
  }
  return { steps, errors, run }
}

test('in any order of their steps, users that agree write, and others fail and change nothing', ({
  tmpDir,
}) => {
  const path = join(tmpDir, 'a.js')
  const turns = [0, 0, 0, 1, 1, 1, 2, 2, 2]
  let runs = 0
  fc.assert(
    fc.property(
      fc.array(fc.constantFrom('old', 'new', 'new', 'other'), { minLength: 3, maxLength: 3 }),
      fc.shuffledSubarray(turns, { minLength: turns.length }),
      (words, order) => {
        writeFileSync(path, SOURCE)
        const host = `run ${runs++}`
        const users = words.map((word, at) => userOf(tmpDir, `user ${at}`, word, host, false))
        for (const at of order) users[at].steps.shift()()
        const agree = new Set(words).size === 1
        const written = agree && words[0] !== 'old' ? SOURCE.replace("'old'", `\`${words[0]}\``) : SOURCE
        expect([readFileSync(path, 'utf8'), users.every(({ errors }) => errors.length === 0)]).toEqual([
          written,
          agree,
        ])
      },
    ),
    { seed: 1, numRuns: Number(process.env.RUNS ?? 200) },
  )
})

test('a literal that was edited by hand meanwhile is not taken back', ({ tmpDir }) => {
  const path = join(tmpDir, 'a.js')
  writeFileSync(path, SOURCE)
  expect(userOf(tmpDir, 'ada', 'new').run()).toEqual([])
  writeFileSync(path, "a.inline('by hand')\n")
  expect(userOf(tmpDir, 'lin', 'other').run()).toEqual([
    expect.stringContaining('ada and lin share this call'),
  ])
  expect(readFileSync(path, 'utf8')).toBe("a.inline('by hand')\n")
})

test('in watch mode, what a user needs counts until it runs again, and an agreed write is not taken back later', ({
  tmpDir,
}) => {
  const path = join(tmpDir, 'a.js')
  const run = (name, word) => [userOf(tmpDir, name, word).run().length, readFileSync(path, 'utf8')]
  const written = SOURCE.replace("'old'", '`new`')
  writeFileSync(path, SOURCE)
  expect(run('ada', 'old')).toEqual([0, SOURCE])
  expect(run('lin', 'new')).toEqual([1, SOURCE])
  expect(run('lin', 'new')).toEqual([1, SOURCE])
  expect(run('ada', 'new')).toEqual([0, written])
  expect(run('lin', 'other')).toEqual([1, written])
})

test('a test file that is gone has no say, and nor has an earlier run outside watch mode', ({ tmpDir }) => {
  const path = join(tmpDir, 'a.js')
  writeFileSync(path, SOURCE)
  const runAll = (word) => ['ada', 'lin'].flatMap((name) => userOf(tmpDir, name, word, 'one', false).run())
  expect([runAll('1'), runAll('2')]).toEqual([[], []])

  const literal = { file: 'a.js', index: 0, frame: callsIn(SOURCE, 'a.js').frame }
  const gone = new Journal(path, {
    name: 'gone',
    testFile: join(tmpDir, 'gone.js'),
    host: 'two',
    watching: true,
  })
  gone.enter([{ root: tmpDir, golden: 'a.js:1:3', literal, base: null, content: undefined }])
  expect([userOf(tmpDir, 'ada', '3', 'two').run(), readFileSync(path, 'utf8')]).toEqual([
    [],
    expect.stringContaining('`3`'),
  ])
})
