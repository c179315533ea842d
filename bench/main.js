// `npm run bench [row...]` measures each row beside its peer, and prints a Markdown table.
import { availableParallelism, cpus } from 'node:os'
import { blocks } from './blocks.js'
import { manyCaptures } from './captures.js'
import { largeTree, longWait, manyCommands, terminalCommands } from './commands.js'
import { fileCheck } from './filecheck.js'
import { manyChanges } from './groups.js'
import { manyRules } from './rules.js'
import { scaling } from './scaling.js'
import { manySnapshots } from './snapshots.js'
import { againstBaseline, hugeMismatch, manyInline, manyTests, plainTests } from './whole-runs.js'

const ROWS = {
  plain: plainTests,
  'one-file': () => manyTests(1),
  'many-files': () => manyTests(20),
  baseline: againstBaseline,
  mismatch: hugeMismatch,
  filecheck: fileCheck,
  rules: manyRules,
  pass: () => scaling('pass'),
  report: () => scaling('report'),
  merge: () => scaling('merge'),
  learn: () => scaling('learn'),
  captures: manyCaptures,
  blocks,
  inline: manyInline,
  snapshots: manySnapshots,
  changes: manyChanges,
  tree: largeTree,
  run: manyCommands,
  tty: terminalCommands,
  wait: longWait,
}

const chosen = process.argv.length > 2 ? process.argv.slice(2) : Object.keys(ROWS)
const unknown = chosen.find((name) => !Object.hasOwn(ROWS, name))
if (unknown) throw new Error(`Unknown row "${unknown}". Known rows: ${Object.keys(ROWS).join(', ')}.`)

console.log(`Node ${process.version}, ${availableParallelism()} cores of ${cpus()[0]?.model}\n`)
console.log('| Work | Ours | Compared with | Theirs | Ratio | Target |\n|---|--:|---|--:|--:|---|')
for (const name of chosen) for (const line of [await ROWS[name]()].flat()) console.log(line)
