// Ten times the lines. Each measurement has a process of its own, which this file also is.
import { compare, record } from 'vitest-golden/core'
import { atMost, lines, race, run, seconds } from './measure.js'

const goldenOf = (count) =>
  lines(count, (at) => (at % 2 ? `step ${at} took << :duration >>` : `step ${at} is ready`))
const line = (at) => (at % 2 ? `step ${at} took ${at % 977}ms` : `step ${at} is ready`)

/** One line in fifty is changed, dropped or followed by a new one. */
const edited = (at) => (at % 50 === 1 ? [`${line(at)} more`, '', `${line(at)}\nnew`][at % 3] : line(at))

const WORK = {
  pass: [line, (golden, output) => compare(golden, output).pass],
  report: [edited, (golden, output) => compare(golden, output).report],
  merge: [edited, (golden, output) => record(output, { previous: golden })],
}

export function scaling(name) {
  const measure = (count) => () =>
    JSON.parse(run(process.execPath, [import.meta.filename, name, count]).stdout)
  const { small, large } = race({ small: measure(10_000), large: measure(100_000) })
  return {
    work: `${name} at 100,000 lines`,
    ours: `${seconds(large)}, ${large.mebibytes.toFixed(0)} MiB`,
    peer: `at 10,000 lines ${seconds(small)}, ${small.mebibytes.toFixed(0)} MiB`,
    targets: [
      atMost(large.seconds / small.seconds, 15, 'x time'),
      atMost(large.mebibytes / small.mebibytes, 15, 'x memory'),
    ],
  }
}

if (process.argv[1] === import.meta.filename) {
  const [outputLine, work] = WORK[process.argv[2]]
  const count = Number(process.argv[3])
  const idle = process.memoryUsage.rss()
  const [golden, output] = [goldenOf(count), lines(count, outputLine).replaceAll('\n\n', '\n')]
  const started = performance.now()
  if (!work(golden, output)) throw new Error('The work gave no result.')
  const seconds = (performance.now() - started) / 1000
  console.log(
    JSON.stringify({ seconds, mebibytes: (process.resourceUsage().maxRSS * 1024 - idle) / 2 ** 20 }),
  )
}
