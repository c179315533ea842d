import fc from 'fast-check'
import { expect, test } from 'vitest'
import { compare, record } from 'vitest-golden/core'

const text = (lines) => `${lines.replaceAll('⏎', '\n').replaceAll('*', '<< ... >>')}\n`
const vars = { exe: '' }

test.each([
  // A neighbour that stands twice
  ['error: socket error*', 'error: disk is full', 'error: disk is full'],
  ['error: socket error*', 'error: code 5', 'error: code 5'],
  ['error x error*', 'error: disk is full', 'error: disk is full'],
  ['*error x error', 'disk is full error', 'disk is full error'],
  ['3 passed in suite a in *', '2 passed in suite b in 5ms', '2 passed in suite b in *'],
  ['request failed: client error*', 'request failed: error in a file', 'request failed: error in a file'],
  ['connection closed by *', 'killed by signal 9', 'killed by signal 9'],
  // New words, and the wildcard's own delimiters
  [
    "error: '*/a.json' has no bin",
    "error: No export. '/x/a.json' has no bin",
    "error: No export. '*/a.json' has no bin",
  ],
  ['FAILED (*ms)', 'FAILED (5s)', 'FAILED (*s)'],
  ['use `*`', 'use the latest (`2021`)', 'use the latest (`*`)'],
  ['load "*" for 1 job', 'load "a" and "b" for 2 job', 'load "a" and "b" for 2 job'],
  ['call f(*) in 1 step', 'call f(g(x)) in 2 step', 'call f(*) in 2 step'],
  ['wrote */a.js', 'wrote /t/x/b.js', 'wrote */b.js'],
  ['at f (lib/a.ts:*)', 'at f (lib/b.js:4:2)', 'at f (lib/b.js:*)'],
  ['1 host << /.+/ >> is up', '2 host a b is NOT down', '2 host << /.+/ >> is NOT down'],
  ['host << /.+/ >> up', 'host a NOT down', 'host a NOT down'],
  ['*/a.js:3: unused', 'cannot fix /t/x/a.js:4: unused', 'cannot fix */a.js:4: unused'],
  ['pid=* state=up n=1', 'pid=12 error=EPERM state=up n=2', 'pid=* error=EPERM state=up n=2'],
  ['{"pid":*,"up":1,"n":1}', '{"pid":12,"error":"x","up":1,"n":2}', '{"pid":*,"error":"x","up":1,"n":2}'],
  ['at foo (*)', 'at bar (lib/b.js:1:2)', 'at bar (*)'],
  ['{"id":"*","n":1}', '{"id":"x1","admin":"yes","n":2}', '{"id":"*","admin":"yes","n":2}'],
  // A span and a new value of its kind
  ['pid << :int >>', 'pid 12 exited 1', 'pid << :int >> exited 1'],
  ['port << :int >> ready', 'port 80 with 0 ready', 'port 80 with 0 ready'],
  ['<< :int >> ms elapsed', '3 errors found', '3 errors found'],
  ['commit << :hex >> pushed', 'commit a change', 'commit a change'],
  ['at foo (*:<< :int >>:<< :int >>)', 'at A.bar (/a/b.js:1:2)', 'at A.bar (*:<< :int >>:<< :int >>)'],
  // Nothing to stand for
  ['3 passed; 0 skipped *', '3 passed (5ms)', '3 passed *'],
  ['3 files*', '4 files', '4 files'],
  ['made foo<< exe >>', 'warning: dry run', 'warning: dry run'],
  ['made foo<< exe >> in 1 step', 'built foo in 2 steps', 'built foo<< exe >> in 2 steps'],
  // Lines that shift or move
  ['at *a.ts:4⏎at *a.ts:5', 'at /x/a.ts:5⏎at /x/a.ts:6', 'at *a.ts:5⏎at *a.ts:6'],
  ['served 1 page to *⏎b⏎c', 'b⏎c⏎served 2 page to ada', 'b⏎c⏎served 2 page to *'],
])('%s against %s', (golden, output, merged) => {
  expect(record(text(output), { vars, previous: text(golden) })).toBe(text(merged))
})

test('the diff hides no new word in a wildcard', () => {
  const { report } = compare(text('error: socket error*'), 'error: disk is full', { color: false })
  expect(report).toMatch(/\+ +1 \| error: disk is full\n +\| {8}\^{4} \^{7}$/m)
})

test('a line too long to align is refused, not stripped', () => {
  const line = (word, tag) => Array.from({ length: 3000 }, (_, at) => `${word}${at} ${tag}`).join(' ')
  expect(() => record(line('b', '1'), { previous: line('a', '<< :int >>') })).toThrow('too long')
})

test('after a merge, a change to any word that is new fails the golden', () => {
  const word = fc.constantFrom('error', 'in', 'at', 'file', 'error', 'ok')
  const gap = fc.constantFrom(' ', ' ', ' ', ': ', ', ', ' - ')
  const wildcard = fc.record({
    around: fc.constantFrom(['', ''], ['', ''], ['(', ')'], ["'", "'"], ['[', ']']),
    value: fc.constantFrom('17', '0.5s', '/t/x9', 'some text'),
  })
  const edit = fc.constantFrom('keep', 'keep', 'keep', 'keep', 'replace', 'delete', 'insert')
  const item = fc.record({ gap, body: fc.oneof({ arbitrary: word, weight: 3 }, wildcard), edit })
  let [checked, kept] = [0, 0]
  fc.assert(
    fc.property(fc.array(item, { minLength: 2, maxLength: 8 }), (items) => {
      const isWord = (at) => typeof items[at]?.body === 'string'
      const fresh = []
      const newWord = () => fresh[fresh.push(`new${'abcdefgh'[fresh.length]}`) - 1]
      const [old, printed] = [[], []]
      items.forEach(({ gap, body, edit }, at) => {
        const lead = at === 0 ? '' : gap
        if (!isWord(at)) {
          old.push(lead + body.around.join('*'))
          printed.push(lead + body.around.join(body.value))
          return
        }
        old.push(lead + body)
        // A word that is put between a wildcard and its neighbour is, to any reader, part of the value.
        if (edit === 'insert' && isWord(at - 1) && items[at - 1].edit !== 'delete')
          printed.push(` ${newWord()}`)
        if (edit !== 'delete') printed.push(lead + (edit === 'replace' ? newWord() : body))
      })
      const [previous, output] = [text(old.join('')), printed.join('')]
      if (compare(previous, output).pass) return
      const golden = record(output, { previous })
      kept += Number(golden.includes('...'))
      for (const one of fresh) {
        expect(compare(golden, output.replace(one, 'other')).pass, `${previous}${output}\n${golden}`).toBe(
          false,
        )
        checked++
      }
    }),
    { seed: 10, numRuns: Number(process.env.RUNS ?? 4000) },
  )
  expect(checked).toBeGreaterThan(2000)
  expect(kept).toBeGreaterThan(500)
})
