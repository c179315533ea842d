// Ten times the lines. Each measurement has a process of its own, which this file also is.
import { compare, learn, record } from 'vitest-golden/core'
import { lines, race, row, run } from './measure.js'

const goldenOf = (count) =>
  lines(count, (at) => (at % 2 ? `step ${at} took << :duration >>` : `step ${at} is ready`))
const line = (at) => (at % 2 ? `step ${at} took ${at % 977}ms` : `step ${at} is ready`)

/** One line in fifty is changed, dropped or followed by a new one. */
const edited = (at) => (at % 50 === 1 ? [`${line(at)} more`, '', `${line(at)}\nnew`][at % 3] : line(at))

/** Times differ on every other line, an id recurs, five lines in a hundred change order, and one comes and goes. */
const runOf = (count, run) =>
  lines(count, (line) => {
    const at = line % 100 < 5 ? line - (line % 100) + ((line + run) % 5) : line
    if (at % 100 === 50)
      return `job ${(0xabc0000 + Math.floor(at / 200) * 7919 + run * 0x1000001).toString(16)} seen${at % 300 === 50 * run ? '\nwaiting' : ''}`
    return at % 2 ? `step ${at} took ${(at * (run + 3)) % 977}ms` : `step ${at} is ready`
  })

const WORK = {
  learn: [line, (_, __, runs) => learn(runs)],
  pass: [line, (golden, output) => compare(golden, output).pass],
  report: [edited, (golden, output) => compare(golden, output).report],
  merge: [edited, (golden, output) => record(output, { previous: golden })],
}

const TITLES = { learn: '`learn` from three runs', pass: 'A pass', report: 'A report', merge: 'An update' }

export async function scaling(name) {
  const measure = (count) => () =>
    JSON.parse(run(process.execPath, [import.meta.filename, name, count]).stdout)
  const { small, large } = await race({ small: measure(10_000), large: measure(100_000) })
  const work = `${TITLES[name]} of 100,000 lines`
  return [
    row(work, large, '10,000 lines', small, 15),
    row('Its memory', large, '10,000 lines', small, 15, 'MiB'),
  ]
}

if (process.argv[1] === import.meta.filename) {
  const [outputLine, work] = WORK[process.argv[2]]
  const count = Number(process.argv[3])
  const idle = process.memoryUsage.rss()
  const [golden, output] = [goldenOf(count), lines(count, outputLine).replaceAll('\n\n', '\n')]
  const runs = process.argv[2] === 'learn' ? [0, 1, 2].map((run) => ({ text: runOf(count, run) })) : []
  const started = performance.now()
  if (!work(golden, output, runs)) throw new Error('The work gave no result.')
  const seconds = (performance.now() - started) / 1000
  console.log(JSON.stringify({ seconds, MiB: (process.resourceUsage().maxRSS * 1024 - idle) / 2 ** 20 }))
}
