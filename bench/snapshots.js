// Vitest's own snapshots with the option `snapshots`, beside the same run without it.
import { readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { project, race, row, run } from './measure.js'

const vitest = (cwd, ...args) =>
  run(process.execPath, ['node_modules/vitest/vitest.mjs', 'run', ...args], { cwd })

function suite(fileCount, { snapshots, tagged }) {
  const names = Array.from({ length: fileCount }, (_, index) => `${index}.test.js`)
  const source = `import { expect, test } from 'vitest'
    for (let id = 0; id < ${2000 / fileCount}; id++)
      test('case ' + id, () => expect({ id, name: 'user ' + id, pid: 4711, roles: ['read', 'write'] }).toMatchSnapshot())`
  const root = project({
    ...Object.fromEntries(names.map((name) => [name, source])),
    'vitest.config.js': `import { golden } from 'vitest-golden/plugin'
      export default { plugins: [golden({ snapshots: ${snapshots} })] }`,
  })
  vitest(root, '-u')
  for (const path of tagged ? names.map((name) => join(root, '__snapshots__', `${name}.snap`)) : [])
    writeFileSync(path, readFileSync(path, 'utf8').replaceAll('4711', '<< :int >>'))
  return () => vitest(root)
}

export async function manySnapshots() {
  const rows = []
  for (const count of [1, 20]) {
    const { plain, tagged, peer } = await race({
      plain: suite(count, { snapshots: true }),
      tagged: suite(count, { snapshots: true, tagged: true }),
      peer: suite(count, { snapshots: false }),
    })
    const work = `2,000 snapshots in ${count} test file${count > 1 ? 's' : ''}`
    rows.push(
      row(`${work}, no tags`, plain, 'the option off', peer, 1.05),
      row(`${work}, a tag in each`, tagged, 'the option off', peer, 1.25),
    )
  }
  return rows
}
