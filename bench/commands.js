// A tree beside a plain loop over its files, and a command beside execa.
import { readdirSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { compare, readTree, record } from 'vitest-golden/core'
import { lines, project, race, row, run, timed } from './measure.js'

export async function largeTree() {
  const files = Array.from({ length: 5000 }, (_, id) => [
    `tree/${id % 50}/${id}.js`,
    lines(20, (at) => `export const name${at} = 'line ${at} of file ${id}'`),
  ])
  const dir = join(project(Object.fromEntries(files)), 'tree')
  const golden = record(await readTree(dir))
  const { ours, peer } = await race({
    ours: timed(async () => {
      if (!compare(golden, await readTree(dir)).pass) throw new Error('The verdict is wrong.')
    }),
    peer: timed(() =>
      readdirSync(dir, { recursive: true, withFileTypes: true })
        .filter((entry) => entry.isFile())
        .map(({ parentPath, name }) => readFileSync(join(parentPath, name), 'utf8')),
    ),
  })
  return row('A tree of 5,000 files, read and checked', ours, 'only reading them', peer, 2)
}

export async function manyCommands() {
  const contender = (imports, call) => {
    const root = project({
      'a.test.js': `${imports}
        test('runs', { timeout: 60_000 }, async ({ ${call.startsWith('transcript') ? 'transcript' : 'task'} }) => {
          const started = performance.now()
          for (let count = 0; count < 200; count++) await ${call}('echo', ['hello'])
          console.log('took', performance.now() - started)
        })`,
    })
    const vitest = (...args) =>
      run(process.execPath, ['node_modules/vitest/vitest.mjs', 'run', ...args], { cwd: root })
    vitest('-u')
    return () => ({ seconds: /took (\S+)/.exec(vitest().output)[1] / 1000 })
  }
  const { ours, peer } = await race({
    ours: contender("import { test } from 'vitest-golden'", 'transcript.run'),
    peer: contender("import { test } from 'vitest'; import { execa } from 'execa'", 'execa'),
  })
  return row('200 commands with `run`', ours, 'execa', peer, 1.1)
}
