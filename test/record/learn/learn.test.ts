import fc from 'fast-check'
import { describe, expect, test } from 'vitest'
import { compare, createPatterns, learn } from 'vitest-golden/core'

const at = new Date('2031-05-06T07:08:09Z')
const text = (lines) => `${lines.replaceAll('⏎', '\n')}\n`
const learnt = (runs, options) =>
  learn(
    runs.map((run) => ({ text: text(run), at })),
    options,
  )
const thrice = (run) => [run, run, run]

test.each([
  ['a whole timestamp', ['at 2020-01-01T00:00:01Z', 'at 2020-01-01T00:00:02Z'], 'at << :timestamp >>'],
  ['a unit that changes', ['took 900ms', 'took 1.2s'], 'took << :duration >>'],
  ['a hash in a name', ['a-Cm7odcUL.js', 'a-_x-9aQzP.js', 'a-Frontend.js'], 'a-<< :id(8) >>.js'],
  [
    "the run's own date",
    thrice('on Tue May 06 2031, since 2030-05-06 at 07:08:10 or 12:00:00'),
    'on << :datetime >>, since 2030-05-06 at 07:08:10 or 12:00:00',
  ],
  ["the run's own time", thrice('[07:08:10] cron 12:00:00'), '[<< :time >>] cron 12:00:00'],
  [
    'a measurement, and no constant',
    thrice('3 files in 0.05s⏎retry in 5s⏎timeout 1.25s'),
    '3 files in << :duration >>⏎retry in 5s⏎timeout 1.25s',
  ],
  [
    'a link',
    ['pid 4711 up⏎4711 down, 5 left', 'pid 815 up⏎815 down, 6 left'],
    'pid << pid:int >> up⏎<< pid:int >> down, << :int >> left',
  ],
  ['no link that breaks once', ['a 4711⏎b 4711', 'a 815⏎b 816'], 'a << :int >>⏎b << :int >>'],
  [
    'a table that has not widened yet',
    ['| a | 12 |⏎|---|----|⏎| b | ok |', '| a | 34 |⏎|---|----|⏎| b | ok |'],
    '| a | << :int >><< :spaces >>|⏎|---|<< :border >>|⏎| b | ok<< :spaces >>|',
  ],
  [
    'order, and lines like those',
    ['go⏎✔ built a⏎✔ built b⏎✔ built c⏎✔ built all', 'go⏎✔ built b⏎✔ built a⏎✔ built c⏎✔ built all'],
    'go⏎<< @unordered >>⏎✔ built a⏎✔ built b⏎✔ built c⏎<< @end >>⏎✔ built all',
  ],
  [
    'order, and not a number',
    ['worker 1 took 5ms⏎worker 2 took 7ms', 'worker 2 took 6ms⏎worker 1 took 9ms'],
    '<< @unordered >>⏎worker 1 took << :duration >>⏎worker 2 took << :duration >>⏎<< @end >>',
  ],
  [
    'ids that end in another order',
    ['job 1001⏎job 1002⏎--⏎done 1001⏎done 1002', 'job 2001⏎job 2002⏎--⏎done 2002⏎done 2001'],
    'job << job:int >>⏎job << job2:int >>⏎--⏎<< @unordered >>⏎done << job:int >>⏎done << job2:int >>⏎<< @end >>',
  ],
  [
    'a line that comes and goes',
    ['a⏎b', 'a⏎at 10%⏎at 70%⏎b', 'a⏎at 35%⏎b'],
    'a⏎<< @optional >> at << :int >>%⏎b',
  ],
  ['one blank line more', ['a⏎⏎b⏎⏎c⏎d', 'a⏎⏎b⏎⏎c⏎⏎d'], 'a⏎⏎b⏎⏎c⏎<< @optional >>⏎d'],
  [
    'text that looks like a tag',
    ['1 << 2 << ... >>', '1 << 3 << ... >>'],
    '1 << "<<" >> << :int >> << "<<" >> ... >>',
  ],
])('learns %s', (_, runs, golden) => {
  expect(learnt(runs)).toBe(text(golden))
})

test.each([
  ['other words', ['a⏎status ok⏎b', 'a⏎status failed⏎b'], '| status ok\n  | status failed'],
  ['other directories', ['in /a/one/x', 'in /a/two/x'], '| in /a/two/x'],
  ['nothing in common', ['error', ''], 'more than tokens'],
  ['one run', ['a'], 'two or more runs'],
])('does not settle %s', (_, runs, says) => {
  expect(() => learnt(runs)).toThrow(says)
})

describe('with a previous golden', () => {
  test('leaves one that fits alone', () => {
    expect(learnt(['on 2031-05-06 a', 'on 2031-05-06 b'], { previous: 'on 2031-05-06 <<...>>' })).toBe(
      'on 2031-05-06 <<...>>',
    )
  })

  test('keeps hand edits, and widens a tag that is too narrow', () => {
    const previous = text(
      '<< # mine >>⏎host << ... >>⏎took << :int >>ms⏎pid 1⏎<< @unordered >>⏎a 1⏎b x⏎<< @end >>',
    )
    expect(
      learnt(['host one⏎took 5ms⏎pid 20⏎a 7⏎b x', 'host two⏎took 1.5s⏎pid 31⏎b x⏎a 8'], { previous }),
    ).toBe(
      text(
        '<< # mine >>⏎host << ... >>⏎took << :duration >>⏎pid << :int >>⏎<< @unordered >>⏎a << :int >>⏎b x⏎<< @end >>',
      ),
    )
  })
})

test("applies a check's options, and each run's variables", () => {
  const runs = ['ada', 'grace'].map((user, run) => ({
    text: `{"user":"${user}","n":${run},"v":"1.${run}.0"}`,
    vars: { user },
  }))
  expect(learn(runs, { normalize: 'json', mutable: [/1\.\d\.0/] })).toBe(
    '{\n  "n": << :int >>,\n  "user": "<< user >>",\n  "v": "<< /1\\.\\d\\.0/ >>"\n}\n',
  )
  const using = [createPatterns().noise.optional('debug ...')]
  expect(learnt(['debug a⏎n 1', 'n 2⏎debug b'], { using, edit: [(golden) => golden] })).toBe('n << :int >>\n')
})

test('the golden fits every run, and fails when any constant word or count changes', () => {
  const TOKENS = {
    uuid: fc.uuid(),
    pid: fc.integer({ min: 1000, max: 99_999 }).map(String),
    took: fc.integer({ min: 1, max: 999 }).map((ms) => `${ms}ms`),
    hash: fc.stringMatching(/^[0-9][a-f][0-9a-f]{8}[a-c]$/),
    time: fc
      .date({ min: new Date('2020-01-01'), max: at, noInvalidDate: true })
      .map((date) => date.toUTCString()),
  }
  const part = fc.oneof(
    fc.constantFrom('built', 'failed', 'of', 'files', '3', '12'),
    fc.constantFrom(...Object.keys(TOKENS)).map((kind) => ({ kind })),
  )
  const program = fc.record({
    lines: fc.array(fc.array(part, { minLength: 1, maxLength: 4 }), { minLength: 1, maxLength: 6 }),
    shuffled: fc.nat(3),
    noisy: fc.boolean(),
    seed: fc.nat(),
  })
  let changes = 0
  fc.assert(
    fc.property(program, ({ lines, shuffled, noisy, seed }) => {
      let drawn = seed
      const draw = (arbitrary) => fc.sample(arbitrary, { seed: drawn++, numRuns: 1, unbiased: true })[0]
      const runs = [0, 1, 2].map((run) => {
        const printed = lines.map((parts, line) =>
          [`step${'abcdef'[line]}`, ...parts].map((one) =>
            one.kind ? { value: draw(TOKENS[one.kind]) } : one,
          ),
        )
        printed.unshift(...printed.splice(0, shuffled).toSorted(() => (run === 1 ? -1 : 1)))
        if (noisy) printed.splice(1, 0, ...Array(run).fill([{ value: 'still waiting' }]))
        return printed
      })
      const print = (run) =>
        run.map((parts) => `${parts.map((one) => one.value ?? one).join('; ')}\n`).join('')
      const golden = learn(runs.map((run) => ({ text: print(run) })))
      expect(golden).not.toMatch(/<< (?:\.\.\.|@skip)/)
      for (const run of runs) expect(compare(golden, print(run)).pass).toBe(true)
      const [first] = runs
      for (const [line, parts] of first.entries()) {
        for (const [index, one] of parts.entries()) {
          if (one.value) continue
          const changed = first.with(line, parts.with(index, /\d/.test(one) ? '7' : 'other'))
          expect(compare(golden, print(changed)).pass, golden + print(changed)).toBe(false)
          changes++
        }
      }
    }),
    { seed: 12, numRuns: Number(process.env.RUNS ?? 300) },
  )
  expect(changes).toBeGreaterThan(1000)
})

test.each([
  ['a flaky crash', '$ a\nok', '$ a\nok\n[exit 1]'],
  ['another exit code', '$ a\nok\n[exit 1]', '$ a\nok\n[exit 2]'],
  ['a flaky file', '-- a --\nx', '-- a --\nx\n-- b --'],
  ['other bytes', '-- a (9 bytes, sha256 3f9a1c07be42d685) --', '-- a (9 bytes, sha256 81c0aa4e52f7d290) --'],
  [
    'files that change places',
    '-- 3f9a1c07.js --\nadmin\n-- 81c0aa4e.js --\nguest',
    '-- 07be42d6.js --\nguest\n-- 52f7d290.js --\nadmin',
  ],
])('in a transcript, %s is not learnt', (_, ...texts) => {
  expect(() => learn(texts.map((text) => ({ text })))).toThrow('cannot learn')
})

test.each(['-- a.css --\nfade: 0.35s\n', "expected '1.37s'\n", 'backoff 250ms, 375ms, 562ms\n'])(
  'a constant stays in %j',
  (text) => {
    expect(learn([{ text }, { text }])).toBe(text)
  },
)

test('a line that every run repeats must come once', () => {
  expect(learn([2, 3, 4].map((times) => ({ text: `up\n${'beat\n'.repeat(times)}down` })))).toBe(
    'up\nbeat\n<< @optional >> beat\ndown\n',
  )
})

test("the run's date varies without its dashes too", () => {
  const run = { text: 'backup-20240305.tgz of 20240101', at: new Date('2024-03-05T12:00Z') }
  expect(learn([run, run])).toBe('backup-<< :int(8) >>.tgz of 20240101\n')
})
