// Many captures in two unordered blocks, one of them wrong.
import { compare } from 'vitest-golden/core'
import { lines, race, row } from './measure.js'

export async function manyCaptures() {
  const block = (word) => `<< @unordered >>\n${lines(100, (at) => `${word} << id${at}:uuid >>`)}<< @end >>\n`
  const ids = Array.from({ length: 100 }, () => crypto.randomUUID())
  const check = (done) => () => {
    const output =
      lines(100, (at) => `start ${ids[at]}`) + lines(100, (at) => `done ${done[(at * 13) % 100]}`)
    const started = performance.now()
    const { pass, report } = compare(block('start') + block('done'), output)
    if (pass !== (done === ids) || pass === Boolean(report)) throw new Error('The verdict is wrong.')
    return { seconds: (performance.now() - started) / 1000 }
  }
  const { wrong, right } = await race({ wrong: check(ids.with(40, crypto.randomUUID())), right: check(ids) })
  return row('100 captures in two unordered blocks, one wrong', wrong, 'none wrong', right)
}
