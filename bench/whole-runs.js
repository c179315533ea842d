// Whole `vitest run`s, beside the same tests written with toMatchFileSnapshot.
import { writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { atMost, lines, project, race, run, seconds } from './measure.js'

const vitest = (cwd, args, exitCode) =>
  run(process.execPath, ['node_modules/vitest/vitest.mjs', 'run', ...args], { cwd, exitCode })

const FORMS = {
  ours: ['vitest-golden', '() => expect(text(id)).toMatchGolden()'],
  printed: ['vitest-golden', '({ expectedOut }) => void process.stdout.write(text(id))'],
  peer: ['vitest', "() => expect(text(id)).toMatchFileSnapshot('snapshots/' + id + '.txt')"],
  bare: ['vitest', "() => expect(text(id)).toContain('line')"],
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

export async function manyTests(files, target) {
  const contenders = Object.keys(FORMS).map((form) => {
    const root = suite(form, files, 2000 / files, textModule(50, 'fine'))
    return [form, () => vitest(root, [])]
  })
  const { ours, printed, peer, bare } = await race(Object.fromEntries(contenders))
  return {
    work: `2,000 tests in ${files} file${files > 1 ? 's' : ''}, 50-line goldens`,
    ours: `toMatchGolden ${seconds(ours)}; printed and captured ${seconds(printed)}`,
    peer: `toMatchFileSnapshot ${seconds(peer)}; no file at all ${seconds(bare)}`,
    targets: [atMost(ours.seconds / peer.seconds, target, 'x')],
  }
}

/** `BASELINE` is the path of another checkout, which has been built. */
export async function againstBaseline() {
  const work = '2,000 tests in 20 files'
  const { BASELINE } = process.env
  if (!BASELINE) return { work, ours: 'skipped', peer: 'BASELINE is not set', targets: [] }
  const [here, there] = [undefined, BASELINE].map((checkout) =>
    suite('ours', 20, 100, textModule(50, 'fine'), checkout),
  )
  const { ours, peer } = await race({ ours: () => vitest(here, []), peer: () => vitest(there, []) })
  return {
    work,
    ours: seconds(ours),
    peer: `the baseline ${seconds(peer)}`,
    targets: [atMost(ours.seconds / peer.seconds, 1.08, 'x')],
  }
}

const LAYOUTS = [1, 4, 20]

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
  const cases = LAYOUTS.flatMap((count) => [`check ${count}`, `update ${count}`])
  const list = (form) => cases.map((name) => seconds(times[`${form} ${name}`])).join(', ')
  return {
    work: '2,000 inline goldens of 5 lines: checked and updated in 1 file, in 4 and in 20',
    ours: list('ours'),
    peer: `toMatchInlineSnapshot ${list('peer')}`,
    targets: cases.map((name) =>
      atMost(times[`ours ${name}`].seconds / times[`peer ${name}`].seconds, 1, 'x'),
    ),
  }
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
  return {
    work: '30 files of plain tests, each with a million awaits',
    ours: `with the plugin ${seconds(ours)}`,
    peer: `without it ${seconds(peer)}`,
    targets: [atMost(ours.seconds / peer.seconds, 1.05, 'x')],
  }
}

export async function hugeMismatch() {
  const contenders = ['ours', 'peer'].map((form) => {
    const root = suite(form, 1, 1, textModule(20_000, 'old'))
    writeFileSync(join(root, 'text.js'), textModule(20_000, 'new'))
    return [form, () => vitest(root, [], 1)]
  })
  const { ours, peer } = await race(Object.fromEntries(contenders), 3)
  const printed = ({ output }) => output.split('\n').length
  return {
    work: 'One 20,000-line golden, every line changed',
    ours: seconds(ours),
    peer: `toMatchFileSnapshot ${seconds(peer)}, ${printed(peer)} lines printed`,
    targets: [
      atMost(ours.seconds / peer.seconds, 0.2, 'x'),
      atMost(printed(ours), 199, ' lines'),
      { text: 'path of the full output', holds: ours.output.includes('Full output: ') },
    ],
  }
}
