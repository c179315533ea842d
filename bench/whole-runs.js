// Whole `vitest run`s, beside the same tests written with toMatchFileSnapshot.
import { writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { lines, project, race, row, run } from './measure.js'

const vitest = (cwd, args, exitCode) =>
  run(process.execPath, ['node_modules/vitest/vitest.mjs', 'run', ...args], { cwd, exitCode })

const FORMS = {
  ours: ['vitest-golden', '() => expect(text(id)).toMatchGolden()'],
  printed: ['vitest-golden', '({ expectedOut }) => void process.stdout.write(text(id))'],
  peer: ['vitest', "() => expect(text(id)).toMatchFileSnapshot('snapshots/' + id + '.txt')"],
}

function suite(form, fileCount, testCount, text, checkout) {
  const [from, body] = FORMS[form]
  const file = (index) => `
    import { expect, test } from '${from}'
    import { text } from './text.js'
    for (let id = ${index * testCount}; id < ${(index + 1) * testCount}; id++) test('case ' + id, ${body})`
  const files = Array.from({ length: fileCount }, (_, index) => [`${index}.test.js`, file(index)])
  const root = project({ ...Object.fromEntries(files), 'text.js': text }, checkout)
  vitest(root, ['-u'])
  return root
}

const textModule = (count, word) =>
  `export const text = (id) => Array.from({ length: ${count} }, (_, at) => 'line ' + at + ' of case ' + id + ' is ${word}\\n').join('')`

export async function manyTests(files) {
  const contenders = Object.keys(FORMS).map((form) => {
    const root = suite(form, files, 2000 / files, textModule(50, 'fine'))
    return [form, () => vitest(root, [])]
  })
  const { ours, printed, peer } = await race(Object.fromEntries(contenders))
  const work = `2,000 goldens in ${filesOf(files)}`
  return [
    row(work, ours, 'toMatchFileSnapshot', peer, files === 1 ? 1 : 1.1),
    row(`${work}, printed and captured`, printed, 'toMatchFileSnapshot', peer, 1.3),
  ]
}

const filesOf = (count) => (count === 1 ? '1 test file' : `${count} test files`)

/** `BASELINE` is the path of another checkout, which has been built. */
export async function againstBaseline() {
  const { BASELINE } = process.env
  if (!BASELINE) return []
  const [here, there] = [undefined, BASELINE].map((checkout) =>
    suite('ours', 20, 100, textModule(50, 'fine'), checkout),
  )
  const { ours, peer } = await race({ ours: () => vitest(here, []), peer: () => vitest(there, []) })
  return row('2,000 goldens in 20 test files', ours, 'the baseline', peer, 1.08)
}

const LAYOUTS = [1, 20]

export async function manyInline() {
  const contenders = Object.entries({
    ours: ['vitest-golden', 'toMatchInlineGolden'],
    peer: ['vitest', 'toMatchInlineSnapshot'],
  }).flatMap(([form, [from, matcher]]) =>
    LAYOUTS.flatMap((count) => {
      const file = (index) =>
        `import { expect, test } from '${from}'\nimport { text } from './text.js'\n${lines(2000 / count, (at) => `test('case ${at}', () => {\n  expect(text(${index * 2000 + at})).${matcher}()\n})`)}`
      const files = Object.fromEntries(
        Array.from({ length: count }, (_, index) => [`${index}.test.js`, file(index)]),
      )
      const root = project({ ...files, 'text.js': textModule(5, 'fine') })
      vitest(root, ['-u'])
      let round = 0
      const update = () => {
        writeFileSync(join(root, 'text.js'), textModule(5, round++ % 2 ? 'fine' : 'other'))
        return vitest(root, ['-u'])
      }
      return [
        [`${form} check ${count}`, () => vitest(root, [])],
        [`${form} update ${count}`, update],
      ]
    }),
  )
  const times = await race(Object.fromEntries(contenders))
  return LAYOUTS.flatMap((count) =>
    Object.entries({ check: 'checked', update: 'updated' }).map(([how, done]) => {
      const [ours, peer] = ['ours', 'peer'].map((form) => times[`${form} ${how} ${count}`])
      return row(`2,000 inline goldens in ${filesOf(count)}, ${done}`, ours, 'toMatchInlineSnapshot', peer)
    }),
  )
}

export async function plainTests() {
  const file = `
    import { expect, test } from 'vitest'
    for (let id = 0; id < 10; id++) test('case ' + id, async () => {
      let sum = 0
      for (let at = 0; at < 100_000; at++) sum += await at
      expect(sum).toBeGreaterThan(0)
    })`
  const files = Object.fromEntries(Array.from({ length: 30 }, (_, index) => [`${index}.test.js`, file]))
  const config = (plugins) =>
    `import { golden } from 'vitest-golden/plugin'\nexport default { plugins: [${plugins}] }`
  const [withIt, without] = ['golden()', ''].map((plugins) =>
    project({ ...files, 'vitest.config.js': config(plugins) }),
  )
  const { ours, peer } = await race({ ours: () => vitest(withIt, []), peer: () => vitest(without, []) })
  return row('30 files of plain tests, with the plugin', ours, 'no plugin', peer, 1.05)
}

export async function hugeMismatch() {
  const contenders = ['ours', 'peer'].map((form) => {
    const root = suite(form, 1, 1, textModule(20_000, 'old'))
    writeFileSync(join(root, 'text.js'), textModule(20_000, 'new'))
    return [form, () => vitest(root, [], 1)]
  })
  const { ours, peer } = await race(Object.fromEntries(contenders), 3)
  const printed = ({ output }) => ({ lines: output.split('\n').length })
  return [
    row('A mismatch in all of 20,000 lines', ours, 'toMatchFileSnapshot', peer, 0.2),
    row('The report of that mismatch', printed(ours), 'toMatchFileSnapshot', printed(peer), 0.005, 'lines'),
  ]
}
