// Records and tasks in any order, beside the same lines in order. Each measurement has a process of its own.
import { compare } from 'vitest-golden/core'
import { race, row, run } from './measure.js'

const range = (count) => [...Array(count).keys()]

/** For each kind: its parts at a tenth of the full size or at all of it, and another order of their lines. */
const KINDS = {
  unordered: {
    title: '10,000 shuffled records of five lines',
    parts: (tenths) =>
      range(1000 * tenths).map((id) => [
        '{',
        `  "id": ${id},`,
        `  "name": "user ${id}",`,
        '  "took": "5ms"',
        '}',
      ]),
    mixed: (parts) => parts.flatMap((_, at) => parts[(at * 7919) % parts.length]),
  },
  interleaved: {
    title: '50 interleaved tasks of 200 lines',
    parts: (tenths) =>
      range(50).map((task) => range(20 * tenths).map((step) => `[task ${task}] step ${step} took 5ms`)),
    mixed: (parts) => parts[0].flatMap((_, step) => parts.map((_, at) => parts[(at * 7 + step) % 50][step])),
  },
}

export async function blocks() {
  const rows = []
  for (const [kind, { title }] of Object.entries(KINDS)) {
    const measure = (order, tenths) => () =>
      JSON.parse(run(process.execPath, [import.meta.filename, kind, order, tenths]).stdout)
    const { mixed, plain, small } = await race({
      mixed: measure('mixed', 10),
      plain: measure('plain', 10),
      small: measure('mixed', 1),
    })
    rows.push(
      row(title, mixed, 'the same lines in order', plain, 10),
      row(title, mixed, 'a tenth of the lines', small, 15),
    )
  }
  return rows
}

if (process.argv[1] === import.meta.filename) {
  const [kind, order, tenths] = process.argv.slice(2)
  const parts = KINDS[kind].parts(Number(tenths))
  const texts = parts.map((part) => part.join('\n').replaceAll('5ms', '<< :duration >>'))
  const golden =
    order === 'plain' ? texts.join('\n') : `<< @${kind} >>\n${texts.join('\n<< @and >>\n')}\n<< @end >>`
  const output = (order === 'plain' ? parts.flat() : KINDS[kind].mixed(parts)).join('\n')
  const started = performance.now()
  if (!compare(golden, output).pass) throw new Error('The verdict is wrong.')
  console.log(JSON.stringify({ seconds: (performance.now() - started) / 1000 }))
}
