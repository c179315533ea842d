import { join } from 'node:path'
import fc from 'fast-check'
import { expect, test } from 'vitest-golden'
import { goThrough } from '../../src/cli/review.js'
import { findPending } from '../../src/housekeeping/pending-results.js'
import { entriesIn } from '../../src/store/snap-file.js'
import { fakeProject, SNAP, snapFile } from '../update/fake-project.js'
import { shownBy, terminal } from './terminal.js'

/** A project in which each of these snapshots has failed with its second text. */
function failed(directory, pairs) {
  const stored = pairs.flatMap(([before], at) => (before === undefined ? [] : [[`t${at} 1`, before]]))
  const project = fakeProject(directory, { [SNAP]: snapFile(Object.fromEntries(stored)) })
  const run = project.run({ update: 'none' })
  for (const [at, [, after]] of pairs.entries()) run.test(`t${at}`).entry(after)
  const entries = () => entriesIn(Buffer.from(project.read(SNAP)), SNAP)
  return {
    ...project,
    texts: () => pairs.map((_, at) => entries().find(({ key }) => key === `t${at} 1`)?.text),
  }
}

/** Presses the keys in turn, and then q. Gives all that was shown, and for each prompt what it showed. */
async function review(directory, keys) {
  const prompts = []
  const text = await shownBy(directory, async (shown) => {
    let seen = 0
    await goThrough(findPending(process.cwd()), async (choices) => {
      const key = keys[prompts.length] ?? 'q'
      const choice = choices.find((word) => word[0] === key) ?? 'skip'
      prompts.push({ choice, shown: shown.slice(seen).join('\n') })
      seen = shown.push(`> ${choice}`)
      return choice
    })
  })
  return { text, prompts }
}

const block = (helper, tag, flags) => `${helper}('${tag}', {\n  flags: ${flags},\n})`
const WIDE_AND_RARE = ['a', 'b', 'c', 'd', 'e'].map((tag) => [
  block('old', tag, 64),
  block('fresh', tag, 'ad'.includes(tag) ? 0 : 64),
])

test('e approves a wide change, and the rare one is then shown alone', async ({ tmpDir, golden }) => {
  const project = failed(tmpDir, WIDE_AND_RARE)
  golden('txt').match((await review(tmpDir, 'ers')).text)
  expect(project.texts()).toEqual(WIDE_AND_RARE.map((pair, at) => pair[at === 0 || at === 3 ? 0 : 1]))
})

test('changes lists them, and accept takes those that are named', async ({ tmpDir, golden }) => {
  failed(tmpDir, WIDE_AND_RARE)
  const listed = JSON.parse((await terminal(tmpDir, 'changes --json')).split('\n').slice(1, -1).join('\n'))
  const [rare, wide] = listed.changes.map(({ id }) => id)
  const commands = [
    'changes',
    'changes --json t3',
    `accept --change ${wide} --change 0`,
    `accept --change ${rare}`,
    `accept --change ${wide}`,
    `accept --change ${wide} --change ${rare}`,
    'changes',
  ]
  golden('txt').match(await terminal(tmpDir, ...commands))
})

test('in a golden with tags, the change is what the merge would write', async ({ tmpDir, golden }) => {
  const project = fakeProject(tmpDir, {
    '__golden__/a.test.js/lf.out': 'job << :int >> passed\n',
    '__golden__/a.test.js/crlf.out': 'task << ... >> passed\r\n',
    '__golden__/a.test.js/blocked.out': '<< @refused >> bad\n',
    '__golden__/a.test.js/bytes.out': Uint8Array.of(255, 1),
  })
  const run = project.run()
  const outputs = { lf: 'job 7 failed', crlf: 'task 7f3 failed', blocked: 'bad', bytes: Buffer.of(255, 2) }
  for (const [title, output] of Object.entries(outputs)) run.test(title).golden(output)
  golden('txt').match(await terminal(tmpDir, 'changes'))
})

// Each mutation has a word of its own, which shows wherever that mutation is shown.
const LONG = 'and so on '.repeat(60)
const MUTATIONS = [
  ['alpha', 'call(one)', 'call(alpha)'],
  ['771', 'count: 1,', 'count: 771,'],
  ['772', 'size: 1,', 'size: 772,'],
  ['gamma', 'list', 'list\n  gamma'],
  ['delta', 'top\n  delta', 'top'],
  ['omega', `start ${LONG} end`, `begin ${LONG} omega`],
  ['sigma', 'many', `many\n${'filler\n'.repeat(150)}sigma`],
]
const results = fc.array(
  fc.record({
    isNew: fc.nat(9).map((n) => n === 0),
    has: fc.subarray(MUTATIONS, { minLength: 1, maxLength: 3 }),
  }),
  { minLength: 2, maxLength: 6 },
)
const pairOf = ({ isNew, has }) => {
  const text = (side) =>
    MUTATIONS.map((one, at) => `${one[has.includes(one) ? side : 1]}\n--- ${at} ---`).join('\n')
  return [isNew ? undefined : text(1), text(2)]
}
const wordsOf = ({ has }) => has.map(([word]) => word)

test('no sequence of keys writes a change that was neither shown nor approved', async ({ tmpDir }) => {
  let [runs, unseen] = [0, 0]
  await fc.assert(
    fc.asyncProperty(
      results,
      fc.array(fc.constantFrom(...'aeeelrsq'), { minLength: 6, maxLength: 6 }),
      async (all, keys) => {
        const directory = join(tmpDir, String(runs++))
        const pairs = all.map(pairOf)
        const project = failed(directory, pairs)
        const { prompts } = await review(directory, keys)
        const rowsOf = (some) => some.flatMap(({ shown }) => shown.match(/^[-+].*/gm)).join('\n')
        const approved = rowsOf(
          prompts.filter(({ choice, shown }) => choice === 'everywhere' && !shown.includes('(new)')),
        )
        for (const [at, text] of project.texts().entries()) {
          const own = prompts.find(({ shown }) => shown.includes(`a.test.js > t${at}\n`))
          const isWritten = text !== pairs[at][0]
          if (own) expect(isWritten).toBe(['accept', 'everywhere', 'loosen'].includes(own.choice))
          if (!isWritten) continue
          if (all[at].isNew) expect(own).toBeDefined()
          for (const word of wordsOf(all[at]).filter((one) => !all[at].isNew || text.includes(one)))
            expect(`${approved}\n${own ? rowsOf([own]) : ''}`).toContain(word)
          if (!own) unseen++
        }
      },
    ),
    { seed: 27, numRuns: Number(process.env.RUNS ?? 80) },
  )
  expect(unseen).toBeGreaterThan(5)
})

test('nor does any choice of --change', async ({ tmpDir }) => {
  let [runs, written] = [0, 0]
  await fc.assert(
    fc.asyncProperty(results, fc.array(fc.nat(20), { minLength: 1, maxLength: 6 }), async (all, picks) => {
      const directory = join(tmpDir, String(runs++))
      const pairs = all.map(pairOf)
      const project = failed(directory, pairs)
      const { changes } = JSON.parse(
        (await terminal(directory, 'changes --json')).split('\n').slice(1, -1).join('\n'),
      )
      const named = picks.map((pick) => changes[pick % changes.length])
      await terminal(directory, ['accept', ...named.flatMap(({ id }) => ['--change', id])])
      // A new result's change is its whole text, and approves nothing else.
      const isWhole = ({ text }) => text.includes('+ --- 0 ---')
      const shown = named
        .filter((one) => !isWhole(one))
        .map(({ text }) => text)
        .join('\n')
      project.texts().forEach((text, at) => {
        const isNamed = all[at].isNew
          ? named.some(({ results }) => results[0].test === `a.test.js > t${at}`)
          : wordsOf(all[at]).every((word) => shown.includes(word))
        expect(text).toBe(pairs[at][Number(isNamed)])
        written += Number(isNamed)
      })
    }),
    { seed: 27, numRuns: Number(process.env.RUNS ?? 60) },
  )
  expect(written).toBeGreaterThan(20)
})
