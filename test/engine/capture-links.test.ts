import { expect, test } from 'vitest'
import { compare } from 'vitest-golden/core'

const ids = Array.from({ length: 100 }, (_, at) => (0x10000 + at * 7919).toString(16))
const shuffled = (items, step) => items.map((_, at) => items[(at * step) % items.length])
const block = (lines) => ['<< @unordered >>', ...lines, '<< @end >>']
const tags = (word) => ids.map((_, at) => `${word} << id${at}:hex >>`)
const lines = (word, some = ids) => some.map((id) => `${word} ${id}`)

const GOLDENS = {
  'two blocks': [...block(tags('start')), ...block(tags('done'))],
  'one block': block([...tags('done'), ...tags('start')]),
  'a list and a block, with noise': ['<< @optional >> beat', ...tags('start'), ...block(tags('done'))],
}

test.each(Object.entries(GOLDENS))(
  'a hundred captures in %s get a verdict, and a diff of one line',
  (_, golden) => {
    const check = (done) =>
      compare(
        golden.join('\n'),
        [...lines('start', shuffled(ids, 7)), ...lines('done', shuffled(done, 13))].join('\n'),
        { color: false },
      )
    expect(new Set(Object.values(check(ids).captures))).toEqual(new Set(ids))
    for (const wrong of ['bad1d', ids[3]]) {
      const { pass, report } = check(ids.with(40, wrong))
      expect(pass).toBe(false)
      // Either of the two lines that disagree may be the one at fault.
      const changed = report.match(/^[-+] +\d.*/gm)
      expect(changed).toEqual([
        expect.stringContaining(' << id'),
        expect.stringMatching(`${wrong}|${ids[40]}`),
      ])
      expect(report).toMatch(new RegExp(`is "(${wrong}|${ids[40]})"`))
    }
  },
)
